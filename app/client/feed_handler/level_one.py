"""One market's level 1, as built from the feed's messages.

Every update gives a whole new value, so it does no harm to apply some twice, in their order.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from gateways.fast.templates import Values

_DELETE, _CHANGE = 2, 1
_ON_BOOK = 1
_LEVELS = {"0": "bid", "1": "offer", "b": "market_bid", "c": "market_offer"}
_PRICES = {"4": "open", "5": "close", "7": "high", "8": "low", "f": "previous_close"}
_TOTALS = {"B": "volume", "d": "turnover", "e": "trades"}
_STATUSES = {"f": "SecurityTradingStatus", "W": "MDSecurityTradingStatus"}


class Level(NamedTuple):
    price: Decimal | None
    size: int
    orders: int


class Print(NamedTuple):
    security: str
    price: Decimal | None
    size: int
    """The trade's size, which is zero once the trade is cancelled."""
    on_book: bool


@dataclass
class Instrument:
    symbol: str = ""
    segment: str = ""
    suspended: bool = False
    statuses: dict[int, int] = field(default_factory=dict)
    """Each book's trading status, by MDSubBookType."""
    book: dict[str, Level] = field(default_factory=dict)
    statistics: dict[str, Decimal] = field(default_factory=dict)
    """The statistics by name. A statistic that is zero, or has been withdrawn, is left out."""
    indicative: Level | None = None
    last: Decimal | None = None
    last_trade: str = ""
    """The ID of the trade that set the `last` price."""


class LevelOne:
    def __init__(self) -> None:
        self.instruments: defaultdict[str, Instrument] = defaultdict(Instrument)
        """Each instrument, by SecurityID."""
        self.trades: dict[str, Print] = {}
        self.last_trade_time = self.last_news_time = ""
        self._news: set[tuple[str, str, str]] = set()

    def apply(self, message: Values) -> bool:
        """Apply a message. Returns False for a trade or News that was known already."""
        match message["MsgType"]:
            case "d" if "SecurityID" in message:
                self._define(message)
            case "f" | "W":
                self._restate(message)
            case "X":
                were_new = [self._update(entry) for entry in message["MDEntries"]]
                return any(were_new)
            case "B":
                story = message["OrigTime"], message["Headline"], message["LinesOfText"][0]["Text"]
                known = story in self._news
                self.last_news_time = message["OrigTime"]
                self._news.add(story)
                return not known or bool(message.get("ApplSeqNum"))
        return True

    def _define(self, message: Values) -> None:
        instrument = self.instruments[message["SecurityID"]]
        names = {
            alt_id["SecurityAltIDSource"]: alt_id.get("SecurityAltID")
            for alt_id in message["SecurityAltIDs"]
        }
        instrument.symbol = names["8"]
        instrument.segment = message["MarketSegments"][0]["MarketSegmentID"]
        instrument.suspended = message["SecurityStatus"] == "9"

    def _restate(self, message: Values) -> None:
        """Apply a Security Status, or a Snapshot, which replaces the book or the statistics."""
        instrument, book = self.instruments[message["SecurityID"]], message["MDSubBookType"]
        instrument.statuses[book] = message[_STATUSES[message["MsgType"]]]
        if book == _ON_BOOK and (entries := message.get("MDEntries")):
            kind = entries[0]["MDEntryType"]
            of_book = kind == "J" or (kind in _LEVELS and "QuoteCondition" not in entries[0])
            (instrument.book if of_book else instrument.statistics).clear()
            instrument.indicative = None if "MDReqID" in message else instrument.indicative
            for entry in entries:
                _set(instrument, entry)

    def _update(self, entry: Values) -> bool:
        instrument = self.instruments[entry["SecurityID"]]
        if entry["MDEntryType"] == "2":
            return self._trade(instrument, entry)
        _set(instrument, entry)
        return True

    def _trade(self, instrument: Instrument, entry: Values) -> bool:
        trade_id = entry["MDEntryID"]
        action = entry["MDUpdateAction"]
        on_book = entry["MDSubBookType"] == _ON_BOOK
        old = self.trades.get(trade_id)
        new = Print(
            entry["SecurityID"], entry.get("MDEntryPx"), int(entry.get("MDEntrySize", 0)), on_book
        )
        if old and (old == new or not old.size or action not in (_CHANGE, _DELETE)):
            return False
        self.trades[trade_id] = new
        # An off-book trade has the time at which it was agreed, and not when it was published.
        if on_book:
            self.last_trade_time = max(self.last_trade_time, entry["MDEntryTime"])
            self._follow_last(instrument, trade_id)
        return True

    def _follow_last(self, instrument: Instrument, trade_id: str) -> None:
        """Update the last price from the live trade with the highest ID.

        A recovered trade can arrive after a later one, but IDs rise with time.
        """
        trade = self.trades[trade_id]
        if not trade.size and trade_id == instrument.last_trade:
            live = (
                other_id
                for other_id, other in self.trades.items()
                if other.security == trade.security and other.size and other.on_book
            )
            instrument.last_trade = max(live, default="")
        elif trade.size:
            instrument.last_trade = max(instrument.last_trade, trade_id)
        instrument.last = (
            self.trades[instrument.last_trade].price if instrument.last_trade else None
        )


def _set(instrument: Instrument, entry: Values) -> None:
    kind, price, size = entry["MDEntryType"], entry.get("MDEntryPx"), entry.get("MDEntrySize")
    if kind == "Q":
        instrument.indicative = Level(price, int(size), 0) if size else None
    elif name := _statistic(entry):
        # A closing bid or offer of -1 says only that its orders have gone.
        if (value := size if price is None else price) and value != -1:
            instrument.statistics[name] = value
        elif not value:
            instrument.statistics.pop(name, None)
    elif kind in _LEVELS and entry.get("MDUpdateAction") == _DELETE:
        instrument.book.pop(_LEVELS[kind], None)
    elif kind in _LEVELS:
        instrument.book[_LEVELS[kind]] = Level(price, int(size or 0), entry["NumberOfOrders"])


def _statistic(entry: Values) -> str | None:
    kind, origin = entry["MDEntryType"], entry.get("MDOriginType")
    if "QuoteCondition" in entry:
        return f"close_{_LEVELS[kind]}"
    if kind == "9":
        return "overall_vwap" if origin is None else "vwap"
    if kind in _TOTALS:
        return f"off_{_TOTALS[kind]}" if origin else _TOTALS[kind]
    return _PRICES.get(kind)
