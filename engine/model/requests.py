"""The commands that members send: orders, trade reports and advertisements."""

from datetime import date

from engine.model.base_command import BaseCommand
from engine.model.firms import Owner
from engine.model.orders import Capacity, OrderType, Peg, Side, TimeInForce
from engine.model.prices import Price
from engine.model.refusals import Refusal
from engine.model.times import Instant
from engine.model.trades.trade import TradeType
from engine.model.value import Value


class Request(BaseCommand, kw_only=True):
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
