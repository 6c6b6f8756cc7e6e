"""`Desk`: all that the workstation knows of a venue. Everything that crosses it is serialisable."""

from collections.abc import Callable
from typing import Protocol

from msgspec import field

from engine.model.descriptions.effects import Effect
from engine.model.events import Audited, Event
from engine.model.firms import Member, Participant
from engine.model.listing import Listing
from engine.model.operations.feed_faults import FeedFaults, FeedName
from engine.model.operations.instructor import InstructorSettings
from engine.model.orders import Order
from engine.model.preview import Preview, Previewable
from engine.model.reference.profile import Profile
from engine.model.requests import MemberRequest
from engine.model.times import Instant
from engine.model.trades.limits import TradingLimit
from engine.model.trades.positions import Position
from engine.model.trades.trade import Trade
from engine.model.value import Value
from gateways.api.alerts import Alert
from gateways.api.clock import Bookmark, ClockState
from gateways.api.errors import UserError
from gateways.api.history import TapeEvent
from gateways.api.logins import LoginView, Operation
from gateways.api.why import Answer, Depth, Question
from gateways.api.wiretap import WireMessage

PAGE_SIZE = 5_000
INSTRUCTOR = "The instructor"


class UnansweredError(UserError):
    """A query of a desk on another computer got no answer. Its `EndpointHealth` shows why."""


class EndpointHealth(Value):
    """The health of one endpoint."""

    name: str
    summary: str
    healthy: bool
    detail: str


class Endpoint(Value):
    name: str
    comp_id: str
    address: str
    state: str
    rate_in: int
    rate_out: int
    last_refusal: str | None
    taps: tuple[str, ...]
    """Whose lines in the wire view are its own."""
    next_number: int | None = None
    feed: tuple[str, FeedName, FeedFaults] | None = None
    """If it is a real-time feed: its market, which it is, and what is set to go wrong."""


class DeskSnapshot(Value):
    """The market at the moment that a desk opened. Numbered updates follow, from 1."""

    firms: dict[str, str]
    profile: Profile
    listings: list[Listing]
    tape_lengths: dict[str, int]
    today: list[Event]
    """News, advertisements and, for a trader, the latest event of each of the firm's orders."""
    clock: ClockState
    health: tuple[EndpointHealth, ...]
    suspended: list[Participant] = field(default_factory=list)
    # For a trader.
    member: Member | None = None
    positions: dict[str, Position] = field(default_factory=dict)
    trades: list[Trade] = field(default_factory=list)
    # For Market Operations.
    members: list[Member] = field(default_factory=list)
    alerts: list[Alert] = field(default_factory=list)
    limits: list[TradingLimit] = field(default_factory=list)
    instructor_settings: InstructorSettings = InstructorSettings()
    clock_owner: str = ""
    """Who alone may move the clock, if it is not this desk."""


class Update(Value):
    number: int
    events: list[Event]
    clock: ClockState
    health: tuple[EndpointHealth, ...]
    alerts: list[Alert]
    limits: list[TradingLimit]
    """Those that have changed, of the ones that this desk may see."""


class Reply(Value):
    """It comes after the update that holds the request's events."""

    problem: str | None = None
    """Why nothing was done."""
    effect: Effect = Effect()
    password: str = ""


class Connections(Protocol):
    """What a client's developer needs to see."""

    async def endpoints(self) -> list[Endpoint]: ...

    async def wire(self, names: tuple[str, ...], after: int) -> list[WireMessage]:
        """The newest messages of these logins or, with none named, of all."""

    async def kit(self, comp_id: str, folder: str) -> dict[str, str]:
        """The text of each file that a client needs, were they saved in this folder."""


class Rewinder(Protocol):
    """Each change returns what went wrong, if anything."""

    async def rewind(self, to: Instant | str) -> str | None:
        """To a minute of today, or to a bookmark. The window is given new desks."""

    async def bookmark(self, name: str) -> str | None: ...

    async def forget(self, bookmark: str) -> str | None: ...

    async def bookmarks(self) -> list[Bookmark]: ...


class Desk(Protocol):
    async def open(self, listener: Callable[[Update], None]) -> DeskSnapshot: ...

    def close(self) -> None: ...

    async def tape(self, symbol: str, start: int, stop: int) -> list[TapeEvent]:
        """Part of today's tape, up to a `PAGE_SIZE` of it."""

    async def retime(self, speed: float | None = None, target: Instant | None = None) -> Reply:
        """Change the clock's speed, or jump. The reply comes when the jump ends."""

    async def cancel_jump(self) -> None: ...

    async def why(self, question: Question) -> Answer: ...

    async def ladder(self, symbol: str) -> Depth | None:
        """None while this desk may not see depth."""


class TradingDesk(Desk, Protocol):
    """It is bound to one trader, whatever owner a request names."""

    async def send(self, request: MemberRequest) -> Reply: ...

    async def preview(self, request: Previewable) -> Preview: ...


class ControlDesk(Desk, Protocol):
    """Market Operations', which hears every event."""

    @property
    def connections(self) -> Connections: ...

    async def act(self, operation: Operation, *, dry_run: bool = False) -> Reply: ...

    async def depth(self, symbol: str) -> list[Order]:
        """Up to a `PAGE_SIZE` of each side and each unseen place."""

    async def find_orders(self, text: str) -> list[Order]:
        """The newest of today's that a `Search` finds."""

    async def find_trades(self, text: str) -> list[Trade]: ...

    async def trades(self, ids: tuple[int, ...]) -> list[Trade]: ...

    async def audit(self) -> list[Audited]:
        """The last `PAGE_SIZE` of the trail."""

    async def logins(self) -> list[LoginView]: ...
