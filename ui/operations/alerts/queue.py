"""The table of the Alerts panel."""

from collections.abc import Hashable

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent, QShowEvent

from engine.model.operations.alert_reviews import AlertStatus
from engine.model.times import clock_text, date_of
from gateways.api.alerts import KIND_TITLES, Alert
from ui.kit.theme import theme
from ui.kit.widgets import is_enter
from ui.operations.alerts import words
from ui.operations.alerts.columns import about_sample, alert_columns, review_columns
from ui.operations.alerts.groups import QueueRow, grouped_rows, single_rows
from ui.operations.view import OperationsView
from ui.tables.cells import PADDING
from ui.tables.columns import Column, muted
from ui.tables.export import ask_to_export
from ui.tables.model import TableModel
from ui.tables.table import Table

_Column = Column[QueueRow]
_BY_RANK = 0, Qt.SortOrder.AscendingOrder
_TEXT_COLUMN = 3
_SENTENCE_ROOM = 340
"""The pixels in which even a sentence that is cut short says more than its headline."""
_EMPTY = (
    "Suspected abuse, breakers, outsized moves and orders, bursts of rejects, self-trades and "
    "lost connections will appear here."
)


class AlertQueue(Table[QueueRow]):
    """Shows the alerts in groups, or one by one while it is filtered or sorted by a column."""

    opened = Signal()
    """Enter was pressed on the selected rows."""
    stepped = Signal()
    """A key has moved to another row."""

    def __init__(self, view: OperationsView) -> None:
        self._view = view
        self._unfolded: set[Hashable] = set()
        self._with_closed = False
        self._stale = True
        super().__init__(self._columns(), lambda row: row.key, _EMPTY)
        self.release_when_pointer_rests()
        self.optional_columns = ("Review",)
        self.set_column_hidden("Review", True)
        self.rows.tooltip = _tooltip
        self.search = self.filter_box(_searched_text)
        self.search.textChanged.connect(self.refresh)
        self.horizontalHeader().setSortIndicator(*_BY_RANK)
        self.horizontalHeader().sortIndicatorChanged.connect(self._on_sorted)
        self.clicked.connect(self._on_clicked)
        self._export = TableModel([*alert_columns(view), *review_columns()], lambda x: x.id)

    def selected_alerts(self) -> list[Alert]:
        """Return the alerts of the selected rows, oldest first."""
        by_id = {alert.id: alert for row in self.selected() for alert in row.alerts}
        return [by_id[number] for number in sorted(by_id)]

    def show_closed(self, shown: bool) -> None:
        self._with_closed = shown
        self.set_column_hidden("Review", not shown)
        self.refresh()

    def refresh(self) -> None:
        self._stale = not self.isVisible()
        if self._stale:
            return
        alerts = self._view.alerts.values()
        is_searched = bool(self.search.text().strip())
        with_closed = self._with_closed or is_searched
        wanted = [x for x in alerts if with_closed or x.status is not AlertStatus.CLOSED]
        header = self.horizontalHeader()
        if is_searched or (header.sortIndicatorSection(), header.sortIndicatorOrder()) != _BY_RANK:
            rows = single_rows(wanted)
        else:
            rows = grouped_rows(wanted, date_of(self._view.clock.now), self._unfolded)
        no_rows = "No alert matches the filter." if is_searched else "Every alert is closed."
        self.empty_text = no_rows if alerts else _EMPTY
        self.rows.replace(rows)

    def ask_to_export(self) -> None:
        """Export one row for each alert that passes the filter, newest first, folded or not."""
        shown = {alert.id: alert for row in self.rows.shown() for alert in row.alerts}
        alerts = shown if self.search.text().strip() else self._view.alerts
        self._export.clear()
        self._export.put(alerts[number] for number in sorted(alerts, reverse=True))
        ask_to_export(self, self._export, self.objectName() or "table")

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._stale:
            self.refresh()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        row = self.only_selected()
        if is_enter(event):
            self.opened.emit()
        elif row and event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            self._unfold(row, event.key() == Qt.Key.Key_Right)
        else:
            before = self.currentIndex().row()
            super().keyPressEvent(event)
            if self.currentIndex().row() != before:
                self.stepped.emit()

    def _on_clicked(self, index: QModelIndex) -> None:
        if row := self.only_selected():
            self._unfold(row, not row.unfolded)

    def _unfold(self, row: QueueRow, unfolded: bool) -> None:
        if not row.is_group:
            return
        if unfolded:
            self._unfolded.add(row.key)
        else:
            self._unfolded.discard(row.key)
        # The pointer holds the rows still, but the user has asked for this change.
        was_held = self.rows.held
        self.refresh()
        self.hold(False)
        self.hold(was_held)

    def _on_sorted(self, section: int) -> None:
        if section < 0:
            self.horizontalHeader().setSortIndicator(*_BY_RANK)
        self.refresh()

    def _columns(self) -> list[Column[QueueRow]]:
        return [
            _Column(
                "Severity",
                "Medium",
                lambda x: _chip(x)[0],
                tone=lambda x: _chip(x)[1],
                sort_by=lambda x: x.rank,
                chip=True,
            ),
            _Column("Time", "00 Mar", self._time, tone=muted, sort_by=lambda x: x.latest.at),
            _Column("About", about_sample(self._view), _about, tone=_tone, bold=True),
            _Column(
                "Alert",
                "Tripped the 3% dynamic breaker at 10,300",
                self._fitted_text,
                tone=_tone,
                copied=_sentence,
                sort_by=lambda x: list(KIND_TITLES).index(x.latest.kind),
                stretches=True,
                wraps=True,
            ),
            _Column("Review", "Suspected abuse", _review, tone=_tone),
        ]

    def _time(self, row: QueueRow) -> str:
        at = row.latest.at
        is_today = date_of(at) == date_of(self._view.clock.now)
        return clock_text(at, "minutes") if is_today else words.day_text(at)

    def _fitted_text(self, row: QueueRow) -> str:
        """Return the row's sentence if its column has the room, and otherwise its headline."""
        mark = "▾ " if row.unfolded else "▸ " if row.is_group else "    " * row.in_group
        if row.status is AlertStatus.ACKNOWLEDGED:
            mark += "✓ "
        sentence = mark + _sentence(row)
        room = self.columnWidth(_TEXT_COLUMN) - 2 * PADDING
        # An alert that names no firm has nothing but its sentence to tell it from another.
        needs_sentence = not (row.is_group or row.latest.firm or row.latest.comp_id)
        is_roomy = not row.is_group and room >= theme.scaled(_SENTENCE_ROOM)
        if needs_sentence or is_roomy or theme.width(sentence) <= room:
            return sentence
        return mark + words.headline(row.alerts)


def _chip(row: QueueRow) -> tuple[str, str]:
    if row.in_group:
        return "", "muted"
    is_closed = row.status is AlertStatus.CLOSED
    return ("Closed", "muted") if is_closed else words.SEVERITY_CHIPS[row.latest.severity]


def _about(row: QueueRow) -> str:
    subject = words.about(row.latest)
    return subject if all(words.about(alert) == subject for alert in row.alerts) else ""


def _tone(row: QueueRow) -> str:
    return "text" if row.status is AlertStatus.OPEN else "muted"


def _sentence(row: QueueRow) -> str:
    latest = row.latest
    if not row.is_group:
        return words.full_text(latest)
    where = "" if _about(row) else f"{words.about(latest)}: "
    return f"{words.headline(row.alerts)}. {where}{latest.text}"


def _review(row: QueueRow) -> str:
    texts = set(map(words.status_text, row.alerts))
    return texts.pop() if len(texts) == 1 else row.status.capitalize()


def _tooltip(row: QueueRow) -> str:
    return f"{clock_text(row.latest.at)} {_about(row)}\n{_sentence(row)}"


def _searched_text(row: QueueRow) -> str:
    alert = row.latest
    notes = (note.text for note in alert.notes)
    return " ".join((KIND_TITLES[alert.kind], alert.firm, alert.text, alert.status, *notes))
