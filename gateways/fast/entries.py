"""Quotes, trades and statistics as market data entries."""

from collections.abc import Iterator
from datetime import datetime
from decimal import ROUND_DOWN, Context, Decimal

from engine.auction.pricing import Uncrossing
from engine.book.book import Quote, Top
from engine.ids import trade_id
from engine.prices import Price, as_decimal
from engine.sessions.session import Session
from engine.trades.statistics import CloseMethod, Statistics
from engine.trades.trade import Print, TradeType
from gateways.fast.templates import Values

NEW, CHANGE, DELETE = 0, 1, 2
ON_BOOK_ORIGIN = 0

_AUCTIONS = {
    Session.OPENING_AUCTION: "R",
    Session.VOLATILITY_AUCTION: "w",
    Session.CLOSING_AUCTION: "AJ",
    Session.REOPENING_AUCTION: "AZ",
    Session.INTRADAY_AUCTION: "7",
    Session.FCO_AUCTION: "FC",
    Session.EOD_VOLUME_AUCTION: "VU",
}
_CROSS_TRADE = 1016
_OPENED_BY = {TradeType.UNCROSSING: 1, TradeType.AUTOMATIC: 2}
_CLOSED_BY = {
    CloseMethod.UNCROSSING: 1,
    CloseMethod.MID: 4,
    CloseMethod.VWAP: 6,
    CloseMethod.LAST_AUTOMATIC: 7,
    CloseMethod.LAST_UNCROSSING: 8,
    CloseMethod.PREVIOUS_CLOSE: 9,
}
# A FAST mantissa holds 18 digits. Statistics round down (Vol 06 §3.7).
_MANTISSA = Context(prec=18, rounding=ROUND_DOWN)


def quote_changes(old: Quote, new: Quote) -> Iterator[Values]:
    yield from _top_changes("0", old.bid, new.bid)
    yield from _top_changes("1", old.offer, new.offer)
    yield from _top_changes("b", old.market_bid, new.market_bid)
    yield from _top_changes("c", old.market_offer, new.market_offer)


def trade(shown: Print, moment: datetime) -> Values:
    entry = _entry("2", MDEntryID=trade_id(shown.id), MDEntrySize=shown.size)
    entry["MDEntryPx"] = as_decimal(shown.price)
    entry["MDEntryTime"] = moment.time().isoformat("milliseconds")
    if shown.type is TradeType.CROSS:
        entry["TrdSubType"] = _CROSS_TRADE
    elif shown.type is not TradeType.AUTOMATIC:
        entry |= {"MatchType": "5", "TradeCondition": _AUCTIONS[shown.session]}
    return entry


def indicative(uncrossing: Uncrossing | None) -> Values:
    if uncrossing is None:
        return _entry("Q", MDQuoteType=0)
    price = as_decimal(uncrossing.price)
    return _entry("Q", MDQuoteType=0, MDEntryPx=price, MDEntrySize=uncrossing.size)


def previous_close(statistics: Statistics) -> Values:
    return _entry("f", MDEntryPx=as_decimal(statistics.previous_close))


def statistics_changes(old: Statistics, new: Statistics) -> Iterator[Values]:
    if new.open != old.open and new.open_type:
        yield _entry("4", MDEntryPx=_px(new.open), OpenCloseIndicator=_OPENED_BY[new.open_type])
    if new.high != old.high:
        yield _entry("7", MDEntryPx=_px(new.high))
    if new.low != old.low:
        yield _entry("8", MDEntryPx=_px(new.low))
    if new.vwap != old.vwap:
        yield _entry("9", MDEntryPx=_px(new.vwap), MDOriginType=ON_BOOK_ORIGIN)
        # With no origin it is the VWAP of all trades, which are all on book.
        yield _entry("9", MDEntryPx=_px(new.vwap))
    if new.volume != old.volume:
        yield _entry("B", MDEntrySize=new.volume, MDOriginType=ON_BOOK_ORIGIN)
        turnover = _MANTISSA.plus(as_decimal(new.turnover))
        yield _entry("d", MDEntryPx=turnover, MDOriginType=ON_BOOK_ORIGIN)
        yield _entry("e", MDEntrySize=new.trades, MDOriginType=ON_BOOK_ORIGIN)
    if new.close != old.close and new.close_method:
        method = _CLOSED_BY[new.close_method]
        yield _entry("5", MDEntryPx=_px(new.close), OpenCloseIndicator=method)


def _top_changes(kind: str, old: Top | None, new: Top | None) -> Iterator[Values]:
    """A new best price deletes the old level and adds its own (Vol 06 §3.4.1)."""
    if old == new:
        return
    same_level = old is not None and new is not None and old.price == new.price
    level = 1 if kind in "01" else None
    if old and not same_level:
        yield _entry(kind, MDUpdateAction=DELETE, MDEntryPx=_px(old.price), MDPriceLevel=level)
    if new:
        yield _entry(
            kind,
            MDUpdateAction=CHANGE if same_level else NEW,
            MDEntryPx=_px(new.price),
            MDEntrySize=new.size,
            NumberOfOrders=new.orders,
            MDPriceLevel=level,
        )


def _entry(kind: str, **fields: object) -> Values:
    return {"MDUpdateAction": NEW, "MDSubBookType": 1, "MDEntryType": kind, **fields}


def _px(price: Price | None) -> Decimal | None:
    return None if price is None else as_decimal(price)
