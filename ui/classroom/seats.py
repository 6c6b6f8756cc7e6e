"""The instructor's table of seats, with the buttons that act on one seat or on all."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal

from engine.model.wording import count
from gateways.api.cases import SeatProgress
from gateways.api.class_results import result_rows
from gateways.api.classroom import (
    Change,
    ClassView,
    Freeze,
    InstructorService,
    LessonOutcome,
    Release,
    Remove,
    SeatRole,
    SeatView,
    SetRole,
)
from gateways.api.spreadsheet import save_csv
from ui.classroom.caps import CapsDialog
from ui.classroom.progress import report_summary, round_summary
from ui.classroom.seat_dialogs import MessageDialog
from ui.kit.dialogs import QuestionDialog, ask_where_to_save
from ui.kit.docks import Panel
from ui.kit.tasks import start_task, write_file
from ui.kit.widgets import STRETCH, Button, Choice, Label, column, frame, row, set_tone
from ui.market import words
from ui.market.units import Units
from ui.market.view import MarketView
from ui.tables.columns import Column, muted, number_column
from ui.tables.table import Table

_REMOVING = "Its open orders are cancelled, and its name is barred until you release it."
_SELDOM_NEEDED = "From", "Firm", "Open", "Position cap", "Order cap"
_TRADING = "Position", "Orders", "Breakers", "Desk", "Profit"
"""The columns that give way next when space is short, first to last."""


def _state(seat: SeatView) -> tuple[str, str]:
    """Returns the text and the tone of a seat's State cell."""
    if seat.removed:
        return "Removed", "down"
    return ("Connected", "up") if seat.connected else ("Away", "warning")


def _lesson_result(seat: SeatView) -> str:
    """Returns the seat's result in the latest lesson, such as "80%, try 2"."""
    if not seat.results:
        return ""
    result, outcome = seat.results[-1], seat.outcomes[-1]
    text = f"{result.percent}%" if outcome is LessonOutcome.SCORED else outcome.capitalize()
    if result.starts > 1 and outcome is not LessonOutcome.NOT_ATTEMPTED:
        return f"{text}, try {result.starts}"
    return text


def _columns(
    units: Units, progress: Callable[[SeatView], tuple[str, str]]
) -> list[Column[SeatView]]:
    return [
        Column("Seat", "Thandiwe N", lambda x: x.name, bold=True, stretches=True),
        Column("Firm", "THANDI2", lambda x: x.firm, tone=muted, no_elide=True),
        Column(
            "State", "Connected", lambda x: _state(x)[0], tone=lambda x: _state(x)[1], chip=True
        ),
        Column("Desk", "Operations", lambda x: x.role.title()),
        number_column("Orders", "000", lambda x: x.orders, flashes=True),
        number_column("Open", "00", lambda x: x.open_orders),
        number_column("Position", "0,000,000.00", lambda x: x.position, units.amount),
        number_column(
            "Profit",
            "+000,000.00",
            lambda x: x.profit,
            units.gain,
            lambda x: words.direction(x.profit),
        ),
        number_column(
            "Breakers",
            "0",
            lambda x: x.breakers,
            tone=lambda x: "warning" if x.breakers else "muted",
        ),
        Column(
            "Progress",
            "Step 0 of 0, 0 wrong, 0 missed",
            lambda x: progress(x)[0],
            tone=lambda x: progress(x)[1],
            stretches=True,
        ),
        Column("Lesson", "100%", _lesson_result, no_elide=True),
        number_column("Score", "100", lambda x: None if x.score is None else int(x.score)),
        number_column("Order cap", "000,000.00", lambda x: x.caps.order_value, units.amount, muted),
        number_column("Position cap", "000,000.00", lambda x: x.caps.position, units.amount, muted),
        Column("From", "000.000.00.000", lambda x: x.address, tone=muted),
    ]


class SeatsPanel(Panel):
    message_posted = Signal(str, str)

    def __init__(
        self,
        view: MarketView,
        instructor_service: InstructorService,
        apply_change: Callable[[Change], None],
    ) -> None:
        super().__init__()
        self._view, self._instructor_service, self._apply_change = (
            view,
            instructor_service,
            apply_change,
        )
        self._class_view: ClassView | None = None
        self.in_round: dict[str, SeatProgress] = {}
        """Each seat's progress in the class's round, by the seat's name."""
        self.table = Table(
            _columns(view.units, self._progress),
            lambda x: x.name,
            "Each trainee who joins will appear here.",
        )
        self.table.setAccessibleName("Seats")
        self.table.optional_columns = *_SELDOM_NEEDED, *_TRADING
        self.table.setAccessibleName("Seats")
        self.table.rows.tooltip = self._tooltip
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.present = Label(role="note")
        self.role = Choice({SeatRole.TRADER: "Trader", SeatRole.OPERATIONS: "Operations"}, "quiet")
        self.cap = Button("Cap…", self._ask_to_cap, "quiet", "Cap this seat (Enter)")
        self.cap_all = Button("Cap all…", partial(self._ask_to_cap, everyone=True), "quiet")
        tip = "Let this seat be taken again, from any computer"
        self.release = Button("Release", self._release, "quiet", tip)
        self.remove = Button("Remove…", self._ask_to_remove, "quiet")
        self.export = Button("Export…", self._ask_to_export, "quiet", "Save the results as CSV")
        self.message = Button("Message…", self._ask_for_message, "quiet", "Write to this seat")
        to_all = partial(self._ask_for_message, everyone=True)
        self.message_all = Button("Message all…", to_all, "quiet", "Shortcut: Ctrl+Shift+M")
        tip = "Stop every seat from acting while you talk (Ctrl+Shift+F)"
        self.freeze = Button("Freeze", self._toggle_freeze, "chip", tip)
        self.tools = [
            self.present,
            STRETCH,
            self.freeze,
            self.message_all,
            self.cap_all,
            self.export,
        ]
        buttons = self.message, self.cap, self.release, self.remove
        bar = row(self.role, STRETCH, *buttons, spacing=4, margins=(4, 2, 3, 2))
        self.setLayout(column(self.table, frame("panel", bar), spacing=0))
        self.table.selection_changed.connect(self._update_buttons)
        self.table.activated.connect(self.cap.click)
        self.table.delete_pressed.connect(self.remove.click)
        self.role.chosen.connect(self._set_role)
        self._update_buttons()

    @property
    def chosen(self) -> SeatView | None:
        return next(iter(self.table.selected()), None)

    def show_class(self, class_view: ClassView) -> None:
        self._class_view = class_view
        live = class_view.round
        self.in_round = {each.seat: each for each in live.seats} if live else {}
        self.table.rows.replace(class_view.seats)
        self.table.viewport().update()
        self.table.set_column_hidden("Progress", not (live or class_view.in_lesson))
        # A round's firms also hold their clients' fills, and the last price flatters a sweep. A
        # lesson's trades are in another market.
        self.table.set_column_hidden("Profit", bool(live or class_view.in_lesson))
        self.table.set_column_hidden("Lesson", bool(live or not class_view.lessons))
        self.table.set_column_hidden("Score", all(x.score is None for x in class_view.seats))
        self.freeze.setText("Unfreeze" if class_view.frozen else "Freeze")
        set_tone(self.freeze, "warning" if class_view.frozen else "")
        seats = [seat for seat in class_view.seats if not seat.removed]
        connected = sum(seat.connected for seat in seats)
        self.present.setText(f"{connected} of {len(seats)} connected" if seats else "")
        self._update_buttons()

    def _update_buttons(self) -> None:
        hosted = bool(self._class_view and self._class_view.address)
        seat = self.chosen if hosted else None
        self.role.set(seat.role if seat else SeatRole.INSTRUCTOR)
        for control in self.role, self.message, self.cap, self.remove:
            control.setEnabled(bool(seat and not seat.removed))
        self.release.setEnabled(
            bool(seat and not seat.connected and (seat.address or seat.removed))
        )
        for button in self.freeze, self.message_all, self.cap_all:
            button.setEnabled(hosted)
        self.export.setEnabled(bool(self._class_view and self._class_view.seats))

    def _progress(self, seat: SeatView) -> tuple[str, str]:
        """Returns the text and the tone of a seat's Progress cell."""
        if live := self.in_round.get(seat.name):
            fined = any(not penalty.waiver for penalty in live.penalties)
            text = round_summary(live)
            if fined:
                return f"Penalty. {text}" if text else "Penalty", "warning"
            return text, "text"
        if (report := seat.report) and not self.in_round:
            faulty = report.missed or not all(answer.right for answer in report.answers)
            return report_summary(report), "warning" if faulty else "text"
        return "", "text"

    def _toggle_freeze(self) -> None:
        if self._class_view:
            self._apply_change(Freeze(not self._class_view.frozen))

    def _ask_for_message(self, *, everyone: bool = False) -> None:
        seat = None if everyone else self.chosen
        if seat or everyone:
            MessageDialog(self, self._instructor_service, seat.name if seat else None).open()

    def _tooltip(self, seat: SeatView) -> str:
        caps = seat.caps.order_value, seat.caps.position
        order, position = ("none" if cap is None else self._view.units.money(cap) for cap in caps)
        where = f", from {seat.address}" if seat.address else ""
        return f"{seat.name} ({seat.firm}){where}\nOrder cap: {order}\nPosition cap: {position}"

    def _set_role(self) -> None:
        if seat := self.chosen:
            self._apply_change(SetRole(seat.name, self.role.value))

    def _release(self) -> None:
        if seat := self.chosen:
            self._apply_change(Release(seat.name))

    def _ask_to_cap(self, *, everyone: bool = False) -> None:
        seat = None if everyone else self.chosen
        if capped := seat or self._class_view:
            CapsDialog(self, self._instructor_service, self._view.profile, seat, capped.caps).open()

    def _ask_to_remove(self) -> None:
        if seat := self.chosen:
            title = f"Remove {seat.name}?"
            remove = partial(self._instructor_service.change, Remove(seat.name))
            dialog = QuestionDialog(self, title, _REMOVING, "Remove", remove)
            set_tone(dialog.ok, "halt")
            dialog.open()

    def _ask_to_export(self) -> None:
        ask_where_to_save(
            self, "class.csv", lambda path: start_task(self, self._export(path), self._post_message)
        )

    async def _export(self, path: Path) -> tuple[str, str]:
        rows = list(result_rows(await self._instructor_service.roll(), self._view.profile))
        return await write_file(path, partial(save_csv, path, rows), count(len(rows) - 1, "seat"))

    def _post_message(self, outcome: tuple[str, str]) -> None:
        self.message_posted.emit(*outcome)
