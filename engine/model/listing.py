"""The public state of one instrument."""

from msgspec import Struct

from engine.model import events
from engine.model.auction import Uncrossing
from engine.model.breakers import Band, References
from engine.model.operations.markers import Marker
from engine.model.operations.tolerances import OVERRIDDEN_SESSIONS, ToleranceOverride
from engine.model.prices import Price
from engine.model.quotes import Quote
from engine.model.reference.instruments import Instrument
from engine.model.reference.profile import Auctions, Segment, Tolerance
from engine.model.sessions import HELD, Halt, Phase, Reporting, Session, Slot
from engine.model.ticks import PriceLimits, Ticks, limits_around
from engine.model.times import Instant
from engine.model.trades.statistics import Statistics

FIELD_OF_EVENT: dict[type, str] = {
    events.QuoteChanged: "quote",
    events.StatisticsChanged: "statistics",
    events.ClosePublished: "statistics",
    events.ReferencesChanged: "references",
    events.IndicativeChanged: "indicative",
    events.SessionChanged: "phase",
    events.Scheduled: "slots",
    events.ReportingChanged: "reporting",
    events.SuspensionsChanged: "suspensions",
    events.MarkersChanged: "markers",
    events.TolerancesChanged: "override",
}
"""The field of `Listing` that each event replaces. The event has a field of the same name."""


class Listing(Struct):
    """An instrument's reference data, session, best prices and statistics.

    The engine, the feed and every desk each keep a copy, and update it from the same events.
    """

    instrument: Instrument
    segment: Segment
    statistics: Statistics
    references: References
    slots: tuple[Slot, ...] = ()
    """Today's timetable."""
    phase: Phase = Phase(Session.CLOSED, 0, 0, 0)
    quote: Quote = Quote()
    indicative: Uncrossing | None = None
    """The price and size at which the current auction call would uncross now."""
    reporting: Reporting = Reporting()
    suspensions: tuple[Halt, ...] = ()
    markers: tuple[Marker, ...] = ()
    override: ToleranceOverride | None = None

    @classmethod
    def new(cls, instrument: Instrument, segment: Segment) -> "Listing":
        close = instrument.previous_close
        return cls(instrument, segment, Statistics(close), References(close, close))

    @property
    def symbol(self) -> str:
        return self.instrument.symbol

    @property
    def session(self) -> Session:
        return self.phase.session

    @property
    def ticks(self) -> Ticks:
        return Ticks(self.instrument.tick, self.segment.ticks)

    @property
    def tick(self) -> Price:
        """The tick size at the last price."""
        return self.ticks.at(self.references.dynamic)

    @property
    def auction_reference(self) -> Price:
        """The reference price for an auction: the dynamic reference, rounded to the nearest tick.

        Rounding is needed because a hidden order can trade between two ticks.
        """
        return self.ticks.nearest(self.references.dynamic)

    @property
    def price_limits(self) -> PriceLimits | None:
        """Today's lowest and highest order prices, or None if the segment has no such limits."""
        percents, close = self.segment.price_limits, self.statistics.previous_close
        return limits_around(close, percents, self.ticks) if percents else None

    def tolerance(self, session: Session) -> Tolerance | None:
        """Return a session's tolerances, with any override, or None if it has no breakers."""
        usual, override = self.segment.tolerances.get(session), self.override
        if override is None or session not in OVERRIDDEN_SESSIONS:
            return usual
        static = override.static or (usual.static if usual else None)
        dynamic = override.dynamic or (usual.dynamic if usual else None)
        return Tolerance(static, dynamic) if static and dynamic else None

    def call_seconds(self, session: Session, auctions: Auctions) -> int:
        """Return the length of a volatility auction, or else of a re-opening call."""
        if self.override and self.override.call_seconds:
            return self.override.call_seconds
        is_volatility = session is Session.VOLATILITY_AUCTION
        return auctions.volatility_seconds if is_volatility else auctions.reopening_seconds

    def breaker_settings(self, auctions: Auctions) -> ToleranceOverride:
        """Return the present value of everything that an override can change."""
        seconds = self.call_seconds(Session.VOLATILITY_AUCTION, auctions)
        if tolerance := self.tolerance(Session.CONTINUOUS):
            return ToleranceOverride(tolerance.static, tolerance.dynamic, seconds)
        return ToleranceOverride(call_seconds=seconds)

    def bands(self, session: Session | None = None) -> tuple[Band, ...]:
        """Return the breakers' bands, if any, for a session or else for the current session."""
        tolerance = self.tolerance(session or self.phase.session)
        if tolerance is None:
            return ()
        return (
            Band("dynamic", self.references.dynamic, tolerance.dynamic),
            Band("static", self.references.static, tolerance.static),
        )

    def slot_at(self, at: Instant) -> int:
        """Return the index of the slot that today's timetable has at a time."""
        return max(i for i, slot in enumerate(self.slots) if slot.start <= at)

    def scheduled_at(self, at: Instant) -> Session:
        """Return the session that today's timetable has at a time, whatever has interrupted it."""
        return self.slots[self.slot_at(at)].session

    def slot_on_resuming(self, at: Instant) -> int:
        """Return the index of the slot to enter if a halt or pause is lifted at a time.

        That is the scheduled slot, unless the halt has kept the closing call from setting a close.
        The closing call then runs first.
        """
        scheduled = self.slot_at(at)
        calls = [i for i in range(scheduled) if self.slots[i].session is Session.CLOSING_AUCTION]
        return calls[-1] if calls and self.statistics.close is None else scheduled

    def slots_to_come(self, now: Instant = 0) -> tuple[Slot, ...]:
        """Return the slots that can still begin today, given that a halt may be lifted at once."""
        if self.session in HELD:
            return self.slots[self.slot_on_resuming(max(now, self.phase.started_at)) :]
        return self.slots[self.phase.slot + 1 :]

    def apply(self, event: events.MarketData) -> None:
        if field := FIELD_OF_EVENT.get(type(event)):
            setattr(self, field, getattr(event, field))
