"""The commands that members send: orders, parent orders, trade reports and advertisements."""

from datetime import date

from engine.model.base_command import BaseCommand
from engine.model.firms import Owner
from engine.model.orders import Capacity, OrderType, Peg, Side, TimeInForce
from engine.model.parents import Benchmark, Tactic
from engine.model.prices import Price
from engine.model.refusals import Refusal
from engine.model.times import Instant
from engine.model.trades.trade import TradeType
from engine.model.value import Value


class Request(BaseCommand, kw_only=True):
    """The base of every command that a member sends."""

    owner: Owner
    symbol: str
    client_id: str = ""
    secondary_id: str = ""
    fault: Refusal | None = None
    """The refusal to give if the gateway could not translate one of the message's fields."""
    by_operations: bool = False
    """Whether Market Operations sent the request for the member. Only `OnBehalf` sets this."""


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
    parent: int = 0
    """The ID of a parent order to work. The child takes that parent's account and capacity."""


class Leg(Value):
    """One side of a cross or of a reported trade."""

    account: str
    capacity: Capacity = Capacity.PRINCIPAL
    client_id: str = ""
    secondary_id: str = ""
    trader: tuple[str, str] | None = None
    """The leg's trader group and trader, if they differ from the sender's. The firm is the same."""

    def owner(self, sender: Owner) -> Owner:
        return Owner(sender.firm, *self.trader, sender.login) if self.trader else sender


class CrossOrder(Request, kw_only=True):
    """A trade that one firm has agreed between two accounts.

    `client_id` identifies the cross as a whole, and each leg has a client ID of its own.
    """

    size: int
    price: Price
    buy: Leg
    sell: Leg


class MassCancel(Request, kw_only=True):
    """Cancels a firm's orders, narrowed by any of `symbol`, `segment` and `trader`."""

    segment: str = ""
    trader: tuple[str, str] | None = None
    """The trader group and the trader whose orders are to be cancelled."""


class Change(Request, kw_only=True):
    """The base of the requests that change a live order.

    The order is named by `order_id` or, if that is None, by its current client order ID.
    """

    order_id: int | None = None
    original_client_id: str = ""
    side: Side | None = None


class CancelOrder(Change, kw_only=True):
    pass


class AmendOrder(Change, kw_only=True):
    """Amends an order. A field that is None keeps its value.

    The type, time in force, peg and flags cannot change. If given, they must match the order's.
    """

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
    """Reports an off-book trade.

    If `counterparty` names another firm, the report is dual-sided and awaits that firm's answer.
    Otherwise it is single-sided, and `other` is its second leg.
    """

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
    """Accepts or declines the counterparty's trade report, or its request to cancel a trade."""

    trade_id: int
    accept: bool
    own: Leg = Leg("")


class RevokeTrade(Request, kw_only=True):
    """Asks to cancel a trade, or withdraws a report that has not been answered."""

    trade_id: int
    side: Side | None = None
    """The side that asks. None means every side of the trade that belongs to the firm."""


class Advertise(Request, kw_only=True):
    """Places an advertisement or, if `advert_id` is given, amends that advertisement."""

    side: Side
    size: int
    price: Price
    tif: TimeInForce = TimeInForce.DAY
    advert_id: int | None = None


class WithdrawAdvert(Request, kw_only=True):
    advert_id: int


class NewParent(Request, kw_only=True):
    side: Side
    size: int
    account: str
    limit: Price | None = None
    until: Instant | None = None
    """The end time. None means the latest that suits the tactic."""
    benchmark: Benchmark = Benchmark.VWAP
    tactic: Tactic = Tactic()
    instruction: str = ""
    """What the client asked for, in words."""


class ChangeParent(Request, kw_only=True):
    """Changes a parent order. A field that is None keeps its value.

    A tactic of `Algo.MANUAL` takes the parent over from its algorithm.
    """

    parent_id: int
    size: int | None = None
    limit: Price | None = None
    remove_limit: bool = False
    until: Instant | None = None
    benchmark: Benchmark | None = None
    tactic: Tactic | None = None
    paused: bool | None = None


class CancelParent(Request, kw_only=True):
    """Ends a parent order, and cancels its live children."""

    parent_id: int


ParentRequest = NewParent | ChangeParent | CancelParent
TradeRequest = ReportTrade | AnswerTrade | RevokeTrade
OnBehalfRequest = NewOrder | CrossOrder | AmendOrder | TradeRequest | Advertise | WithdrawAdvert
"""The requests that Market Operations may send on a member's behalf."""
MemberRequest = OnBehalfRequest | CancelOrder | MassCancel | ParentRequest
