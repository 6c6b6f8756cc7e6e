"""Market Operations' “Why?”: the usual answer, and the cascade with a link from each step."""

from functools import partial

from PySide6.QtWidgets import QWidget

from gateways.api.errors import UserError
from gateways.api.replay import CascadeStep
from gateways.api.why import Answer, Question
from ui.kit.tasks import start_task
from ui.kit.theme import theme
from ui.kit.widgets import named
from ui.market.view import MarketView
from ui.replay.details import LinkTable
from ui.replay.investigator import answer_or_problem, replay_desk
from ui.replay.sheets import cascade_links
from ui.replay.window import open_replay
from ui.why.dialog import show_answer

_LINKS_IN_VIEW = 6


def ask_why_with_cascade(source: QWidget, view: MarketView, question: Question) -> None:
    async def ask() -> tuple[Answer, list[CascadeStep]]:
        answer = await view.desk.why(question)
        steps = await answer_or_problem(replay_desk(view).cascade(question))
        return answer, [] if isinstance(steps, UserError) else steps

    def show(answers: tuple[Answer, list[CascadeStep]]) -> None:
        answer, steps = answers
        if not steps:
            show_answer(source, answer)
            return
        table = named("What set it off, latest first", LinkTable("Replay"))
        table.show_links(cascade_links(steps))
        table.setFixedHeight(theme.scaled(22) * min(len(steps), _LINKS_IN_VIEW) + 4)
        table.link_opened.connect(partial(open_replay, table, view))
        view.closed.connect(show_answer(source, answer, table).close)

    start_task(source, ask(), show)
