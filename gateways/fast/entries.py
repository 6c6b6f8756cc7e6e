"""Quotes, trades and statistics as market data entries (MDEntries).

An entry's MDEntryType is a one-character code. `display.KINDS` gives the meaning of each.
"""

from collections.abc import Iterator
from datetime import tzinfo
from decimal import ROUND_DOWN, Context, Decimal
from operator import attrgetter

from engine.model.auction import Uncrossing
from engine.model.ids import trade_id
from engine.model.prices import CENT, Price, as_decimal
from engine.model.quotes import Quote, Top
from engine.model.sessions import Session
from engine.model.times import Instant, utc
from engine.model.trades.statistics import CloseMethod, Statistics
from engine.model.trades.trade import Print, TradeType
from gateways.fast.templates import Values
from gateways.fix.wire.codec import timestamp
from gateways.fix.wire.trade_types import SUB_TYPES

NEW, CHANGE, DELETE = 0, 1, 2
"""The values of MDUpdateAction (279)."""
ON_BOOK, OFF_BOOK = 1, 2
"""The values of MDSubBookType (1173). A book's MDOriginType (1024) is one less."""
CLOSING = "O"
"""The QuoteCondition (276) that marks the closing bid or offer."""

_AUCTIONS = {
    Session.OPENING_AUCTION: "R",
    Session.VOLATILITY_AUCTION: "w",
    Session.CLOSING_AUCTION: "AJ",
    Session.REOPENING_AUCTION: "AZ",
    Session.INTRADAY_AUCTION: "7",
    Session.FCO_AUCTION: "FC",
    Session.EOD_VOLUME_AUCTION: "VU",
}
"""The TradeCondition (277) of each auction's trade."""
_SIDES = {"0": "B", "1": "S", "b": "MB", "c": "MS"}
"""The part of an MDEntryID that names the side, by MDEntryType."""
_UNCROSSED = frozenset({TradeType.UNCROSSING, TradeType.VOLUME_AUCTION})
_MANUAL = 10
_OPENED_BY = {TradeType.UNCROSSING: 1, TradeType.AUTOMATIC: 2, None: _MANUAL}
"""The OpenCloseIndicator (30002) of an opening price, by the type of trade that set it."""
_CLOSED_BY = {
    CloseMethod.UNCROSSING: 1,
    CloseMethod.MID: 4,
    CloseMethod.VWAP: 6,
    CloseMethod.LAST_AUTOMATIC: 7,
    CloseMethod.LAST_UNCROSSING: 8,
    CloseMethod.PREVIOUS_CLOSE: 9,
    CloseMethod.MANUAL: _MANUAL,
}
_on_book = attrgetter("volume", "turnover", "trades")
_off_book = attrgetter("off_volume", "off_turnover", "off_trades")
# A FAST mantissa holds 18 digits. Statistics round down (Vol 06 §3.7).
_MANTISSA = Context(prec=18, rounding=ROUND_DOWN)


def quote_changes(old: Quote, new: Quote) -> Iterator[Values]:
    """Yield the entries that turn the old best bid, offer and market orders into the new."""
    if old.bid != new.bid:
        yield from _top_changes("0", old.bid, new.bid)
    if old.offer != new.offer:
        yield from _top_changes("1", old.offer, new.offer)
    if old.market_bid != new.market_bid:
        yield from _top_changes("b", old.market_bid, new.market_bid)
    if old.market_offer != new.market_offer:
        yield from _top_changes("c", old.market_offer, new.market_offer)


def add_entry_ids(entries: list[Values], security: str) -> None:
    """Give each bid and offer its MDEntryID (Vol 06 §6.4.4), as in `1001-B9990`.

    The ID is made from the level itself, so it is the same in a New, a Change, a Delete and a
    snapshot, and after a restart.
    """
    for entry in entries:
        if side := _SIDES.get(entry["MDEntryType"]):
            level = f"C{side}" if "QuoteCondition" in entry else f"{side}{entry['MDEntryPx'] or ''}"
            entry["MDEntryID"] = f"{security}-{level}"


def trade(printed: Print, at: Instant, zone: tzinfo) -> Values:
    """Returns a trade's entry. An off-book trade shows the time at which it was agreed."""
    entry = _trade_entry(printed, printed.agreed_at or at, zone)
    if printed.agreed_at:
        entry["MDEntryDate"] = f"{utc(printed.agreed_at, zone):%Y%m%d}"
    if printed.type in _UNCROSSED:
        entry |= {"MatchType": "5", "TradeCondition": _AUCTIONS[printed.session]}
    elif printed.type is TradeType.LATE:
        entry["TradeCondition"] = "M"
    return entry


def revision(printed: Print, at: Instant, zone: tzinfo) -> Values:
    """Returns a Change for a corrected trade, or a Delete for a cancelled one."""
    entry = _trade_entry(printed, at, zone)
    if printed.size:
        return entry | {"MDUpdateAction": CHANGE}
    return entry | {"MDUpdateAction": DELETE, "MDEntryPx": None, "MDEntrySize": None}


def indicative(uncrossing: Uncrossing | None) -> Values:
    if uncrossing is None:
        return _entry("Q", MDQuoteType=0)
    price = _wire_price(uncrossing.price)
    return _entry("Q", MDQuoteType=0, MDEntryPx=price, MDEntrySize=uncrossing.size)


def previous_close(statistics: Statistics) -> Values:
    return _entry("f", MDEntryPx=_wire_price(statistics.previous_close))


def statistics_changes(old: Statistics, new: Statistics) -> Iterator[Values]:
    """Yield an entry for each statistic that differs between `old` and `new`.

    A statistic that has been withdrawn is sent with no price (Vol 06 §3.7.1).
    """
    if new.open != old.open or new.open_type != old.open_type:
        method = _OPENED_BY[new.open_type] if new.open else None
        yield _entry("4", MDEntryPx=_wire_price(new.open), OpenCloseIndicator=method)
    if new.high != old.high:
        yield _entry("7", MDEntryPx=_wire_price(new.high))
    if new.low != old.low:
        yield _entry("8", MDEntryPx=_wire_price(new.low))
    if (vwap := new.vwap) != old.vwap:
        yield _entry("9", MDEntryPx=_wire_price(vwap), MDOriginType=ON_BOOK - 1)
    if (vwap := new.overall_vwap) != old.overall_vwap:
        yield _entry("9", MDEntryPx=_wire_price(vwap))
    if (totals := _on_book(new)) != _on_book(old):
        yield from _totals(ON_BOOK, *totals)
    if (totals := _off_book(new)) != _off_book(old):
        yield from _totals(OFF_BOOK, *totals)
    if new.close != old.close or new.close_method != old.close_method:
        method = _CLOSED_BY[new.close_method] if new.close_method else None
        yield _entry("5", MDEntryPx=_wire_price(new.close), OpenCloseIndicator=method)
    if new.close_bid != old.close_bid:
        yield _entry("0", MDEntryPx=_wire_price(new.close_bid), QuoteCondition=CLOSING)
    if new.close_offer != old.close_offer:
        yield _entry("1", MDEntryPx=_wire_price(new.close_offer), QuoteCondition=CLOSING)


def _totals(book: int, volume: int, turnover: int, trades: int) -> list[Values]:
    value = _wire_price(turnover) if turnover < 10**18 else _MANTISSA.plus(as_decimal(turnover))
    common = {"MDUpdateAction": NEW, "MDSubBookType": book, "MDOriginType": book - 1}
    return [
        dict(common, MDEntryType="B", MDEntrySize=volume),
        dict(common, MDEntryType="d", MDEntryPx=value),
        dict(common, MDEntryType="e", MDEntrySize=trades),
    ]


def closing_orders_gone(statistics: Statistics) -> Iterator[Values]:
    """Yield the day's last closing bid and offer, if their mid price set the close.

    Each has a price of -1, which says only that the orders have gone (Vol 06 §3.4.1.3).
    """
    if statistics.close_method is CloseMethod.MID:
        for kind in "01":
            yield _entry(kind, MDEntryPx=-1, QuoteCondition=CLOSING)


def _trade_entry(printed: Print, at: Instant, zone: tzinfo) -> Values:
    return _entry(
        "2",
        MDSubBookType=OFF_BOOK if printed.agreed_at else ON_BOOK,
        MDEntryID=trade_id(printed.id),
        MDEntryPx=_wire_price(printed.price),
        MDEntrySize=printed.size,
        MDEntryTime=timestamp(at, zone).partition("-")[2],
        TrdSubType=SUB_TYPES.get(printed.type),
    )


def _top_changes(kind: str, old: Top | None, new: Top | None) -> Iterator[Values]:
    """Yield one side's changes. A new best price is a Delete and then a New (Vol 06 §3.4.1)."""
    same_level = old is not None and new is not None and old.price == new.price
    level = 1 if kind in "01" else None
    if old and not same_level:
        yield _entry(
            kind, MDUpdateAction=DELETE, MDEntryPx=_wire_price(old.price), MDPriceLevel=level
        )
    if new:
        yield _entry(
            kind,
            MDUpdateAction=CHANGE if same_level else NEW,
            MDEntryPx=_wire_price(new.price),
            MDEntrySize=new.size,
            NumberOfOrders=new.orders,
            MDPriceLevel=level,
        )


def _entry(kind: str, **fields: object) -> Values:
    return {"MDUpdateAction": NEW, "MDSubBookType": ON_BOOK, "MDEntryType": kind, **fields}


def _wire_price(price: Price | None) -> Decimal | int | None:
    """Returns a price in cents. A whole number is an `int`: the same bytes, encoded faster."""
    if price is None:
        return None
    return as_decimal(price) if price % CENT else price // CENT
