"""The “Why?” dialog. It is not modal, so the user can go on working beside it."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QDialog, QWidget

from engine.model.auction import AuctionTable, Candidate
from engine.model.prices import as_decimal, readable
from gateways.api.why import Answer, Question
from ui.kit.dialogs import button_row, dialog_layout
from ui.kit.tasks import start_task
from ui.kit.theme import theme
from ui.kit.widgets import Label, column, frame, is_enter, row
from ui.market.view import MarketView
from ui.tables.columns import Column, number_column
from ui.tables.table import Table
from ui.why.curves import Curves


def ask_why(source: QWidget, view: MarketView, question: Question) -> None:
    start_task(source, view.desk.why(question), lambda answer: show_answer(source, answer))


def show_answer(source: QWidget, answer: Answer, causes: QWidget | None = None) -> "WhyDialog":
    """Shows an answer in place of any earlier one. `causes` goes below it, under its own name."""
    for earlier in source.window().findChildren(WhyDialog):
        earlier.close()
    dialog = WhyDialog(source.window(), answer, causes)
    dialog.show()
    return dialog


def candidate_columns(auction_table: AuctionTable, lot: int) -> list[Column[Candidate]]:
    """Returns the columns of an auction's table, with sizes in lots and the chosen price marked."""

    def tone(plain: str) -> Callable[[Candidate], str]:
        return lambda x: "accent" if x == auction_table.chosen else plain

    def surplus(row: Candidate) -> str:
        return (
            f"{abs(row.surplus) // lot:,} {'bid' if row.surplus > 0 else 'offered'}"
            if row.surplus
            else "none"
        )

    return [
        Column(
            "Price",
            "→ 000,000",
            lambda x: ("→ " if x == auction_table.chosen else "") + readable(x.price),
            lambda x: x.price,
            tone("text"),
            value=lambda x: as_decimal(x.price),
        ),
        number_column("Demand", "000,000", lambda x: x.demand // lot, tone=tone("buy")),
        number_column("Supply", "000,000", lambda x: x.supply // lot, tone=tone("sell")),
        number_column("Volume", "000,000", lambda x: x.volume // lot, tone=tone("text")),
        Column("Surplus", "00,000 offered", surplus, lambda x: abs(x.surplus), tone("muted")),
    ]


class WhyDialog(QDialog):
    def __init__(self, parent: QWidget, answer: Answer, causes: QWidget | None = None) -> None:
        super().__init__(parent)
        self.answer = answer
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Why?")
        self.reasons = Label("\n\n".join(answer.reasons), wrap=True)
        self.reasons.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        title = Label(answer.title, "large", wrap=True)
        body = dialog_layout(title, self.reasons)
        if auction_table := answer.auction_table:
            self.curves = Curves()
            self.curves.show_table(auction_table, answer.lot)
            self.table = Table(candidate_columns(auction_table, answer.lot), lambda x: x.price, "")
            self.table.setAccessibleName("Prices that the auction considered")
            self.table.rows.put(reversed(auction_table.candidates))
            self.table.setFixedSize(theme.scaled(420), theme.scaled(200))
            body.addLayout(
                row(self.table, frame("panel", column(self.curves, margins=(6, 6, 6, 4))))
            )
        if causes is not None:
            body.addWidget(Label(causes.accessibleName(), "caption"))
            body.addWidget(causes)
        body.addLayout(button_row(self))
        self.setLayout(body)
        width = theme.scaled(820 if auction_table or causes is not None else 520)
        self.resize(width, body.totalHeightForWidth(width))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if is_enter(event) and not event.isAutoRepeat():
            self.reject()
        else:
            super().keyPressEvent(event)

    def showEvent(self, event: QShowEvent) -> None:
        if auction_table := self.answer.auction_table:
            chosen = self.table.rows.index(
                self.table.rows.row_number(auction_table.chosen.price) or 0, 0
            )
            self.table.scrollTo(chosen, Table.ScrollHint.PositionAtCenter)
