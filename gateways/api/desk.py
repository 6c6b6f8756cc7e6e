"""The `Desk` protocols, which are all that the workstation knows of a venue.

A window opens a desk, gets a `DeskSnapshot`, and then follows the market through `Update`s. Every
argument and result is serialisable, so a desk works the same over a class's network.
"""

from collections.abc import Callable
from datetime import date
from typing import Protocol

from msgspec import field

from engine.model.descriptions.effects import Effect
from engine.model.events import Audited, Event
from engine.model.firms import Member, Participant
from engine.model.listing import Listing
from engine.model.operations.feed_faults import FeedFaults, FeedName
from engine.model.operations.instructor import InstructorSettings
from engine.model.orders import Order
from engine.model.parents import Parent
from engine.model.preview import Preview, Previewable
from engine.model.reference.profile import Profile
from engine.model.requests import MemberRequest, NewParent
from engine.model.times import Instant
from engine.model.trades.accounts import AccountPosition, HouseAccounts
from engine.model.trades.limits import TradingLimit
from engine.model.trades.positions import Position
from engine.model.trades.trade import Trade
from engine.model.value import Value
from gateways.api.alerts import Alert
from gateways.api.bars import MAX_BARS, Bar, Interval
from gateways.api.clock import Bookmark, ClockState
from gateways.api.costs import Costs, Review
from gateways.api.earlier_days import EarlierDay
from gateways.api.erroneous import ErroneousQuery, ErroneousTrades
from gateways.api.errors import UserError
from gateways.api.history import TapeEvent
from gateways.api.incidents import Handover, Incident, IncidentQuery
from gateways.api.logins import LoginView, Operation
from gateways.api.member_activity import MemberActivity
from gateways.api.replay import ReplayDesk
from gateways.api.why import Answer, Depth, Question
from gateways.api.wiretap import WireMessage

PAGE_SIZE = 5_000
INSTRUCTOR = "The instructor"


class UnansweredError(UserError):
    """A desk could not answer a query, as when it is on a computer that cannot be reached."""


class EndpointHealth(Value):
    """Whether one of the venue's endpoints is working, with a short and a long description."""

    name: str
    summary: str
    healthy: bool
    detail: str


class Endpoint(Value):
    """A listener or a feed of the venue, as the Connections desk lists it."""

    name: str
    comp_id: str
    address: str
    state: str
    rate_in: int
    rate_out: int
    last_refusal: str | None
    taps: tuple[str, ...]
    """The names under which the wiretap records this endpoint's messages."""
    next_number: int | None = None
    feed: tuple[str, FeedName, FeedFaults] | None = None
    """For a real-time feed: its market, whether it is feed A or B, and its injected faults."""


class DeskSnapshot(Value):
    """The market at the moment that a desk opened. The updates that follow are numbered from 1."""

    firms: dict[str, str]
    profile: Profile
    listings: list[Listing]
    tape_lengths: dict[str, int]
    today: list[Event]
    """News, advertisements and, for a trader, the latest event of each of the firm's orders."""
    clock: ClockState
    health: tuple[EndpointHealth, ...]
    suspended: list[Participant] = field(default_factory=list)
    # Only a trader's desk fills the next three fields.
    member: Member | None = None
    positions: dict[str, Position] = field(default_factory=dict)
    trades: list[Trade] = field(default_factory=list)
    # Only Market Operations' desk fills the next two fields.
    members: list[Member] = field(default_factory=list)
    alerts: list[Alert] = field(default_factory=list)
    limits: list[TradingLimit] = field(default_factory=list)
    instructor_settings: InstructorSettings = InstructorSettings()
    clock_owner: str = ""
    """Who alone may move the clock, or empty if this desk may."""
    parents: list[Parent] = field(default_factory=list)
    """For a trader, the firm's parent orders of today, oldest first."""
    house_accounts: HouseAccounts | None = None
    opening_positions: list[AccountPosition] = field(default_factory=list)
    """For a trader, the firm's positions by account before today's `trades`."""


class Update(Value):
    """What changed in one turn of the venue, as far as this desk may see."""

    number: int
    events: list[Event]
    clock: ClockState
    health: tuple[EndpointHealth, ...]
    alerts: list[Alert]
    limits: list[TradingLimit]
    """The trading limits that have changed since the last update."""
    dropped_alerts: list[int] = field(default_factory=list)
    """The IDs of the alerts that have left. `alerts` has those that are new or have changed."""


class Reply(Value):
    """The result of a request. It arrives after the update that holds the request's events."""

    problem: str | None = None
    """Why the request was not carried out, or None if it was."""
    effect: Effect = Effect()
    password: str = ""


class Connections(Protocol):
    """The venue's endpoints and their traffic, for someone who is developing a client."""

    async def endpoints(self) -> list[Endpoint]: ...

    async def wire(self, names: tuple[str, ...], after: int) -> list[WireMessage]:
        """Returns the newest messages numbered above `after`, of the named logins or of all."""

    async def kit(self, comp_id: str, folder: str) -> dict[str, str]:
        """Returns the name and text of each file that a login's client needs in `folder`."""


class Rewinder(Protocol):
    """Rewinding and bookmarks. Each change returns an error message, or None if it succeeded."""

    async def rewind(self, to: Instant | str) -> str | None:
        """Rewinds to a minute of today or to a named bookmark, and gives the window new desks."""

    async def bookmark(self, name: str) -> str | None: ...

    async def forget(self, bookmark: str) -> str | None: ...

    async def bookmarks(self) -> list[Bookmark]: ...


class Desk(Protocol):
    """What the desks of every role can do."""

    async def open(self, listener: Callable[[Update], None]) -> DeskSnapshot:
        """Returns the market as it is now, and sends each later update to `listener`."""

    def close(self) -> None: ...

    async def tape(self, symbol: str, start: int, stop: int) -> list[TapeEvent]:
        """Returns a slice of an instrument's tape for today, of at most `PAGE_SIZE` events."""

    async def bars(
        self,
        name: str,
        interval: Interval,
        since: Instant | None = None,
        until: Instant | None = None,
        limit: int = MAX_BARS,
    ) -> list[Bar]:
        """Returns the latest `limit` bars that start from `since` to `until`, oldest first.

        `name` is a symbol or an index's name, and any other name has no bars. The limit is at most
        `MAX_BARS`. Raises UnansweredError if the bars cannot be read.
        """

    async def retime(self, speed: float | None = None, target: Instant | None = None) -> Reply:
        """Changes the clock's speed, or jumps to `target`. The reply comes when the jump ends."""

    async def cancel_jump(self) -> None: ...

    async def why(self, question: Question) -> Answer: ...

    async def ladder(self, symbol: str) -> Depth | None:
        """Returns the visible book by price level, or None while this desk may not see depth."""

    async def review(self, parent_id: int) -> Review | None:
        """Returns the review of a parent order of any day, or None if this desk may see none.

        Raises UnansweredError if the review cannot be read.
        """

    async def earlier_days(self) -> list[date]:
        """Returns the market's finished days, oldest first."""

    async def look_up(self, day: date, text: str) -> EarlierDay:
        """Returns the rows of a finished day that match `text`, which is read as a `Search`."""


class TradingDesk(Desk, Protocol):
    """A trader's desk. Every request is sent as that trader's, whatever owner it names."""

    async def send(self, request: MemberRequest) -> Reply: ...

    async def preview(self, request: Previewable) -> Preview: ...

    async def costs(self) -> list[Costs]:
        """Returns the costs so far of the firm's parent orders of today."""

    async def client_order(self, attempt: int) -> NewParent | str:
        """Returns a client order that suits the market now, or the reason why there is none.

        Nothing is entered. Another `attempt` gives another order.
        """


class ControlDesk(Desk, ReplayDesk, Protocol):
    """Market Operations' desk, which receives every event."""

    @property
    def connections(self) -> Connections: ...

    async def act(self, operation: Operation, *, dry_run: bool = False) -> Reply:
        """Carries out an operation, or with `dry_run` only reports what it would do."""

    async def depth(self, symbol: str) -> list[Order]:
        """Returns the bids, offers and each kind of unseen order, at most `PAGE_SIZE` of each."""

    async def find_orders(self, text: str) -> list[Order]:
        """Returns the newest of today's orders that match `text`, which is read as a `Search`."""

    async def find_trades(self, text: str) -> list[Trade]: ...

    async def trades(self, ids: tuple[int, ...]) -> list[Trade]: ...

    async def audit(self) -> list[Audited]:
        """Returns the last `PAGE_SIZE` entries of the audit trail."""

    async def logins(self) -> list[LoginView]: ...

    async def erroneous_trades(self, query: ErroneousQuery) -> ErroneousTrades:
        """Reviews an instrument's trades of today against a reference price.

        Raises UnansweredError, with a sentence for the user, if the query makes no sense.
        """

    async def member_activity(self, symbol: str, minutes: int | None) -> MemberActivity:
        """Returns each firm's figures for the last `minutes`, or for today if that is None.

        An empty symbol means the whole market. Raises UnansweredError for one that is not listed.
        """

    async def incident(self, query: IncidentQuery) -> Incident:
        """Returns what an incident's report tells. Raises UnansweredError if it cannot."""

    async def handover(self) -> Handover: ...
