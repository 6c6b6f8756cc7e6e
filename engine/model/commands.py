"""Everything that can change a market."""

from datetime import date
from typing import Literal

from engine.model.firms import Member, Owner, Participant
from engine.model.operations.feed_faults import FeedFaults, FeedName
from engine.model.operations.halt_reasons import DEFAULT_HALT_REASON
from engine.model.operations.logins import LoginStep, Switch
from engine.model.operations.markers import Marker
from engine.model.operations.news import News
from engine.model.operations.stage import Cue, PausePoint, Temper
from engine.model.orders import Capacity, OrderType, Peg, Side, TimeInForce
from engine.model.prices import Price
from engine.model.refusals import Refusal
from engine.model.sessions import Scope, Session
from engine.model.times import Instant
from engine.model.trades.caps import Caps
from engine.model.trades.trade import TradeType
from engine.model.value import Value

Statistic = Literal["open", "high", "low", "close"]


class Stamped(Value, tag=True, tag_field="kind", kw_only=True):
    at: Instant = 0
    """The venue sets this. Whatever falls due up to then happens before the command does."""


class Begin(Stamped, kw_only=True):
    """A market's first command."""

    seed: int


class Advance(Stamped, kw_only=True):
    """Nothing but the passing of time."""


class Disconnect(Stamped, kw_only=True):
    """A login that asked for its orders to go with its connection has lost it."""

    firm: str
    login: str


class Request(Stamped, kw_only=True):
    """What a member sends."""

    owner: Owner
    symbol: str
    client_id: str = ""
    secondary_id: str = ""
    fault: Refusal | None = None
    """A field that the gateway could not put into the engine's terms. It is refused with this."""
    by_operations: bool = False
    """Only `OnBehalf` sets this."""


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
    secondary_id: str = ""
    trader: tuple[str, str] | None = None
    """A trader group and a trader of the same firm, if not the request's own."""

    def owner(self, sender: Owner) -> Owner:
        return Owner(sender.firm, *self.trader, sender.login) if self.trader else sender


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


class ReportTrade(Request, kw_only=True):
    """With no other firm as its counterparty it is single-sided, and `other` is the second leg."""

    type: TradeType
    side: Side
    size: int
    price: Price
    own: Leg
    counterparty: str = ""
    other: Leg | None = None
    agreed_at: Instant | None = None
    free_of_payment: bool = False


class AnswerTrade(Request, kw_only=True):
    """To the other side's report, or to its request for a cancellation."""

    trade_id: int
    accept: bool
    own: Leg = Leg("")


class RevokeTrade(Request, kw_only=True):
    """Asks to cancel a trade, or withdraws a report. With no side it is for all of the firm's."""

    trade_id: int
    side: Side | None = None


class Advertise(Request, kw_only=True):
    """With an ID, it amends that advertisement."""

    side: Side
    size: int
    price: Price
    tif: TimeInForce = TimeInForce.DAY
    advert_id: int | None = None


class WithdrawAdvert(Request, kw_only=True):
    advert_id: int


TradeRequest = ReportTrade | AnswerTrade | RevokeTrade
OnBehalfRequest = NewOrder | CrossOrder | AmendOrder | TradeRequest | Advertise | WithdrawAdvert
MemberRequest = OnBehalfRequest | CancelOrder | MassCancel


class Signed(Stamped, kw_only=True):
    """What Market Operations does. With an author, it goes into the audit trail."""

    author: str = ""
    note: str = ""
    fault: Refusal | None = None
    """What the gateways have against it. It is refused with this."""


class Scoped(Signed, kw_only=True):
    scope: Scope
    name: str


class HaltTrading(Scoped, kw_only=True):
    reason: int = DEFAULT_HALT_REASON
    session: Session = Session.HALT
    """Or a pause, or a halt and close."""


class ResumeTrading(Scoped, kw_only=True):
    skip_call: bool = False


class Suspend(Scoped, kw_only=True):
    reason: int = DEFAULT_HALT_REASON


class Reinstate(Scoped, kw_only=True):
    skip_call: bool = False


class HaltReporting(Scoped, kw_only=True):
    reason: int = DEFAULT_HALT_REASON


class ResumeReporting(Scoped, kw_only=True):
    pass


class MoveSessionEnd(Scoped, kw_only=True):
    seconds: int
    """Negative to shorten."""
    close: bool = False
    """It is the day's last continuous trading that is meant, and not the present session."""


class CancelRange(Scoped, kw_only=True):
    """Every live trade within these times and prices, ends included."""

    since: Instant
    until: Instant
    low: Price | None = None
    high: Price | None = None


class CancelTrades(Signed, kw_only=True):
    ids: tuple[int, ...]


class CorrectTrade(Signed, kw_only=True):
    trade_id: int
    price: Price | None = None
    size: int | None = None


class AmendStatistic(Signed, kw_only=True):
    symbol: str
    statistic: Statistic
    price: Price


class OnBehalf(Signed, kw_only=True):
    request: OnBehalfRequest


class RemoveOrders(Signed, kw_only=True):
    ids: tuple[int, ...]


class RemoveAll(Signed, kw_only=True):
    """A member's orders, or a scope's, or those in both."""

    who: Participant | None = None
    scope: Scope | None = None
    name: str = ""


class Admit(Signed, kw_only=True):
    member: Member


class SuspendMember(Signed, kw_only=True):
    who: Participant


class ReinstateMember(Signed, kw_only=True):
    who: Participant


class SetTradingLimit(Signed, kw_only=True):
    firm: str
    limit: int | None
    opening: int | None = None
    """If it is to change."""


class SetCaps(Signed, kw_only=True):
    firm: str
    caps: Caps


class ManageLogin(Signed, kw_only=True):
    comp_id: str
    step: LoginStep
    switch: Switch | None = None


class SetFeedFaults(Signed, kw_only=True):
    faults: FeedFaults
    feeds: tuple[FeedName, ...]
    market: str | None = None
    """Or every market."""


class Announce(Signed, kw_only=True):
    news: News


class SetMarker(Signed, kw_only=True):
    symbol: str
    marker: Marker


class ClearMarker(Signed, kw_only=True):
    symbol: str
    code: str


class Direct(Signed, kw_only=True):
    cue: Cue


class SetStage(Signed, kw_only=True):
    """What is left as None stays as it is."""

    revealed: bool | None = None
    temper: Temper | None = None
    pause_at: PausePoint | None = None


class Branch(Signed, kw_only=True):
    """The market has been rewound. These are the last IDs that any branch has used."""

    last_order: int
    last_execution: int
    last_trade: int


Action = (
    HaltTrading
    | ResumeTrading
    | Suspend
    | Reinstate
    | HaltReporting
    | ResumeReporting
    | MoveSessionEnd
    | CancelRange
    | CancelTrades
    | CorrectTrade
    | AmendStatistic
    | OnBehalf
    | RemoveOrders
    | RemoveAll
    | Admit
    | SuspendMember
    | ReinstateMember
    | SetTradingLimit
    | SetCaps
    | ManageLogin
    | SetFeedFaults
    | Announce
    | SetMarker
    | ClearMarker
    | Direct
    | SetStage
    | Branch
)
Command = Begin | Advance | Disconnect | MemberRequest | Action
