"""What the chart reads from an instrument's tape: VWAP, bands, sessions and indicative prices."""

from collections import defaultdict

from msgspec.structs import replace

from engine.model.events import IndicativeChanged, Printed, PrintRevised, SessionChanged
from engine.model.listing import Listing
from engine.model.sessions import Session
from engine.model.times import Instant
from engine.model.trades.statistics import Statistics
from engine.model.trades.trade import ON_BOOK, TradeType
from gateways.api.history import TapeEvent
from ui.chart.scene import BandEdge, Steps


def as_revised(tape: list[TapeEvent]) -> list[TapeEvent]:
    """Return the tape with each trade as it now stands, and without the cancelled trades."""
    latest = {event.print.id: event.print for event in tape if isinstance(event, PrintRevised)}
    revised: list[TapeEvent] = []
    for event in tape:
        if isinstance(event, Printed) and (shown := latest.get(event.print.id)):
            revised += [Printed(event.at, event.symbol, shown)] if shown.size else []
        elif not isinstance(event, PrintRevised):
            revised.append(event)
    return revised


def edges_of(listing: Listing) -> list[BandEdge]:
    """Return the low and high edge of each band in force, or else the daily price limits."""
    edges = [
        BandEdge(price, f"{band.kind}_band", band.kind, band.width)
        for band in listing.bands()
        for price in band.edges(listing.ticks)
    ]
    if not edges and (limits := listing.price_limits):
        width = (limits.high - limits.low) // 2
        return [BandEdge(x, "static_band", "limit", width) for x in (limits.low, limits.high)]
    return edges


class TapeLines:
    """One instrument's day so far. The tape must be given `as_revised`, from its start."""

    def __init__(self, listing: Listing) -> None:
        self._listing = replace(listing, override=None)
        self._volume = self._turnover = 0
        self.vwap = Steps()
        self.indicative = Steps()
        self.bands: defaultdict[tuple[str, bool], Steps] = defaultdict(Steps)
        """Each edge's steps, by its tone and whether it is the band's high edge."""
        self.sessions: list[tuple[Instant, Session]] = []
        self.uncrossings: list[Printed] = []

    def apply(self, event: TapeEvent) -> None:
        if isinstance(event, Printed):
            if event.print.type in ON_BOOK:
                self._add_trade(event)
        elif isinstance(event, IndicativeChanged):
            self.indicative.add(event.at, event.indicative.price if event.indicative else None)
        else:
            self._listing.apply(event)
            if isinstance(event, SessionChanged):
                self._add_session(event.at, event.phase.session)
            if self.sessions:
                self._add_bands(event.at)

    def _add_trade(self, event: Printed) -> None:
        self._volume += event.print.size
        self._turnover += event.print.size * event.print.price
        self.vwap.add(event.at, Statistics(0, volume=self._volume, turnover=self._turnover).vwap)
        if event.print.type in (TradeType.UNCROSSING, TradeType.VOLUME_AUCTION):
            self.uncrossings.append(event)

    def _add_session(self, at: Instant, session: Session) -> None:
        if not self.sessions or self.sessions[-1][1] is not session:
            self.sessions.append((at, session))

    def _add_bands(self, at: Instant) -> None:
        edges = enumerate(edges_of(self._listing))
        prices = {(edge.tone, bool(index % 2)): edge.price for index, edge in edges}
        for key in {**self.bands, **prices}:
            self.bands[key].add(at, prices.get(key))
