"""One seat's score in a round, with what it earned under each criterion and lost in penalties."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QBoxLayout, QProgressBar, QScrollArea

from engine.model.times import clock_text
from gateways.api.grade_grid import figure
from gateways.api.scores import CriterionScore, Penalty, SeatScore
from ui.kit.widgets import STRETCH, Button, Label, column, frame, row

AskToWaive = Callable[[str, Penalty], None]
"""Asks the instructor about one penalty of the named seat."""


class Scorecard(QScrollArea):
    def __init__(self, ask_to_waive: AskToWaive | None) -> None:
        super().__init__()
        self._ask_to_waive = ask_to_waive
        self.setWidgetResizable(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.viewport().setObjectName("panel")

    def show_seat(self, seat: SeatScore) -> None:
        name = Label(seat.seat, "large", wrap=True)
        name.setProperty("user_text", True)
        score = Label(role="large")
        score.show_text(figure(seat.score), "up" if seat.passed else "warning")
        verdict = "Passed" if seat.passed else "Not passed"
        role = f"{seat.role}, simulated" if seat.simulated else seat.role
        about = f"{role}. {verdict}: the pass mark is {seat.pass_mark}."
        heading = column(_titled(name, score), _sentence(about, "muted"), spacing=0)
        waive = self._ask_to_waive and partial(self._ask_to_waive, seat.seat)
        penalties = (penalty_row(penalty, waive) for penalty in seat.penalties)
        parts = heading, *penalties, *map(_criterion, seat.criteria), STRETCH
        if before := self.takeWidget():
            before.deleteLater()
        self.setWidget(frame("panel", column(*parts, spacing=10, margins=(12, 8, 12, 8))))


def penalty_row(penalty: Penalty, ask_to_waive: Callable[[Penalty], None] | None) -> QBoxLayout:
    """Returns a penalty in words, with a button that waives it if `ask_to_waive` is given."""
    tone = "muted" if penalty.waiver else "down"
    points = Label(role="strong")
    points.show_text("Waived" if penalty.waiver else f"−{figure(penalty.points)}", tone)
    top = _titled(_sentence(f"{clock_text(penalty.at)}  {penalty.text}", tone), points)
    lines = column(top, spacing=2)
    if penalty.waiver:
        lines.addWidget(_sentence(f"Reason: {penalty.waiver}", "muted"))
    if ask_to_waive:
        text = "Restore…" if penalty.waiver else "Waive…"
        lines.addLayout(row(Button(text, partial(ask_to_waive, penalty), "chip"), STRETCH))
    return lines


def _criterion(criterion: CriterionScore) -> QBoxLayout:
    earned = f"{figure(criterion.earned)} of {figure(criterion.points)}"
    title = Label(criterion.title, "strong", wrap=True)
    bar = QProgressBar(textVisible=False, maximum=max(round(criterion.points * 10), 1))
    bar.setValue(max(round(criterion.earned * 10), 0))
    texts = (criterion.measured, "muted"), (criterion.advice, "accent")
    sentences = (_sentence(text, tone) for text, tone in texts if text)
    return column(_titled(title, Label(earned, "strong")), bar, *sentences, spacing=2)


def _titled(title: Label, points: Label) -> QBoxLayout:
    line = row(title.shrinkable(), points)
    line.setStretch(0, 1)
    line.setAlignment(points, Qt.AlignmentFlag.AlignTop)
    return line


def _sentence(text: str, tone: str) -> Label:
    label = Label(role="sentence", wrap=True).shrinkable()
    label.show_text(text, tone)
    return label
