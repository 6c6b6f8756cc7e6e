"""Answers what the user asks of a replay: it reads from the desk, and moves the player."""

from collections.abc import Callable, Coroutine
from itertools import count
from typing import Any, TypeVar, cast

from PySide6.QtCore import QObject, Signal

from engine.model.events import AnyOrderEvent
from engine.model.times import Instant, clock_text
from gateways.api.errors import UserError
from gateways.api.replay import CascadeStep, ReplayDesk
from gateways.api.why import Question, Subject
from ui.kit.tasks import start_task
from ui.market.view import MarketView
from ui.replay import sheets
from ui.replay.details import DetailsPanel
from ui.replay.episode import Episode, read_episode
from ui.replay.player import Player
from ui.replay.recording import Moment
from ui.replay.target import Target, alert_target

T = TypeVar("T")


def replay_desk(view: MarketView) -> ReplayDesk:
    """Return the desk of Market Operations' view. A trader's desk has no replay."""
    return cast(ReplayDesk, view.desk)


async def answer_or_problem(work: Coroutine[Any, Any, T]) -> T | UserError:
    try:
        return await work
    except UserError as error:
        return error


class Investigator(QObject):
    failed = Signal(str)

    def __init__(self, player: Player, details: DetailsPanel, view: MarketView) -> None:
        super().__init__(player)
        self._player, self._details, self._view = player, details, view
        self._desk = replay_desk(view)
        self._numbers = count()
        self._latest: dict[str, int] = {}

    def show(self, target: Target) -> None:
        """Frame a target afresh, and show its details."""
        self._read(target, lambda episode: self.begin(episode, target))

    def begin(self, episode: Episode, target: Target) -> None:
        self._latest.clear()
        self._player.show(episode)
        self._details.start_with(sheets.alerts_sheet(episode.recording))
        self._describe(target)

    def visit(self, target: Target, *, describe: bool = False) -> None:
        """Go to a link's moment. The zoom, the firm and the marks stay, if it is of this day."""

        def go(episode: Episode) -> None:
            shown = self._player.episode
            if target.alert or episode.recording is not shown.recording:
                firm = target.firm or shown.highlight.firm
                self._player.show(episode._replace(highlight=episode.highlight._replace(firm=firm)))
            else:
                self._player.stop()
                self._player.go_to(episode.moment)
                if target.order or target.trade:
                    self._mark(target)
            if describe:
                self._describe(target)

        self._read(target, go)

    def pick(self, question: Question) -> None:
        """Mark an order or a trade, and show its details, without leaving the moment."""
        is_order = question.subject is Subject.ORDER
        target = Target(order=question.number) if is_order else Target(trade=question.number)
        self._mark(target)
        self._describe(target)

    def ask_why(self, question: Question) -> None:
        def show(steps: list[CascadeStep]) -> None:
            self._details.open_sheet(sheets.cascade_sheet(steps))
            self._details.table.setFocus()

        self._ask("sheet", self._desk.cascade(question), show)

    def step_alerts(self, direction: int) -> None:
        """Go to the next alert or the previous, from the one that is shown or else the moment."""
        recording, moment = self._player.episode[:2]
        alerts = recording.alerts[::direction]
        shown = [i for i, x in enumerate(alerts) if x.id == self._details.sheet.alert]
        later = (
            alerts[shown[0] + 1 :]
            if shown
            else [x for x in alerts if (x.at - moment.at) * direction > 0]
        )
        if later:
            self.show(alert_target(later[0]))
        else:
            self.failed.emit(f"There is no {'later' if direction > 0 else 'earlier'} alert.")

    def go_to_time(self, at: Instant) -> None:
        def go() -> None:
            self._player.go_to(Moment(at))
            if at > (until := self._player.episode.recording.until):
                self.failed.emit(f"The market has only reached {clock_text(until)}.")

        self.catch_up(go)

    def step(self, direction: int, *, of_firm: bool = False) -> None:
        """Step by event. At the last event, first read whatever the live market has added."""
        recording, moment, _, highlight = self._player.episode
        if direction > 0 and not recording.next_event(moment, highlight.firm if of_firm else ""):
            self.catch_up(lambda: self._player.step(direction, of_firm=of_firm))
        else:
            self._player.step(direction, of_firm=of_firm)

    def catch_up(self, then: Callable[[], object]) -> None:
        """Read what has happened since the day was last read, and go on if it is still shown."""
        recording = self._player.episode.recording

        def go_on(_: None) -> None:
            if recording is self._player.episode.recording:
                then()

        self._ask("catch up", recording.read(self._desk), go_on)

    def _mark(self, target: Target) -> None:
        """Mark an order or a trade alone, unless it is one of those that are already marked."""
        highlight = self._player.episode.highlight
        if target.order not in highlight.orders and target.trade not in highlight.trades:
            orders, trades = (frozenset({x} - {0}) for x in (target.order, target.trade))
            self._player.highlight(highlight._replace(orders=orders, trades=trades))

    def _describe(self, target: Target) -> None:
        recording, view = self._player.episode.recording, self._view
        self._latest.pop("sheet", None)
        if target.alert:
            self._details.open_sheet(sheets.alert_sheet(target.alert, recording, view.units))
        elif target.trade and (made := recording.trade(target.trade)):
            self._details.open_sheet(sheets.trade_sheet(made, recording, view))
        elif number := target.order:

            def show(history: list[AnyOrderEvent]) -> None:
                self._details.open_sheet(sheets.order_sheet(number, history, view))
                self._details.table.scroll_to_time(self._player.episode.moment.at)

            self._ask("sheet", self._desk.order_history(number), show)

    def _read(self, target: Target, then: Callable[[Episode], object]) -> None:
        shown = self._player.episode.recording
        self._ask("day", read_episode(self._desk, target.or_in(shown.symbol), shown), then)

    def _ask(self, topic: str, work: Coroutine[Any, Any, T], then: Callable[[T], object]) -> None:
        """Start a query. Its answer is dropped if a later query on the same topic has begun."""
        number = self._latest[topic] = next(self._numbers)

        def finish(answer: T | UserError) -> None:
            if self._latest.get(topic) != number:
                return
            if isinstance(answer, UserError):
                self.failed.emit(str(answer))
            else:
                then(answer)

        start_task(self, answer_or_problem(work), finish)
