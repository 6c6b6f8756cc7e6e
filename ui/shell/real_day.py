"""The part of the New market dialog that previews a file of bars or trades."""

from textwrap import shorten

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QFrame, QWidget

from gateways.api.paths import PathPreview
from ui.kit.combo_box import ComboBox
from ui.kit.theme import set_scaled_size, theme
from ui.kit.widgets import STRETCH, Label, column, named, plain_tooltip, row
from ui.market import words

_MAX_FAULT_LENGTH = 400
"""How much of a file's faults is shown. The rest is in a tooltip."""
_MAX_DIVIDED_DAYS = 20
"""The most days between which the chart draws lines."""


class RealDayPanel(QFrame):
    """The instrument that follows the file, what it will do, and a chart of that."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("panel")
        self.chosen_symbol = ""
        """The symbol that the user has chosen, if any."""
        self.symbols = named("Followed by", ComboBox())
        self.symbols.setMaxVisibleItems(16)
        set_scaled_size(self.symbols, width=130)
        self.symbols.activated.connect(self._choose_symbol)
        self.summary, self.notes = Label(wrap=True), Label(role="muted", wrap=True)
        self.chart = named("The file's path", PathChart())
        self._listed: tuple[str, ...] = ()
        choice = row(Label("Followed by", "muted"), self.symbols, STRETCH)
        layout = row(spacing=16, margins=(12, 8, 12, 8))
        layout.addLayout(column(choice, self.summary, self.notes, STRETCH, spacing=4), 3)
        layout.addWidget(self.chart, 2)
        self.setLayout(layout)

    def show_path(self, preview: PathPreview) -> None:
        if preview.symbols != self._listed:
            self._listed = preview.symbols
            self.symbols.clear()
            self.symbols.addItems(preview.symbols)
        self.symbols.setCurrentText(preview.symbol)
        fault = shorten(preview.fault, _MAX_FAULT_LENGTH, placeholder="… Point here for the rest.")
        self.summary.show_text(fault or preview.summary, "down" if fault else "")
        self.summary.setToolTip(plain_tooltip(preview.fault))
        self.chart.setVisible(bool(preview.days))
        self.notes.setText(" ".join(preview.notes))
        self.chart.show_days(preview.days)

    def _choose_symbol(self) -> None:
        self.chosen_symbol = self.symbols.currentText()
        self.changed.emit()


class PathChart(QWidget):
    """A line of percentages from the previous close, with its days side by side."""

    def __init__(self) -> None:
        super().__init__()
        self.setMinimumSize(theme.scaled(240), theme.scaled(96))
        self.days: tuple[tuple[float, ...], ...] = ()

    def show_days(self, days: tuple[tuple[float, ...], ...]) -> None:
        self.days = days
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        moves = [0.0, *(move for day in self.days for move in day)]
        if len(moves) == 1:
            return
        low, high = min(moves), max(moves)
        margin = theme.scaled(8)
        labels = {move: words.percent(round(100 * move)) for move in (low, high, 0.0)}
        axis = max(theme.width(text, small=True) for text in labels.values()) + margin
        plot = QRectF(self.rect()).adjusted(1, margin, -axis, -margin)
        step = plot.width() / (len(moves) - 1)

        def y(move: float) -> float:
            return plot.bottom() - plot.height() * (move - low) / (high - low or 1)

        with QPainter(self) as painter:
            painter.setPen(theme.colour("line"))
            for day in range(1, len(self.days) if len(self.days) <= _MAX_DIVIDED_DAYS else 0):
                x = plot.left() + plot.width() * day / len(self.days)
                painter.drawLine(QPointF(x, plot.top()), QPointF(x, plot.bottom()))
            painter.setPen(QPen(theme.colour("faint"), 1, Qt.PenStyle.DashLine))
            painter.drawLine(QPointF(plot.left(), y(0)), QPointF(plot.right(), y(0)))
            painter.setFont(theme.font(small=True))
            painter.setPen(theme.colour("muted"))
            for move, text in labels.items():
                if not move or abs(y(move) - y(0)) > 1.5 * margin:
                    box = QRectF(plot.right(), y(move) - margin, axis, 2 * margin)
                    painter.drawText(
                        box, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, text
                    )
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(theme.colour("down" if moves[-1] < 0 else "up"), 1.5))
            painter.drawPolyline(
                [QPointF(plot.left() + step * index, y(move)) for index, move in enumerate(moves)]
            )
