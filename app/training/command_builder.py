"""Turns an action in a lesson file into commands for the engine."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import msgspec
from msgspec.structs import replace

from app.training.formulas import Evaluator, value_text
from app.training.lesson import YOU, Formula, LessonAction
from app.training.search_result import SearchResult
from engine.model import actions, requests
from engine.model.commands import Command
from engine.model.firms import Member
from engine.model.ids import order_number, trade_number
from engine.model.operations.alert_reviews import AlertStatus
from engine.model.orders import Order, OrderType, Side, TimeInForce
from engine.model.parents import Algo
from engine.model.prices import CENT, Price
from engine.model.times import DAY, MINUTE, SECOND, Instant
from engine.state.state import State
from gateways.api.logins import LoginChange
from gateways.control.actions import AnyActionBody
from gateways.control.parent_bodies import NewParentBody

_ORDER_TYPES = {
    (False, False): OrderType.MARKET,
    (True, False): OrderType.LIMIT,
    (False, True): OrderType.STOP,
    (True, True): OrderType.STOP_LIMIT,
}
"""An order's type, by whether it has a limit price and whether it has a stop price."""


class Actor(NamedTuple):
    """Whom a file means by "you", and which instrument it means where it names none."""

    member: Member
    symbol: str


class CommandBuilder:
    """Builds the commands of one action.

    A fault in the action raises ValueError, with its cause.
    """

    def __init__(
        self,
        state: State,
        now: Instant,
        evaluator: Evaluator,
        action: LessonAction,
        actor: Actor,
        by_learner: bool,
    ) -> None:
        """With `by_learner`, the learner's firm acts, unless the action has `by`."""
        self._state = state
        self._now = now
        self._evaluator = evaluator
        self._action = action
        self._by_learner = by_learner
        self._you = actor.member
        symbol = evaluator.text(action.symbol) or actor.symbol
        if symbol not in state.listings:
            raise ValueError(f"{symbol} is not one of this {evaluator.budget.subject}'s symbols")
        self.symbol = symbol
        self._listing = state.listings[symbol]

    def commands(self) -> Sequence[Command]:
        action = self._action
        if action.operation is not None:
            return [self._operation(action.operation)]
        if action.alert is not None:
            return self._review_of_alerts(action.alert)
        if action.use is not None:
            return [self._report()]
        if action.trade is not None:
            # The formulas are evaluated once for both orders, since they may draw random numbers.
            sell = self._order(Side.SELL, action.trade)
            buyer = self._member(Side.BUY)
            return [sell, replace(sell, side=Side.BUY, owner=buyer.owner(), account=buyer.account)]
        for side, size in (Side.BUY, action.buy), (Side.SELL, action.sell):
            if size is not None:
                order = self._order(side, size)
                return [self._parent(order, action.algo) if action.algo else order]
        if action.cross is not None or action.report is not None:
            return [self._cross_or_report()]
        if action.accept is not None:
            return [self._acceptance(trade_number(text)) for text in self._ids(action.accept)]
        order_ids = self._ids(action.amend if action.cancel is None else action.cancel)
        orders = [self._state.orders.get(order_number(text)) for text in order_ids]
        return [self._amend_or_cancel(order) for order in orders if order]

    def _operation(self, fields: dict[str, Any]) -> Command:
        """Build a Market Operations command, from the fields that the control API takes for it."""
        filled = {key: self._evaluator.field_value(value) for key, value in fields.items()}
        body = msgspec.convert(filled, AnyActionBody)
        operation = body.operation(self._state)
        if isinstance(operation, LoginChange):
            raise ValueError(f"a {self._evaluator.budget.subject}'s market has no logins")
        author = self._author or body.author
        return replace(operation, author=author, note=body.note)  # type: ignore[no-any-return]

    @property
    def _author(self) -> str:
        return "The learner" if self._by_learner else ""

    def _review_of_alerts(self, search: Formula) -> list[actions.ReviewAlerts]:
        """Review the alerts that a search finds, if any. A conclusion closes them."""
        action = self._action
        ids = self._ids(search)
        if not all(text.isdecimal() for text in ids):
            raise ValueError(f"{search!r} must be a search of alerts")
        review = actions.ReviewAlerts(
            ids=tuple(map(int, ids)),
            status=action.status or (AlertStatus.CLOSED if action.conclusion else None),
            conclusion=action.conclusion,
            note=self._evaluator.text(action.note),
            author=self._author,
        )
        return [review] if ids else []

    def _report(self) -> actions.RecordReport:
        """Record a report on the instrument's day so far, with the note as its account."""
        return actions.RecordReport(
            symbol=self.symbol,
            since=self._now // DAY * DAY,
            until=self._now,
            account=self._evaluator.text(self._action.note),
            author=self._author,
        )

    def _order(self, side: Side, size: Formula | None) -> requests.NewOrder:
        action = self._action
        member = self._member(side)
        kind = _ORDER_TYPES[action.at is not None, action.stop is not None]
        if action.peg:
            kind = OrderType.PEGGED if action.stop is None else OrderType.PEGGED_LIMIT
        expires = self._number(action.expires)
        until = None if expires is None else self._now // DAY * DAY + int(expires * SECOND)
        return requests.NewOrder(
            owner=member.owner(),
            symbol=self._listing.symbol,
            side=side,
            size=self._size(size) or 0,
            account=member.account,
            price=self._price(action.at),
            type=kind,
            tif=TimeInForce.GTT if action.ehl or until else action.tif,
            stop_price=self._price(action.stop),
            peg=action.peg,
            min_size=self._size(action.mes),
            expires_at=self._now + MINUTE if action.ehl else until,
            exclude_hidden=action.ehl,
            eod_opt_in=action.eod,
        )

    def _parent(self, order: requests.NewOrder, algo: Algo) -> requests.NewParent:
        """Turn an order into a client's order, which the algorithm works until `expires`."""
        body = NewParentBody(
            firm=order.owner.firm, symbol=order.symbol, side=order.side, size=order.size, algo=algo
        )
        return replace(
            body.request(self._state, self._now),
            limit=order.price,
            until=order.expires_at,
            instruction=self._evaluator.text(self._action.note),
        )

    def _cross_or_report(self) -> requests.CrossOrder | requests.ReportTrade:
        action = self._action
        member = self._member(action.side)
        terms: dict[str, Any] = {
            "owner": member.owner(),
            "symbol": self._listing.symbol,
            "size": self._size(action.cross or action.report) or 0,
            "price": self._price(action.at) or 0,
        }
        own = requests.Leg(member.account)
        if action.cross is not None:
            return requests.CrossOrder(**terms, buy=own, sell=own)
        other = self._member_of(self._evaluator.text(action.to)).firm if action.to else ""
        return requests.ReportTrade(
            **terms, type=action.type, side=action.side, own=own, counterparty=other
        )

    def _acceptance(self, trade_id: int) -> requests.AnswerTrade:
        trade = self._state.today.trades.get(trade_id)
        if trade is None or trade.asking_side is None:
            raise ValueError("accept needs trades that await an answer")
        member = self._member_of(trade.party(trade.asking_side.opposite).owner.firm)
        own = requests.Leg(member.account)
        return requests.AnswerTrade(
            owner=member.owner(), symbol=trade.symbol, trade_id=trade_id, accept=True, own=own
        )

    def _amend_or_cancel(self, order: Order) -> requests.CancelOrder | requests.AmendOrder:
        action = self._action
        target: dict[str, Any] = {
            "owner": order.owner,
            "symbol": order.symbol,
            "order_id": order.id,
        }
        if action.cancel is not None:
            return requests.CancelOrder(**target)
        prices: dict[str, Any] = {
            "price": self._price(action.at),
            "stop_price": self._price(action.stop),
        }
        return requests.AmendOrder(**target | prices, size=self._size(action.size))

    def _member(self, side: Side) -> Member:
        """The member who acts.

        By default the script uses one simulated firm to buy and one to sell.
        """
        if self._action.by or self._by_learner:
            return self._member_of(self._evaluator.text(self._action.by) or YOU)
        crowd = [member for member in self._state.members.values() if member.simulated]
        if not crowd:
            raise ValueError("this market has no simulated firm, so say who it is by")
        return crowd[1] if side is Side.SELL and len(crowd) > 1 else crowd[0]

    def _member_of(self, firm: str) -> Member:
        if firm == YOU:
            return self._you
        members = self._state.members.values()
        for member in members:
            if member.firm == firm:
                return member
        known = ", ".join(member.firm for member in members)
        raise ValueError(f"there is no firm {firm[:20]!r}; there are {known}")

    def _ids(self, formula: Formula | None) -> list[str]:
        """The IDs of the rows that a search finds."""
        result = self._evaluator.value(str(formula))
        if not isinstance(result, SearchResult):
            raise ValueError(f"{formula!r} must be a search, such as orders(status='open')")
        return [str(row_id) for row_id in result.get("ids")]

    def _number(self, formula: Formula | None) -> Fraction | None:
        if formula is None:
            return None
        value = self._evaluator.value(formula)
        if not isinstance(value, int | Fraction):
            raise ValueError(f"{formula!r} is {value_text(value)!r}, and not a number")
        return Fraction(value)

    def _size(self, formula: Formula | None) -> int | None:
        number = self._number(formula)
        return None if number is None else round(number)

    def _price(self, formula: Formula | None) -> Price | None:
        number = self._number(formula)
        return None if number is None else self._listing.ticks.nearest(round(number * CENT))
