"""What a lesson or a case is about, for the instructor who is choosing one."""

from PySide6.QtWidgets import QWidget

from gateways.api.cases import CaseCard
from gateways.api.training import LessonCard
from ui.kit.widgets import Label, column
from ui.training.taught import TaughtList


class ExerciseSummary(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.summary = Label(wrap=True).shrinkable()
        self.teaches = TaughtList("WHAT IT TEACHES")
        self.setLayout(column(self.summary, self.teaches, spacing=12))

    def show_card(self, card: LessonCard | CaseCard | None) -> None:
        self.summary.setText(card.summary if card else "")
        self.teaches.show_lines(card.teaches if card else ())
