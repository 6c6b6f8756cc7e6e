"""Proxies for the host's desks and services. Each method is a call over a `HostConnection`."""

from collections.abc import Awaitable, Callable
from datetime import date
from typing import TypeVar

from msgspec.structs import replace

from engine.model.events import AnyOrderEvent, Audited
from engine.model.orders import Order
from engine.model.preview import Outcome, Preview, Previewable
from engine.model.prices import Price
from engine.model.refusals import Code, Refusal
from engine.model.requests import MemberRequest, NewParent
from engine.model.times import Instant
from engine.model.trades.trade import Trade
from gateways.api import wiretap
from gateways.api.bars import MAX_BARS, Bar, Interval
from gateways.api.cases import CaseCard, SeatTask
from gateways.api.classroom import (
    Change,
    ClassView,
    Holdings,
    KeptRound,
    LeaderboardRow,
    LessonBundle,
)
from gateways.api.clock import Bookmark
from gateways.api.costs import Costs, Review
from gateways.api.desk import DeskSnapshot, Endpoint, Reply, UnansweredError, Update
from gateways.api.earlier_days import EarlierDay
from gateways.api.erroneous import ErroneousQuery, ErroneousTrades
from gateways.api.history import TapeEvent
from gateways.api.incidents import Handover, Incident, IncidentQuery
from gateways.api.logins import LoginView, Operation
from gateways.api.member_activity import MemberActivity
from gateways.api.replay import CascadeStep, Located, ReplayDay
from gateways.api.scores import RoundResult
from gateways.api.training import Attempt, LessonCard, LessonReport
from gateways.api.why import Answer, Depth, Question
from gateways.classroom.host_connection import HostConnection
from gateways.classroom.wire import Service

T = TypeVar("T")


class _Remote:
    service: Service

    def __init__(self, connection: HostConnection) -> None:
        self._connection = connection

    def _call(self, method: str, **arguments: object) -> Awaitable[T]:
        return self._connection.call(self.service, method, **arguments)

    async def _try(self, failed: Callable[[str], T], method: str, **arguments: object) -> T:
        """Make a call. If it gets no answer, return the result that `failed` makes of the cause."""
        try:
            return await self._call(method, **arguments)
        except UnansweredError as error:
            return failed(str(error))


class _RemoteDesk(_Remote):
    """A desk that lasts for one connection. After reconnecting, the seat opens new desks."""

    _stream = 0

    async def open(self, listener: Callable[[Update], None]) -> DeskSnapshot:
        """Open the desk, and add the connection's own health to its snapshot and updates.

        When the connection is lost, the listener gets a last update in which the clock has a fault.
        """
        last: Update | None = None

        def forward(update: Update | None) -> None:
            nonlocal last
            if update is None and last is not None:
                health = *last.health[:-1], self._connection.link
                frozen = replace(last.clock, fault=self._connection.problem)
                last = Update(last.number + 1, [], frozen, health, [], [])
                listener(last)
            elif update is not None:
                last = replace(update, health=(*update.health, self._connection.link))
                listener(last)

        self.close()
        self._stream, snapshot = await self._connection.open(self.service, forward)
        snapshot = replace(snapshot, health=(*snapshot.health, self._connection.link))
        last = last or Update(0, [], snapshot.clock, snapshot.health, [], [])
        return snapshot

    def close(self) -> None:
        self._connection.close_stream(self._stream)

    async def tape(self, symbol: str, start: int, stop: int) -> list[TapeEvent]:
        return await self._call("tape", symbol=symbol, start=start, stop=stop)

    async def bars(
        self,
        name: str,
        interval: Interval,
        since: Instant | None = None,
        until: Instant | None = None,
        limit: int = MAX_BARS,
    ) -> list[Bar]:
        return await self._call(
            "bars", name=name, interval=interval, since=since, until=until, limit=limit
        )

    async def retime(self, speed: float | None = None, target: Instant | None = None) -> Reply:
        return await self._try(Reply, "retime", speed=speed, target=target)

    async def cancel_jump(self) -> None:
        await self._call("cancel_jump")

    async def why(self, question: Question) -> Answer:
        return await self._try(lambda why: Answer("No answer", (why,)), "why", question=question)

    async def ladder(self, symbol: str) -> Depth | None:
        return await self._call("ladder", symbol=symbol)

    async def review(self, parent_id: int) -> Review | None:
        return await self._call("review", parent_id=parent_id)

    async def earlier_days(self) -> list[date]:
        return await self._call("earlier_days")

    async def look_up(self, day: date, text: str) -> EarlierDay:
        def unanswered(why: str) -> EarlierDay:
            return EarlierDay(problem=self._connection.problem or why)

        return await self._try(unanswered, "look_up", day=day, text=text)


class RemoteTradingDesk(_RemoteDesk):
    service = Service.TRADER

    async def send(self, request: MemberRequest) -> Reply:
        return await self._try(Reply, "send", request=request)

    async def preview(self, request: Previewable) -> Preview:
        def refused(why: str) -> Preview:
            return Preview(
                Outcome.REFUSED, refusal=Refusal(Code.CLOSED, self._connection.problem or why)
            )

        return await self._try(refused, "preview", request=request)

    async def costs(self) -> list[Costs]:
        return await self._call("costs")

    async def client_order(self, attempt: int) -> NewParent | str:
        return await self._try(str, "client_order", attempt=attempt)


class RemoteControlDesk(_RemoteDesk):
    service = Service.OPERATIONS

    @property
    def connections(self) -> "RemoteConnections":
        return RemoteConnections(self._connection)

    async def act(self, operation: Operation, *, dry_run: bool = False) -> Reply:
        return await self._try(Reply, "act", operation=operation, dry_run=dry_run)

    async def depth(self, symbol: str) -> list[Order]:
        return await self._call("depth", symbol=symbol)

    async def find_orders(self, text: str) -> list[Order]:
        return await self._call("find_orders", text=text)

    async def find_trades(self, text: str) -> list[Trade]:
        return await self._call("find_trades", text=text)

    async def trades(self, ids: tuple[int, ...]) -> list[Trade]:
        return await self._call("trades", ids=ids)

    async def replay_days(self) -> list[date]:
        return await self._call("replay_days")

    async def replay(self, symbol: str, day: date, after_step: int = 0) -> ReplayDay:
        return await self._call("replay", symbol=symbol, day=day, after_step=after_step)

    async def locate(self, order: int = 0, trade: int = 0) -> Located | None:
        return await self._call("locate", order=order, trade=trade)

    async def order_history(self, order_id: int) -> list[AnyOrderEvent]:
        return await self._call("order_history", order_id=order_id)

    async def cascade(self, question: Question) -> list[CascadeStep]:
        return await self._call("cascade", question=question)

    async def audit(self) -> list[Audited]:
        return await self._call("audit")

    async def logins(self) -> list[LoginView]:
        return await self._call("logins")

    async def erroneous_trades(self, query: ErroneousQuery) -> ErroneousTrades:
        return await self._call("erroneous_trades", query=query)

    async def member_activity(self, symbol: str, minutes: int | None) -> MemberActivity:
        return await self._call("member_activity", symbol=symbol, minutes=minutes)

    async def incident(self, query: IncidentQuery) -> Incident:
        return await self._call("incident", query=query)

    async def handover(self) -> Handover:
        return await self._call("handover")


class RemoteConnections(_Remote):
    service = Service.CONNECTIONS

    async def endpoints(self) -> list[Endpoint]:
        return await self._call("endpoints")

    async def wire(self, names: tuple[str, ...], after: int) -> list[wiretap.WireMessage]:
        return await self._call("wire", names=names, after=after)

    async def kit(self, comp_id: str, folder: str) -> dict[str, str]:
        return await self._call("kit", comp_id=comp_id, folder=folder)


class RemoteRewinder(_Remote):
    service = Service.REWINDER

    async def rewind(self, to: Instant | str) -> str | None:
        return await self._try(str, "rewind", to=to)

    async def bookmark(self, name: str) -> str | None:
        return await self._try(str, "bookmark", name=name)

    async def forget(self, bookmark: str) -> str | None:
        return await self._try(str, "forget", bookmark=bookmark)

    async def bookmarks(self) -> list[Bookmark]:
        return await self._call("bookmarks")


class RemoteInstructorService(_Remote):
    service = Service.INSTRUCTOR

    async def roll(self) -> ClassView:
        return await self._call("roll")

    async def holdings(self, seat: str) -> Holdings:
        return await self._call("holdings", seat=seat)

    async def lessons(self) -> list[LessonCard]:
        return await self._call("lessons")

    async def cases(self) -> list[CaseCard]:
        return await self._call("cases")

    async def rounds(self) -> list[KeptRound]:
        return await self._call("rounds")

    async def round_result(self, number: int) -> RoundResult | None:
        return await self._call("round_result", number=number)

    async def change(self, change: Change) -> str | None:
        return await self._try(str, "change", change=change)


class RemoteTraineeService(_Remote):
    service = Service.TRAINEE

    async def standings(self) -> list[LeaderboardRow]:
        return await self._call("standings")

    async def paper(self, number: int) -> LessonBundle | None:
        return await self._call("paper", number=number)

    async def begin(self, number: int) -> None:
        await self._call("begin", number=number)

    async def report(self, number: int, report: LessonReport) -> None:
        await self._call("report", number=number, report=report)

    async def hand_in(self, number: int, percent: int, attempt: Attempt | None = None) -> None:
        await self._call("hand_in", number=number, percent=percent, attempt=attempt)

    async def dismiss_messages(self, up_to: int) -> None:
        await self._call("dismiss_messages", up_to=up_to)


class RemoteCaseSeat(_Remote):
    service = Service.CASE

    async def task(self) -> SeatTask | None:
        return await self._call("task")

    async def answer_tender(self, tender: int, accept: bool, price: Price | None) -> str | None:
        return await self._try(str, "answer_tender", tender=tender, accept=accept, price=price)

    async def debrief(self) -> RoundResult | None:
        return await self._call("debrief")

    async def robot_kit(self, folder: str) -> dict[str, str]:
        return await self._call("robot_kit", folder=folder)
