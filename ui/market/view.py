"""One desk's copy of the market, which all the desk's panels read.

`MarketView` starts from a snapshot, and applies each update from the venue as it arrives. It
gathers what the updates touched in a `Changes`, and emits that at most once a frame, so that a busy
market does not repaint the panels for every event.
"""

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
    PrintRevised,
    StatisticsChanged,
    TradeEvent,
)
from engine.model.indices import Indices
from engine.model.listing import Listing
from engine.model.orders import Order
from engine.model.trades.advert import Advert
from engine.model.trades.trade import Trade
from gateways.api.alerts import Alert
from gateways.api.desk import Desk, DeskSnapshot, Update
from gateways.api.history import MAX_NEWS, TapeEvent
from ui.market.selection import Selection
from ui.market.units import Units

FRAME_MS = 80
JUMP_FRAME_MS = 400
"""The length of a frame while the clock jumps ahead, since painting would slow the jump."""


@dataclass
class Changes:
    """What has changed since the view last emitted `changed`."""

    reset: bool = False
    """Whether the desk has just opened or a new day has begun, so that panels must start afresh."""
    symbols: set[str] = field(default_factory=set)
    orders: dict[int, AnyOrderEvent] = field(default_factory=dict)
    trades: dict[int, Trade] = field(default_factory=dict)
    adverts: dict[int, Advert] = field(default_factory=dict)
    alerts: list[Alert] = field(default_factory=list)
    news: bool = False
    revised: bool = False
    """Whether a published trade has been corrected or cancelled."""
    limits: bool = False
    suspensions: bool = False
    """Whether a member has been suspended or reinstated."""


class MarketView(QObject):
    changed = Signal(Changes)
    followed = Signal(Update)
    """An update has been applied. What happened before the desk opened is never signalled."""
    symbol_changed = Signal()
    """Another instrument has been selected."""
    symbol_forced = Signal()
    """The market, and not the user, has just selected another instrument."""
    closed = Signal()
    """The desk has closed, as it does at a rewind or a change of market."""

    @classmethod
    async def open(cls, desk: Desk) -> Self:
        """Subscribe to a desk, and return its view. Updates that overtake the snapshot are kept."""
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
        self.firms = snapshot.firms
        self.profile = snapshot.profile
        self.suspended = set(snapshot.suspended)
        self.clock = snapshot.clock
        self.health = snapshot.health
        self.listings = {listing.symbol: listing for listing in snapshot.listings}
        self.indices = Indices(snapshot.profile, snapshot.listings)
        self.units = Units(snapshot.profile, snapshot.listings)
        self.limits = {limit.firm: limit for limit in snapshot.limits}
        self.instructor_settings = snapshot.instructor_settings
        self.clock_owner = snapshot.clock_owner
        self.news: list[Announced] = []
        self._selections: list[Selection] = []
        self.selection = self._add_selection()
        """The instrument that most panels show and act on."""
        self.selection.changed.connect(self.symbol_changed)
        self._tracked: dict[int, Order] = {}
        self._tape_lengths = snapshot.tape_lengths
        self._changes = Changes(reset=True, symbols=set(self.listings))
        self._timer = QTimer(self, interval=FRAME_MS, singleShot=True)
        self._timer.timeout.connect(self.flush)
        for event in snapshot.today:
            self._apply_event(event)
        self.select_symbol(next(iter(self.listings)))

    @property
    def symbol(self) -> str:
        return self.selection.symbol

    @property
    def listing(self) -> Listing:
        """The selected instrument."""
        return self.selection.listing

    def copy_listings(self, symbols: set[str]) -> list[Listing]:
        """Return copies of some listings in the market's order, so that a table can see changes."""
        return [copy(listing) for symbol, listing in self.listings.items() if symbol in symbols]

    def track(self, order: Order) -> Order:
        """Return an order's present state, given a copy from a table, and keep it up to date."""
        unseen = self._changes.orders.get(order.id)
        return self._tracked.setdefault(order.id, unseen.order if unseen else order)

    def select_symbol(self, symbol: str) -> None:
        self.selection.select(symbol)

    def pin(self, symbol: str) -> Selection:
        """Return a selection that is independent of the shared one, and lasts as long as the view.

        It starts on the shared selection's instrument if `symbol` is unknown.
        """
        selection = self._add_selection()
        selection.select(symbol if symbol in self.listings else self.symbol)
        return selection

    def follow(self, update: Update) -> None:
        self.clock = update.clock
        self.health = update.health
        self.limits |= {limit.firm: limit for limit in update.limits}
        self._changes.limits |= bool(update.limits)
        for event in update.events:
            self._apply_event(event)
        self.followed.emit(update)
        if not self._timer.isActive():
            self._timer.start(JUMP_FRAME_MS if update.clock.jump else FRAME_MS)

    def flush(self) -> None:
        """Emit the gathered changes now, without waiting for the next frame."""
        changes = self._changes
        self._changes = Changes()
        self.changed.emit(changes)

    def close(self) -> None:
        self.desk.close()
        self._timer.stop()
        self.closed.emit()

    def _add_selection(self) -> Selection:
        selection = Selection(
            self.listings, lambda symbol: self._read_tape(symbol, self._tape_lengths.get(symbol, 0))
        )
        selection.tape_loaded.connect(self.flush)
        self._selections.append(selection)
        return selection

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
                    self._changes.revised |= isinstance(event, PrintRevised)
                elif isinstance(event, StatisticsChanged):
                    self.indices.update(symbol, event.statistics)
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
                for selection in self._selections:
                    selection.tape = []
                self.news = []
                self._tape_lengths = {}
                self._changes = Changes(reset=True)

    def _add_to_tape(self, event: TapeEvent) -> None:
        self._tape_lengths[event.symbol] = self._tape_lengths.get(event.symbol, 0) + 1
        for selection in self._selections:
            if selection.symbol == event.symbol:
                selection.tape.append(event)

    def _force_symbol(self, symbol: str) -> None:
        """Select the instrument that has paused the market, if one has."""
        previous = self.symbol
        self.select_symbol(symbol)
        if self.symbol != previous:
            self.symbol_forced.emit()


class TapeReader:
    """Keeps track of how much of a selection's tape one panel has read."""

    def __init__(self, selection: Selection) -> None:
        self._selection = selection
        self._tape: list[TapeEvent] | None = None
        self._read = 0

    def read(self) -> tuple[bool, list[TapeEvent]]:
        """Return whether the tape has been replaced since the last call, and the unread events."""
        tape = self._selection.tape
        reset = tape is not self._tape
        unread = tape[0 if reset else self._read :]
        self._tape = tape
        self._read = len(tape)
        return reset, unread
