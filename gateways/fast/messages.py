"""One market's public events as the messages of its real-time channel."""

from collections import Counter
from collections.abc import Iterable, Iterator
from copy import copy
from datetime import tzinfo

from engine import events
from engine.book.book import Quote
from engine.listing import Listing
from engine.sessions.session import Cause, Reporting, Session
from engine.times import utc
from engine.trades.statistics import Statistics
from gateways.fast import entries, statuses
from gateways.fast.statuses import STATUSES, Message
from gateways.fast.templates import Values
from gateways.text import HEADLINE, ascii_text

MOST_ENTRIES = 16
"""In one message, so that it always fits a datagram."""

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
            yield statuses.definition(listing)
            yield statuses.on_book(listing)
            if listing.reporting != Reporting():
                yield statuses.off_book(listing)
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
        """Statistics are cleared while the market is closed, and the new day's start says so."""
        self._updates.clear()
        for listing in self._listings.values():
            listing.statistics = Statistics(listing.statistics.mark)

    def translate(self, event: events.Event) -> Iterator[Message]:
        if isinstance(event, events.MarketData) and (listing := self._listings.get(event.symbol)):
            found = self._entries(listing, event)
            listing.follow(event)
            yield from self._statuses(listing, event)
            yield from self._incremental(listing, found)
        elif isinstance(event, events.Announced) and event.news.public:
            yield from self._news(event)

    def _entries(self, before: Listing, event: events.MarketData) -> list[Values]:
        match event:
            # Until the day starts, the book is unpublished.
            case events.QuoteChanged() if before.phase.slot > 0:
                return list(entries.quote_changes(before.quote, event.quote))
            case events.Printed():
                return [entries.trade(event.print, event.at, self._zone)]
            case events.PrintRevised():
                return [entries.revision(event.print, event.at, self._zone)]
            case events.StatisticsChanged():
                return list(entries.statistics_changes(before.statistics, event.statistics))
            case events.IndicativeChanged():
                return [entries.indicative(event.indicative)]
        return []

    def _statuses(self, listing: Listing, event: events.MarketData) -> Iterator[Message]:
        """What changes between days is told by the definition at the start of trading."""
        if listing.session is Session.CLOSED and not isinstance(event, events.SessionChanged):
            return
        match event:
            case events.SessionChanged(phase=phase) if phase.slot:
                yield from self._session(listing, event.cause)
            case events.ReportingChanged():
                yield statuses.off_book(listing)
            case events.MarkersChanged():
                yield statuses.definition(listing)
            case events.SuspensionsChanged():
                yield statuses.definition(listing)
                yield from [] if listing.suspensions else [statuses.on_book(listing)]

    def _session(self, listing: Listing, cause: Cause) -> Iterator[Message]:
        if listing.session is Session.CLOSED:
            yield from statuses.day_end(listing)
        elif listing.phase.slot == 1 and cause is Cause.SCHEDULE:
            yield statuses.definition(listing)
            yield statuses.on_book(listing)
            carried = entries.quote_changes(Quote(), listing.quote)
            yield from self._incremental(
                listing, [entries.previous_close(listing.statistics), *carried]
            )
        else:
            yield statuses.on_book(listing, cause)

    def _incremental(self, listing: Listing, found: list[Values]) -> Iterator[Message]:
        for entry in found:
            entry["SecurityID"] = str(listing.instrument.id)
            entry["RptSeq"] = self._next_update(listing)
        for start in range(0, len(found), MOST_ENTRIES):
            yield _REFRESH, {"MsgType": "X", "MDEntries": found[start : start + MOST_ENTRIES]}

    def _reset(self, listing: Listing, kind: str) -> Message:
        return "MarketDataSnapshot", {
            "MsgType": "W",
            "LastFragment": "Y",
            "SecurityID": str(listing.instrument.id),
            "RptSeq": self._next_update(listing),
            "MDSecurityTradingStatus": STATUSES[listing.session],
            "MDHaltReason": statuses.halt_reason(listing),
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
