"""Everything that can change a market."""

from datetime import date

from engine.book.orders import Capacity, OrderType, Peg, Side, TimeInForce
from engine.operations.news import News
from engine.prices import Price
from engine.reference.firms import Member, Owner
from engine.refusals import Refusal
from engine.sessions.session import Scope
from engine.times import Instant
from engine.value import Value

DEFAULT_HALT_REASON = 5


class Stamped(Value, tag=True, tag_field="kind", kw_only=True):
    at: Instant = 0
    """The venue sets this. Whatever falls due up to then happens before the command does."""


class Begin(Stamped, kw_only=True):
    """A market's first command."""

    seed: int


class Advance(Stamped, kw_only=True):
    """Nothing but the passing of time."""


class Request(Stamped, kw_only=True):
    """What a member sends."""

    owner: Owner
    symbol: str
    client_id: str = ""
    secondary_id: str = ""
    fault: Refusal | None = None
    """A field that the gateway could not put into the engine's terms. It is refused with this."""


class NewOrder(Request, kw_only=True):
    side: Side
    size: int
    account: str
    price: Price | None = None
    type: OrderType = OrderType.LIMIT
    tif: TimeInForce = TimeInForce.DAY
    capacity: Capacity = Capacity.PRINCIPAL
    stop_price: Price | None = None
    peg: Peg | None = None
    min_size: int | None = None
    expires_at: Instant | None = None
    expires_on: date | None = None
    exclude_hidden: bool = False
    eod_opt_in: bool = False


class Leg(Value):
    account: str
    capacity: Capacity = Capacity.PRINCIPAL
    client_id: str = ""


class CrossOrder(Request, kw_only=True):
    """A trade that one firm has agreed between two accounts. `client_id` is the cross's own."""

    size: int
    price: Price
    buy: Leg
    sell: Leg


class MassCancel(Request, kw_only=True):
    """The firm's orders, narrowed by whichever of `symbol`, `segment` and `trader` are given."""

    segment: str = ""
    trader: tuple[str, str] | None = None
    """A trader group, and a trader in it."""


class Change(Request, kw_only=True):
    """Names a live order by its ID or, failing that, by the client ID that it now has."""

    order_id: int | None = None
    original_client_id: str = ""
    side: Side | None = None


class CancelOrder(Change, kw_only=True):
    pass


class AmendOrder(Change, kw_only=True):
    """A field left as None keeps its value. The type, time in force, peg and flags must match."""

    size: int | None = None
    price: Price | None = None
    account: str | None = None
    type: OrderType | None = None
    tif: TimeInForce | None = None
    stop_price: Price | None = None
    peg: Peg | None = None
    min_size: int | None = None
    expires_at: Instant | None = None
    expires_on: date | None = None
    exclude_hidden: bool | None = None
    eod_opt_in: bool | None = None


class HaltTrading(Stamped, kw_only=True):
    scope: Scope
    name: str
    reason: int = DEFAULT_HALT_REASON


class ResumeTrading(Stamped, kw_only=True):
    scope: Scope
    name: str


class RemoveOrder(Stamped, kw_only=True):
    """A cancellation by Market Operations."""

    order_id: int


class Announce(Stamped, kw_only=True):
    news: News


class Admit(Stamped, kw_only=True):
    member: Member


Action = HaltTrading | ResumeTrading | RemoveOrder | Announce
MemberRequest = NewOrder | CrossOrder | AmendOrder | CancelOrder | MassCancel
Command = Begin | Advance | MemberRequest | Admit | Action
