"""One market's public events as the messages of its real-time channel."""

from collections import Counter
from collections.abc import Iterable, Iterator
from copy import copy
from datetime import tzinfo

from engine.model import events
from engine.model.listing import Listing
from engine.model.sessions import Cause, Session, Slot
from engine.model.times import utc
from engine.model.trades.statistics import Statistics
from gateways.fast import entries, statuses
from gateways.fast.entries import OFF_BOOK, ON_BOOK
from gateways.fast.settings import FeedSettings
from gateways.fast.snapshots import Part, current_entries, snapshot
from gateways.fast.templates import Message, Values
from gateways.net.text import MAX_HEADLINE_LENGTH, ascii_text

MAX_ENTRIES = 16
"""The most entries in one message, so that a message always fits a datagram."""

_REFRESH = "MarketDataIncrementalRefresh"
_STATUS_EVENTS = (
    events.SessionChanged,
    events.Scheduled,
    events.ReportingChanged,
    events.MarkersChanged,
    events.SuspensionsChanged,
)


class Translator:
    """Turns events into messages.

    The feed sends differences, so the translator keeps its own copy of each listing as published.
    """

    def __init__(self, listings: Iterable[Listing], zone: tzinfo, settings: FeedSettings) -> None:
        self.listings = {listing.symbol: copy(listing) for listing in listings}
        self.updates: Counter[str] = Counter()
        """Each instrument's latest RptSeq."""
        self._zone = zone
        modes = {Part.BOOK: settings.book_updates, Part.STATISTICS: settings.statistics_updates}
        self._by_snapshot = {part for part, mode in modes.items() if mode == "snapshot"}
        self._changed: dict[tuple[str, Part], None] = {}
        """The parts that await a Snapshot, in the order in which they changed."""

    def refresh(self) -> Iterator[Message]:
        """Yield every instrument's state, for a feed that starts during the day (Vol 06 §5.2)."""
        for listing in self.listings.values():
            yield statuses.definition(listing)
            yield from statuses.each_book(listing)
            for part in Part:
                for book in ON_BOOK, OFF_BOOK:
                    yield snapshot(listing, part, book, self._next_update(listing), empty=True)
            changes = [
                entry
                for part in Part
                for entry in self._route(listing, part, current_entries(listing, part))
            ]
            yield from self._incremental(listing, changes)
            if listing.indicative:
                yield from self._incremental(listing, [entries.indicative(listing.indicative)])

    def snapshots(self) -> Iterator[Message]:
        """Yield a Snapshot of each part in snapshot mode that has changed since the last call."""
        changed, self._changed = self._changed, {}
        for symbol, part in changed:
            listing = self.listings[symbol]
            yield snapshot(listing, part, ON_BOOK, self._next_update(listing))

    def start_day(self) -> None:
        """Restart each RptSeq and clear the statistics. The start of trading publishes them."""
        self.updates.clear()
        for listing in self.listings.values():
            listing.statistics = Statistics(
                listing.statistics.close or listing.statistics.previous_close
            )

    def recall(self, event: events.Event) -> Iterator[Message]:
        """Yield the message for a trade or News from before the feed started, with no RptSeq."""
        if isinstance(event, events.Announced):
            yield from self.translate(event)
        elif (
            isinstance(event, events.Printed | events.PrintRevised)
            and event.symbol in self.listings
        ):
            listing = self.listings[event.symbol]
            security = {"SecurityID": str(listing.instrument.id)}
            yield (
                _REFRESH,
                {
                    "MsgType": "X",
                    "MDEntries": [entry | security for entry in self._entries(listing, event)],
                },
            )

    def translate(
        self, event: events.Event, following: events.Event | None = None
    ) -> list[Message]:
        """Returns an event's messages, and applies the event to the translator's own listing.

        `following` is the same command's next event, since two events can make one change of
        status.
        """
        if isinstance(event, events.Announced) and event.news.public:
            return list(self._news(event))
        if not isinstance(event, events.MarketData) or event.symbol not in self.listings:
            return []
        listing = self.listings[event.symbol]
        changes = self._entries(listing, event)
        slots_before = listing.slots
        listing.apply(event)
        if isinstance(event, _STATUS_EVENTS):
            return list(self._statuses(listing, slots_before, event, following))
        return self._incremental(listing, changes) if changes else []

    def _entries(self, before: Listing, event: events.MarketData) -> list[Values]:
        """Returns an event's market data entries. `before` is the listing before the event."""
        match event:
            # Until the day starts, the book is unpublished.
            case events.QuoteChanged() if before.phase.slot > 0:
                changes = entries.quote_changes(before.quote, event.quote)
                return self._route(before, Part.BOOK, changes)
            case events.Printed():
                return [entries.trade(event.print, event.at, self._zone)]
            case events.StatisticsChanged() | events.ClosePublished():
                changes = entries.statistics_changes(before.statistics, event.statistics)
                return self._route(before, Part.STATISTICS, changes)
            case events.IndicativeChanged():
                return [entries.indicative(event.indicative)]
            case events.PrintRevised():
                return [entries.revision(event.print, event.at, self._zone)]
        return []

    def _route(self, listing: Listing, part: Part, changes: Iterable[Values]) -> list[Values]:
        """Returns the changes to send now. In snapshot mode they wait for the next Snapshot."""
        listed = list(changes)
        if self._by_snapshot and listed and part in self._by_snapshot:
            self._changed[listing.symbol, part] = None
            return []
        return listed

    def _statuses(
        self,
        listing: Listing,
        slots_before: tuple[Slot, ...],
        event: events.MarketData,
        following: events.Event | None,
    ) -> Iterator[Message]:
        is_open = listing.session is not Session.CLOSED
        match event:
            case events.SessionChanged(phase=phase) if phase.slot:
                if not (event.cause is Cause.RESUMPTION_SET or _is_reinstated(event, following)):
                    yield from self._session(listing, event.cause)
            case events.Scheduled() if is_open:
                if not _moves_present_session(event, following):
                    yield from statuses.session_moved(listing, slots_before)
                yield from statuses.reporting_moved(listing, slots_before)
            case events.ReportingChanged() if is_open:
                yield statuses.off_book(listing)
            # A marker that changes between days waits for the start of trading (Vol 06 §3.3.4).
            case events.MarkersChanged() if is_open:
                yield statuses.definition(listing)
            case events.SuspensionsChanged():
                yield statuses.definition(listing)
                if is_open and not listing.suspensions:
                    yield from statuses.each_book(listing)

    def _session(self, listing: Listing, cause: Cause) -> Iterator[Message]:
        """Yield the messages for a change of session. The day's first and last have several."""
        if listing.session is Session.CLOSED:
            yield from self._incremental(
                listing, list(entries.closing_orders_gone(listing.statistics))
            )
            yield from statuses.day_end(listing)
        elif listing.phase.slot == 1 and cause is Cause.SCHEDULE:
            yield statuses.definition(listing)
            yield statuses.on_book(listing)
            changes = self._route(
                listing, Part.STATISTICS, current_entries(listing, Part.STATISTICS)
            )
            changes += self._route(listing, Part.BOOK, current_entries(listing, Part.BOOK))
            yield from self._incremental(listing, changes)
        else:
            yield statuses.on_book(listing, cause)

    def _incremental(self, listing: Listing, changes: list[Values]) -> list[Message]:
        """Give each entry its IDs and its RptSeq, and put them in Incremental Refreshes."""
        symbol, security = listing.instrument.symbol, str(listing.instrument.id)
        number = self.updates[symbol]
        entries.add_entry_ids(changes, security)
        for entry in changes:
            entry["SecurityID"] = security
            entry["RptSeq"] = number = number + 1
        self.updates[symbol] = number
        if 0 < len(changes) <= MAX_ENTRIES:
            return [(_REFRESH, {"MsgType": "X", "MDEntries": changes})]
        return [
            (_REFRESH, {"MsgType": "X", "MDEntries": changes[start : start + MAX_ENTRIES]})
            for start in range(0, len(changes), MAX_ENTRIES)
        ]

    def _news(self, event: events.Announced) -> Iterator[Message]:
        """Yield the News, unless it names instruments and none of them is in this market."""
        news = event.news
        related = [self.listings[symbol] for symbol in news.symbols if symbol in self.listings]
        if related or not news.symbols:
            yield (
                "News",
                {
                    "MsgType": "B",
                    "OrigTime": f"{utc(event.at, self._zone):%H:%M:%S}",
                    "Urgency": int(news.urgency),
                    "Headline": ascii_text(news.headline, MAX_HEADLINE_LENGTH),
                    "LinesOfText": [{"Text": ascii_text(news.text)}],
                    "RelatedSym": [
                        {"SecurityID": str(listing.instrument.id)} for listing in related
                    ]
                    or None,
                },
            )

    def _next_update(self, listing: Listing) -> int:
        self.updates[listing.symbol] += 1
        return self.updates[listing.symbol]


def _is_reinstated(event: events.SessionChanged, following: events.Event | None) -> bool:
    """Whether a change of session is part of a reinstatement, which sends the status itself.

    The engine starts the re-opening call first, but Vol 06 §3.3.8 has the definition first.
    """
    return (
        event.cause is Cause.RESUME
        and isinstance(following, events.SuspensionsChanged)
        and (following.symbol, following.suspensions) == (event.symbol, ())
    )


def _moves_present_session(event: events.Scheduled, following: events.Event | None) -> bool:
    """Whether a new schedule moves the present session's end, which the next event publishes."""
    return (
        isinstance(following, events.SessionChanged)
        and following.symbol == event.symbol
        and following.cause in (Cause.EXTENDED, Cause.SHORTENED)
    )
