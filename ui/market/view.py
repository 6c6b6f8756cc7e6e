"""One desk's picture of the market. It follows every update, and tells the panels each frame."""

from copy import copy
from dataclasses import dataclass, field
from typing import Self

from PySide6.QtCore import QObject, QTimer, Signal

from engine.model.events import (
    Admitted,
    Advertised,
    Announced,
    AnyOrderEvent,
    DayStarted,
    Event,
    InstructorSettingsChanged,
    MarketData,
    OrderEvent,
    ParticipantSuspensionChanged,
    TradeEvent,
)
from engine.model.listing import Listing
from engine.model.orders import Order
from engine.model.trades.advert import Advert
from engine.model.trades.trade import Trade
from gateways.api.alerts import Alert
from gateways.api.desk import Desk, DeskSnapshot, Update
from gateways.api.history import MAX_NEWS, TapeEvent
from ui.kit.tasks import start_task
from ui.market.units import Units

FRAME_MS = 80
JUMP_FRAME_MS = 400
"""Painting would slow a jump."""


@dataclass
class Changes:
    """What is new since the panels last heard."""

    reset: bool = False
    """A day or the desk has begun, so what the panels hold is void."""
    symbols: set[str] = field(default_factory=set)
    orders: dict[int, AnyOrderEvent] = field(default_factory=dict)
    trades: dict[int, Trade] = field(default_factory=dict)
    adverts: dict[int, Advert] = field(default_factory=dict)
    alerts: list[Alert] = field(default_factory=list)
    news: bool = False
    limits: bool = False
    suspensions: bool = False
    """A member has been suspended or reinstated."""


class MarketView(QObject):
    changed = Signal(Changes)
    symbol_changed = Signal()
    """Another instrument is in front."""
    symbol_forced = Signal()
    """It was the market, and not the user, that has just brought another to the front."""

    @classmethod
    async def open(cls, desk: Desk) -> Self:
        early: list[Update] = []
        view: Self | None = None
        snapshot = await desk.open(lambda update: (view.follow if view else early.append)(update))
        view = cls(desk, snapshot)
        for update in early:
            view.follow(update)
        return view

    def __init__(self, desk: Desk, snapshot: DeskSnapshot) -> None:
        super().__init__()
        self.desk = desk
        self.firms, self.profile, self.suspended = (
            snapshot.firms,
            snapshot.profile,
            set(snapshot.suspended),
        )
        self.clock, self.health = snapshot.clock, snapshot.health
        self.listings = {listing.symbol: listing for listing in snapshot.listings}
        self.units = Units(snapshot.profile, snapshot.listings)
        self.limits = {limit.firm: limit for limit in snapshot.limits}
        self.instructor_settings, self.clock_owner = (
            snapshot.instructor_settings,
            snapshot.clock_owner,
        )
        self.news: list[Announced] = []
        self.symbol = ""
        self.tape: list[TapeEvent] = []
        """Today's, for the instrument in front. It only grows, or else is a new list."""
        self._tracked: dict[int, Order] = {}
        self._tape_lengths = snapshot.tape_lengths
        self._changes = Changes(reset=True, symbols=set(self.listings))
        self._timer = QTimer(self, interval=FRAME_MS, singleShot=True)
        self._timer.timeout.connect(self.flush)
        for event in snapshot.today:
            self._apply_event(event)
        self.select_symbol(next(iter(self.listings)))

    @property
    def listing(self) -> Listing:
        return self.listings[self.symbol]

    def copy_listings(self, symbols: set[str]) -> list[Listing]:
        """Copies, in the listed order, for a table to compare with the next ones."""
        return [copy(listing) for symbol, listing in self.listings.items() if symbol in symbols]

    def track(self, order: Order) -> Order:
        """An order from a table as it stands now. From here on the view keeps up with it."""
        unseen = self._changes.orders.get(order.id)
        return self._tracked.setdefault(order.id, unseen.order if unseen else order)

    def select_symbol(self, symbol: str) -> None:
        if symbol == self.symbol or symbol not in self.listings:
            return
        self.symbol, self.tape = symbol, []
        live = self.tape

        def join(earlier: list[TapeEvent]) -> None:
            if self.tape is live:
                self.tape = earlier + live
                self.flush()

        start_task(self, self._read_tape(symbol, self._tape_lengths.get(symbol, 0)), join)
        self.symbol_changed.emit()

    def follow(self, update: Update) -> None:
        self.clock, self.health = update.clock, update.health
        self.limits |= {limit.firm: limit for limit in update.limits}
        self._changes.limits |= bool(update.limits)
        for event in update.events:
            self._apply_event(event)
        if not self._timer.isActive():
            self._timer.start(JUMP_FRAME_MS if update.clock.jump else FRAME_MS)

    def flush(self) -> None:
        changes, self._changes = self._changes, Changes()
        self.changed.emit(changes)

    def close(self) -> None:
        self.desk.close()
        self._timer.stop()

    async def _read_tape(self, symbol: str, length: int) -> list[TapeEvent]:
        tape: list[TapeEvent] = []
        while len(tape) < length and (page := await self.desk.tape(symbol, len(tape), length)):
            tape += page
        return tape

    def _apply_event(self, event: Event) -> None:
        match event:
            case OrderEvent(order=order):
                self._changes.orders[order.id] = event
                if order.id in self._tracked:
                    self._tracked[order.id] = order
            case MarketData(symbol=symbol):
                self.listings[symbol].apply(event)
                self._changes.symbols.add(symbol)
                if isinstance(event, TapeEvent):
                    self._add_to_tape(event)
            case TradeEvent(trade=trade):
                self._changes.trades[trade.id] = trade
            case Advertised(advert=advert):
                self._changes.adverts[advert.id] = advert
            case InstructorSettingsChanged():
                self.instructor_settings = event.instructor_settings
                self._force_symbol(event.paused_by)
            case ParticipantSuspensionChanged():
                if event.suspended:
                    self.suspended.add(event.who)
                else:
                    self.suspended.discard(event.who)
                self._changes.suspensions = True
            case Admitted(member=member):
                self.firms[member.firm] = member.name
            case Announced():
                self.news = [*self.news[1 - MAX_NEWS :], event]
                self._changes.news = True
            case DayStarted():
                self.tape = []
                self.news = []
                self._tape_lengths = {}
                self._changes = Changes(reset=True)

    def _add_to_tape(self, event: TapeEvent) -> None:
        self._tape_lengths[event.symbol] = self._tape_lengths.get(event.symbol, 0) + 1
        if event.symbol == self.symbol:
            self.tape.append(event)

    def _force_symbol(self, symbol: str) -> None:
        """Select the instrument that has paused the market, if one has."""
        previous = self.symbol
        self.select_symbol(symbol)
        if self.symbol != previous:
            self.symbol_forced.emit()


class TapeReader:
    """One panel's place in the view's tape."""

    def __init__(self, view: MarketView) -> None:
        self._view = view
        self._tape: list[TapeEvent] | None = None
        self._read = 0

    def read(self) -> tuple[bool, list[TapeEvent]]:
        """Whether this is another tape than last time, and the events not yet read."""
        tape = self._view.tape
        reset = tape is not self._tape
        unread = tape[0 if reset else self._read :]
        self._tape, self._read = tape, len(tape)
        return reset, unread
