"""The window of a parent order's review. It is not modal, and follows a parent that is live."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QDialog, QWidget

from engine.model.times import date_of
from gateways.api.costs import Review
from gateways.api.errors import UserError
from gateways.api.saving import save_bytes
from gateways.api.spreadsheet import save_csv
from ui.kit.dialogs import ask_where_to_save, button_row, dialog_layout
from ui.kit.tabs import Tabs
from ui.kit.tasks import start_task, write_file
from ui.kit.theme import set_scaled_size, theme
from ui.kit.widgets import STRETCH, Button, Label, column, frame, row, show_problem
from ui.market.view import Changes, MarketView
from ui.review import summary
from ui.review.files import file_name, review_pdf, review_rows
from ui.review.fills import fill_columns
from ui.review.formats import parent_title
from ui.review.panels import ChartPanel, FigureTile, FindingsPanel, method_panel
from ui.tables.panel import TablePanel
from ui.tables.table import Table

REFRESH_MS = 1_000
_USUAL_FIGURE_LENGTH = 11
"""The tiles are equally wide, but for one whose figure has more characters than this."""


def open_review(source: QWidget, view: MarketView, parent_id: int) -> None:
    """Opens the review of a parent order of any day. The window lasts no longer than `source`."""

    def show(answer: Review | str) -> None:
        if isinstance(answer, str):
            show_problem(source, "Review", answer)
            return
        for earlier in source.window().findChildren(ReviewWindow):
            if earlier.review.costs.parent.id == parent_id:
                earlier.close()
        ReviewWindow(source, view, answer).show()

    start_task(source, _ask(view, parent_id), show)


async def _ask(view: MarketView, parent_id: int) -> Review | str:
    """Returns a parent's review, or a sentence on why there is none."""
    try:
        return await view.desk.review(parent_id) or "There is no review of that client order."
    except UserError as error:
        return str(error)


class ReviewWindow(QDialog):
    def __init__(self, source: QWidget, view: MarketView, review: Review) -> None:
        super().__init__(source)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.review = review
        self._view = view
        self._asking = False
        parent = review.costs.parent
        self.heading = Label(role="huge")
        self.terms = Label(role="muted").shrinkable()
        self.tiles = [FigureTile() for _ in summary.figures(review, view.units)]
        self._tile_row = row(*self.tiles)
        self.chart = ChartPanel(view, parent)
        columns = fill_columns(parent.symbol, view.units)
        self.fills = Table(columns, lambda fill: fill.trade_id, "The order has no fills.")
        self.fills.setObjectName("fills")
        fills = TablePanel(self.fills)
        fills.tools.insert(0, STRETCH)
        self.tabs = Tabs({"Chart": self.chart, "Fills": fills, "Method": method_panel()})
        self.findings = FindingsPanel(view.units)
        self.note = Label(role="note").shrinkable()
        self.save_pdf = Button("Save PDF…", self._save_pdf, tip="Save it to read (Ctrl+S)")
        self.save_csv = Button("Save CSV…", self._save_csv, tip="Save its figures (Ctrl+Shift+S)")
        QShortcut(QKeySequence("Ctrl+S"), self, self.save_pdf.click)
        QShortcut(QKeySequence("Ctrl+Shift+S"), self, self.save_csv.click)
        self._lay_out()
        self._show(review)
        self.setFocus()
        wanted = QSize(theme.scaled(1240), theme.scaled(760))
        self.resize(wanted.boundedTo(self.screen().availableSize() * 0.92))
        self.timer = QTimer(self, interval=REFRESH_MS, singleShot=True)
        self.timer.timeout.connect(self._refresh)
        view.changed.connect(self._on_changes)

    def _on_changes(self, changes: Changes) -> None:
        """Asks again soon, if anything can have changed the review."""
        parent = self.review.costs.parent
        is_today = date_of(self.review.as_of) == date_of(self._view.clock.now)
        stale = parent.live or (is_today and parent.symbol in changes.symbols)
        if stale and self.isVisible() and not (self.isMinimized() or self.timer.isActive()):
            self.timer.start()

    def _refresh(self) -> None:
        if self._asking:
            self.timer.start()
        else:
            self._asking = True
            start_task(self, _ask(self._view, self.review.costs.parent.id), self._on_answer)

    def _on_answer(self, answer: Review | str) -> None:
        self._asking = False
        if isinstance(answer, str):
            self.note.show_text(answer, "down")
        elif answer != self.review:
            self._show(answer)

    def _show(self, review: Review) -> None:
        self.review = review
        parent, units = review.costs.parent, self._view.units
        self.heading.setText(parent_title(parent, units))
        self.setWindowTitle(f"Review: {self.heading.text()}")
        self.terms.setText(summary.terms(review))
        for tile, figure in zip(self.tiles, summary.figures(review, units), strict=True):
            tile.show_figure(figure)
            self._tile_row.setStretchFactor(tile, max(len(figure.value), _USUAL_FIGURE_LENGTH))
        self.chart.show_review(review)
        self.fills.rows.replace(review.fills)
        self.findings.show_review(review)

    def _save_pdf(self) -> None:
        def save(path: Path) -> None:
            data = review_pdf(self.review, self._view)
            self._write(path, lambda: save_bytes(path, data))

        ask_where_to_save(self, file_name(self.review, "pdf"), save)

    def _save_csv(self) -> None:
        def save(path: Path) -> None:
            rows = review_rows(self.review, self._view)
            self._write(path, lambda: save_csv(path, rows))

        ask_where_to_save(self, file_name(self.review, "csv"), save)

    def _write(self, path: Path, write: Callable[[], None]) -> None:
        start_task(self, write_file(path, write), lambda outcome: self.note.show_text(*outcome))

    def _lay_out(self) -> None:
        parent = self.review.costs.parent
        name = self._view.listings[parent.symbol].instrument.name
        asked = f"  ·  “{' '.join(parent.instruction.split())}”" if parent.instruction else ""
        about = Label(name + asked, "muted").shrinkable()
        about.setAlignment(Qt.AlignmentFlag.AlignBottom)
        about.setContentsMargins(0, 0, 0, 3)
        title = row(self.heading, about, spacing=12)
        title.setStretch(1, 1)
        bar = frame("dockTitle", row(*self.tabs.tools, margins=(6, 4, 8, 4)))
        left = column(bar, self.tabs, spacing=0)
        left.setStretch(1, 1)
        set_scaled_size(self.findings, width=430)
        middle = row(left, self.findings)
        middle.setStretch(0, 1)
        bottom = button_row(self, self.save_pdf, self.save_csv, self.note)
        head = column(title, self.terms, spacing=2)
        body = dialog_layout(head, self._tile_row, middle, bottom)
        body.setStretch(2, 1)
        self.setLayout(body)
