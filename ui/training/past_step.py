"""A step that the learner has done: its text, the answer with its reason, and any auction table."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from engine.model.auction import AuctionTable
from gateways.api.training import PastStep
from ui.kit.widgets import Label, column
from ui.why.dialog import candidate_columns

_SURPLUS_COLUMN = 4
_NEIGHBOURS = 4
"""How many prices the table has on each side of the auction's own."""


class PastStepView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.text = Label(wrap=True)
        self.given, self.expected = Label(role="strong", wrap=True), Label(role="strong", wrap=True)
        self.reason = Label(role="prose", wrap=True)
        self.table_title = Label(role="caption")
        self.table = QGridLayout()
        self.table.setHorizontalSpacing(10)
        self.table.setVerticalSpacing(3)
        self.table.setColumnStretch(_SURPLUS_COLUMN, 1)
        answers = column(self.given, self.expected, spacing=2)
        parts = self.text, answers, self.reason, self.table_title, self.table
        self.setLayout(column(*parts, spacing=8))

    def show_step(self, step: PastStep) -> None:
        answer = step.answer
        wrong = answer is not None and not answer.right
        self.text.show_text(step.text, "muted" if answer else "")
        if answer:
            given = f"{'✗' if wrong else '✓'}  You said: {answer.given}"
            self.given.show_text(given, "down" if wrong else "up")
            self.expected.show_text(f"✓  The answer: {answer.expected}", "up")
        self.reason.show_text(step.explanation, "" if answer else "accent")
        self.table_title.setText(f"THE AUCTION'S TABLE{', IN LOTS' if step.lot > 1 else ''}")
        self.given.setVisible(answer is not None)
        self.expected.setVisible(wrong)
        self.reason.setVisible(bool(step.explanation))
        self.table_title.setVisible(step.auction_table is not None)
        self._fill_table(step.auction_table, step.lot)

    def _fill_table(self, auction_table: AuctionTable | None, lot: int) -> None:
        while item := self.table.takeAt(0):
            if old := item.widget():
                old.hide()
                old.deleteLater()
        if auction_table is None:
            return
        chosen = auction_table.candidates.index(auction_table.chosen)
        rows = auction_table.candidates[max(chosen - _NEIGHBOURS, 0) : chosen + _NEIGHBOURS + 1]
        for place, each in enumerate(candidate_columns(auction_table, lot)):
            cells = [(each.text(row), each.tone(row)) for row in reversed(rows)]
            for line, (text, tone) in enumerate([(each.title, "muted"), *cells]):
                cell = Label(role="note")
                cell.show_text(text, tone)
                self.table.addWidget(cell, line, place, Qt.AlignmentFlag.AlignRight)
