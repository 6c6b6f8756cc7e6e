"""A seat's desks in a round of a case, which keep the other seats' tasks from it."""

from collections.abc import Callable, Container
from datetime import date
from typing import TypeVar

from msgspec.structs import replace

from engine.model import actions
from engine.model.actions import Action
from engine.model.events import (
    AnyOrderEvent,
    Audited,
    ChangeRejected,
    Event,
    MarketShocked,
    OrderFilled,
    OrderRejected,
    ParentEvent,
    PositionChanged,
    ScenarioStarted,
    StoryTold,
    TradeEvent,
    event_types,
)
from engine.model.operations.instructor import SCENARIO_TITLES
from engine.model.requests import NewParent
from engine.model.trades.limits import TradingLimit
from engine.model.trades.positions import Position
from engine.model.trades.trade import Trade
from gateways.api.alerts import Alert
from gateways.api.costs import Review
from gateways.api.desk import Reply
from gateways.api.earlier_days import EarlierDay
from gateways.api.incidents import Handover, Incident, IncidentQuery
from gateways.api.logins import LoginChange, Operation
from gateways.api.member_activity import MemberActivity
from gateways.api.replay import CascadeStep, Located, ReplayDay
from gateways.api.why import Answer, Question, Subject
from gateways.desk.incidents import incident_of, present_handover
from gateways.desk.local import LocalTradingDesk
from gateways.desk.seated import SeatedControlDesk
from gateways.operator import Operator

E = TypeVar("E", bound=Event)

_HIDDEN = event_types(ParentEvent, PositionChanged, MarketShocked, ScenarioStarted, StoryTold)
_STAGING_VERBS = {
    *SCENARIO_TITLES.values(),
    *(actions.ShockMarket(sector=sector).describe()[0] for sector in ("", "any")),
}


class RoundTradingDesk(LocalTradingDesk):
    async def client_order(self, attempt: int) -> NewParent | str:
        return "In a case, the client orders come with your task."


class RoundControlDesk(SeatedControlDesk):
    """An Operations desk that sees every order and every trade on the book, but no seat's task.

    A task shows in a seat's client orders, and in its off-book trades, which are its tenders and
    its starting position. It also shows in the seat's position, in its use of its trading limit,
    and in the refusal of a child order.
    """

    def __init__(
        self,
        operator: Operator,
        name: str,
        seats_firms: Container[str],
        confine: Callable[[Action], Action],
        others_symbols: Callable[[], Container[str]],
    ) -> None:
        """`confine` returns an action as the round lets this seat take it.

        `others_symbols` returns the other controllers' instruments, whose alerts are theirs alone.
        """
        super().__init__(operator, name)
        self._seats_firms, self._confine = seats_firms, confine
        self._others_symbols = others_symbols

    async def act(self, operation: Operation, *, dry_run: bool = False) -> Reply:
        if isinstance(operation, LoginChange):
            return Reply("A round has no logins for a seat to change.")
        if self._reaches_a_task(operation):
            return Reply("In a case, you cannot act for a seat, or change its off-book trades.")
        return await super().act(self._confine(operation), dry_run=dry_run)

    async def why(self, question: Question) -> Answer:
        orders = self._venue.history.orders
        latest = orders.get(question.number) if question.subject is Subject.ORDER else None
        if isinstance(latest, OrderRejected) and latest.refusal.discreet != latest.refusal:
            return Answer("Rejected", (latest.refusal.discreet.text,))
        return await super().why(self._answerable(question))

    async def cascade(self, question: Question) -> list[CascadeStep]:
        return await super().cascade(self._answerable(question))

    async def review(self, parent_id: int) -> Review | None:
        return None

    async def look_up(self, day: date, text: str) -> EarlierDay:
        return EarlierDay(problem="A round has no earlier days.")

    async def find_trades(self, text: str) -> list[Trade]:
        return [trade for trade in await super().find_trades(text) if not self._is_private(trade)]

    async def trades(self, ids: tuple[int, ...]) -> list[Trade]:
        return [trade for trade in await super().trades(ids) if not self._is_private(trade)]

    async def replay(self, symbol: str, day: date, after_step: int = 0) -> ReplayDay:
        page = await super().replay(symbol, day, after_step)
        return replace(page, trades=[x for x in page.trades if not self._is_private(x.trade)])

    async def locate(self, order: int = 0, trade: int = 0) -> Located | None:
        if order in self._venue.state.parents or self._names_private_trade(trade):
            return None
        return await super().locate(order, trade)

    async def order_history(self, order_id: int) -> list[AnyOrderEvent]:
        return list(map(self._redacted, await super().order_history(order_id)))

    async def audit(self) -> list[Audited]:
        return list(filter(self._may_see, await super().audit()))

    async def member_activity(self, symbol: str, minutes: int | None) -> MemberActivity:
        activity = await super().member_activity(symbol, minutes)
        firms = [
            replace(one, position=None, position_value=0) if one.firm in self._seats_firms else one
            for one in activity.firms
        ]
        return replace(activity, firms=firms)

    async def incident(self, query: IncidentQuery) -> Incident:
        return await incident_of(self._venue, query, self._may_see)

    async def handover(self) -> Handover:
        return present_handover(self._operator, await self.audit())

    def _changed_limits(self) -> list[TradingLimit]:
        return [x for x in super()._changed_limits() if x.firm not in self._seats_firms]

    def _visible(self, events: list[Event]) -> list[Event]:
        return [self._redacted(event) for event in events if self._may_see(event)]

    def _visible_alerts(self, alerts: list[Alert]) -> list[Alert]:
        others = self._others_symbols() if alerts else ()
        return [alert for alert in alerts if alert.symbol not in others]

    def _may_see(self, event: Event) -> bool:
        if isinstance(event, TradeEvent):
            return not self._is_private(event.trade)
        if type(event) is Audited:
            return event.action not in _STAGING_VERBS
        return type(event) not in _HIDDEN

    def _redacted(self, event: E) -> E:
        if isinstance(event, OrderRejected | ChangeRejected):
            return replace(event, refusal=event.refusal.discreet)
        if isinstance(event, OrderFilled) and event.order.owner.firm in self._seats_firms:
            return replace(event, position=Position())
        return event

    def _is_private(self, trade: Trade) -> bool:
        return not trade.on_book and any(
            party.owner.firm in self._seats_firms for party in (trade.buyer, trade.seller)
        )

    def _names_private_trade(self, number: int) -> bool:
        trade = self._venue.state.today.trades.get(number)
        return trade is not None and self._is_private(trade)

    def _answerable(self, question: Question) -> Question:
        """Turns a question about a private trade into one about a trade that does not exist."""
        private = question.subject is Subject.TRADE and self._names_private_trade(question.number)
        return replace(question, number=0) if private else question

    def _reaches_a_task(self, action: Action) -> bool:
        match action:
            case actions.OnBehalf(request=request):
                return request.owner.firm in self._seats_firms
            case actions.CancelTrades(ids=ids):
                return any(map(self._names_private_trade, ids))
            case actions.CorrectTrade(trade_id=number):
                return self._names_private_trade(number)
        return False
