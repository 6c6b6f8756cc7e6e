"""The bodies that enter, amend and cancel members' orders."""

from datetime import date
from typing import Any

from engine.model import actions, requests
from engine.model.ids import order_number
from engine.model.orders import Capacity, OrderType, Peg, Side, TimeInForce
from engine.state.state import State
from gateways.api.logins import Operation
from gateways.control.bodies import (
    ActionBody,
    Cents,
    MemberBody,
    Name,
    NotFoundError,
    ScopedBody,
    parse_optional_cents,
    parse_time,
    participant_named,
)
from gateways.control.parent_bodies import parent_named


class CancelOrderBody(ActionBody, tag="cancel_order", kw_only=True):
    order_id: str

    def operation(self, state: State) -> Operation:
        return actions.RemoveOrders(ids=(order_number(self.order_id),))


class MassCancelBody(ScopedBody, tag="mass_cancel", kw_only=True):
    firm: Name | None = None
    trader_group: Name = ""
    trader: Name = ""

    def operation(self, state: State) -> Operation:
        if (self.trader_group or self.trader) and not self.firm:
            raise ValueError("Give the firm of the trader or trader group.")
        who = (
            participant_named(state, self.firm, self.trader_group, self.trader)
            if self.firm
            else None
        )
        scope, name = self.optional_scope() or (None, "")
        return actions.RemoveAll(who=who, scope=scope, name=name)


class AmendOrderBody(ActionBody, tag="amend_order", kw_only=True):
    order_id: str
    size: int | None = None
    price: Cents | None = None
    stop_price: Cents | None = None
    min_size: int | None = None
    account: str | None = None
    expires_at: str | None = None
    expires_on: date | None = None

    def operation(self, state: State) -> Operation:
        order = state.orders.get(order_number(self.order_id))
        if order is None:
            raise NotFoundError(f"There is no open order {self.order_id[:20]}.")
        request = requests.AmendOrder(
            owner=order.owner, symbol=order.symbol, order_id=order.id, **_order_terms(self, state)
        )
        return actions.OnBehalf(request=request)


class EnterOrderBody(MemberBody, tag="enter_order", kw_only=True):
    symbol: str
    side: Side
    size: int
    price: Cents | None = None
    type: OrderType | None = None
    tif: TimeInForce = TimeInForce.DAY
    capacity: Capacity = Capacity.PRINCIPAL
    stop_price: Cents | None = None
    peg: Peg | None = None
    min_size: int | None = None
    account: str | None = None
    expires_at: str | None = None
    expires_on: date | None = None
    exclude_hidden: bool = False
    eod_opt_in: bool = False
    parent: str | None = None

    def operation(self, state: State) -> Operation:
        member = self.member(state)
        terms = _order_terms(self, state)
        terms["account"] = self.account or member.account
        request = requests.NewOrder(
            owner=member.owner(),
            symbol=self.symbol,
            side=self.side,
            type=self.type or (OrderType.MARKET if self.price is None else OrderType.LIMIT),
            tif=self.tif,
            capacity=self.capacity,
            peg=self.peg,
            exclude_hidden=self.exclude_hidden,
            eod_opt_in=self.eod_opt_in,
            parent=0 if self.parent is None else parent_named(state, self.parent).id,
            **terms,
        )
        return actions.OnBehalf(request=request)


def _order_terms(body: AmendOrderBody | EnterOrderBody, state: State) -> dict[str, Any]:
    """Parses the fields that a new order and an amendment share, as keyword arguments."""
    until = body.expires_at
    return {
        "size": body.size,
        "price": parse_optional_cents(body.price),
        "stop_price": parse_optional_cents(body.stop_price),
        "min_size": body.min_size,
        "account": body.account,
        "expires_at": None if until is None else parse_time("expires_at", until, state.now),
        "expires_on": body.expires_on,
    }
