"""One market's public events as the messages of its real-time channel."""

from collections import Counter
from collections.abc import Iterable, Iterator
from copy import copy
from datetime import tzinfo

from engine import events
from engine.book.book import Quote
from engine.listing import Listing
from engine.sessions.session import CALLS, Cause, Extension, Session
from engine.times import clock_text, utc
from engine.trades.statistics import Statistics
from gateways.fast import entries
from gateways.fast.templates import Values
from gateways.text import HEADLINE, ascii_text

Message = tuple[str, Values]
"""A template's name and the values for it."""

MOST_ENTRIES = 16
"""In one message, so that it always fits a datagram."""

STATUSES = {
    Session.HALT: 2,
    Session.CONTINUOUS: 17,
    Session.CLOSED: 18,
    Session.OPENING_AUCTION: 21,
    Session.POST_CLOSE: 26,
    Session.START_OF_TRADING: 100,
    Session.CLOSING_AUCTION: 102,
    Session.VOLATILITY_AUCTION: 104,
    Session.REOPENING_AUCTION: 105,
    Session.CLOSING_PRICE_CROSS: 120,
    Session.FCO_AUCTION: 121,
    Session.INTRADAY_AUCTION: 122,
    Session.CLOSING_PRICE_PUBLICATION: 125,
    Session.EOD_VOLUME_AUCTION: 135,
}
_END_OF_POST_CLOSE, _BREAKER_TRIPPED = 103, 103
_EXTENSIONS = {Extension.MARKET_ORDER: 1, Extension.PRICE_MONITORING: 100}
_REFRESH = "MarketDataIncrementalRefresh"


class Translator:
    """Keeps its own copy of what it has published, because the feed sends differences."""

    def __init__(self, listings: Iterable[Listing], zone: tzinfo) -> None:
        self._listings = {listing.symbol: copy(listing) for listing in listings}
        self._zone = zone
        self._updates: Counter[str] = Counter()

    def refresh(self) -> Iterator[Message]:
        """Everything afresh, for a feed that starts during the day (Vol 06 §5.2)."""
        for listing in self._listings.values():
            statistics = listing.statistics
            yield _definition(listing)
            yield _status(listing)
            yield self._reset(listing, "J")
            yield self._reset(listing, "z")
            found = [
                entries.previous_close(statistics),
                *entries.quote_changes(Quote(), listing.quote),
            ]
            found += entries.statistics_changes(Statistics(statistics.previous_close), statistics)
            found += [entries.indicative(listing.indicative)] if listing.indicative else []
            yield from self._incremental(listing, found)

    def start_day(self) -> None:
        self._updates.clear()

    def translate(self, event: events.Event) -> Iterator[Message]:
        if isinstance(event, events.MarketData) and (listing := self._listings.get(event.symbol)):
            found = self._entries(listing, event)
            listing.follow(event)
            if isinstance(event, events.SessionChanged):
                yield from self._session(listing, event)
            yield from self._incremental(listing, found)
        elif isinstance(event, events.Announced) and event.news.public:
            yield from self._news(event)

    def _entries(self, before: Listing, event: events.MarketData) -> list[Values]:
        match event:
            # Until the day starts, the book is unpublished.
            case events.QuoteChanged() if before.phase.slot > 0:
                return list(entries.quote_changes(before.quote, event.quote))
            case events.Printed():
                return [entries.trade(event.print, utc(event.at, self._zone))]
            # Statistics are cleared while the market is closed, and the new day's start says so.
            case events.StatisticsChanged() if event.statistics.trades or event.statistics.close:
                return list(entries.statistics_changes(before.statistics, event.statistics))
            case events.IndicativeChanged():
                return [entries.indicative(event.indicative)]
        return []

    def _session(self, listing: Listing, event: events.SessionChanged) -> Iterator[Message]:
        session, slot = event.phase.session, event.phase.slot
        if slot == 0:
            return
        starts_day = slot == 1 and event.cause is Cause.SCHEDULE
        if starts_day:
            yield _definition(listing)
        if session is Session.CLOSED:
            name, status = _status(listing)
            yield name, status | {"SecurityTradingStatus": _END_OF_POST_CLOSE}
        yield _status(listing, event.cause)
        if starts_day:
            carried = entries.quote_changes(Quote(), listing.quote)
            yield from self._incremental(
                listing, [entries.previous_close(listing.statistics), *carried]
            )

    def _incremental(self, listing: Listing, found: list[Values]) -> Iterator[Message]:
        for entry in found:
            entry["SecurityID"] = str(listing.instrument.id)
            entry["RptSeq"] = self._next_update(listing)
        for start in range(0, len(found), MOST_ENTRIES):
            yield _REFRESH, {"MsgType": "X", "MDEntries": found[start : start + MOST_ENTRIES]}

    def _reset(self, listing: Listing, kind: str) -> Message:
        halts = listing.phase.halts
        return "MarketDataSnapshot", {
            "MsgType": "W",
            "LastFragment": "Y",
            "SecurityID": str(listing.instrument.id),
            "RptSeq": self._next_update(listing),
            "MDSecurityTradingStatus": STATUSES[listing.session],
            "MDHaltReason": halts[-1].reason if halts else None,
            "MDEntries": [{"MDEntryType": kind}],
        }

    def _news(self, event: events.Announced) -> Iterator[Message]:
        """News about particular instruments goes to their own markets only."""
        news = event.news
        related = [self._listings[symbol] for symbol in news.symbols if symbol in self._listings]
        if related or not news.symbols:
            yield (
                "News",
                {
                    "MsgType": "B",
                    "OrigTime": f"{utc(event.at, self._zone):%H:%M:%S}",
                    "Urgency": int(news.urgency),
                    "Headline": ascii_text(news.headline, HEADLINE),
                    "LinesOfText": [{"Text": ascii_text(news.text)}],
                    "RelatedSym": [{"SecurityID": str(x.instrument.id)} for x in related] or None,
                },
            )

    def _next_update(self, listing: Listing) -> int:
        self._updates[listing.symbol] += 1
        return self._updates[listing.symbol]


def _definition(listing: Listing) -> Message:
    instrument = listing.instrument
    names = {"4": instrument.isin or None, "8": instrument.symbol, "M": instrument.symbol}
    return "SecurityDefinition", {
        "MsgType": "d",
        "SecurityID": str(instrument.id),
        "SecurityIDSource": "8",
        "SecurityStatus": "1",
        "SecurityAltIDs": [
            {"SecurityAltID": name, "SecurityAltIDSource": source} for source, name in names.items()
        ],
        "PriceType": 2,
        "MarketSegments": [{"MarketSegmentID": instrument.segment}],
    }


def _status(listing: Listing, cause: Cause | None = None) -> Message:
    phase, event = listing.phase, None
    if cause is Cause.BREAKER:
        event = _BREAKER_TRIPPED
    elif phase.extension:
        event = _EXTENSIONS[phase.extension]
    timed = phase.session in CALLS and (
        phase.extension or phase.session is not listing.slots[phase.slot].session
    )
    return "SecurityStatus", {
        "MsgType": "f",
        "SecurityID": str(listing.instrument.id),
        "SecurityTradingStatus": STATUSES[phase.session],
        "SecurityTradingEvent": event,
        "Text": clock_text(phase.ends_at) if timed else None,
        "HaltReason": phase.halts[-1].reason if phase.halts else None,
    }
