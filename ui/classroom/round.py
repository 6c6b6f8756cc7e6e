"""The panel that starts, follows and ends the class's round, with the case's timetable."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QListWidget, QListWidgetItem, QProgressBar

from engine.model.times import MINUTE, SECOND, Instant, clock_text
from gateways.api.cases import RoundStage, RoundView, TimetableEntry
from gateways.api.classroom import Change, EndCase, InstructorService, LeaveRound, StartRound
from ui.classroom.case import TeachingNoteDialog
from ui.classroom.exercise_summary import ExerciseSummary
from ui.kit.dialogs import QuestionDialog
from ui.kit.docks import Panel, scrolling
from ui.kit.theme import theme
from ui.kit.widgets import STRETCH, Button, Label, column, frame, named, row
from ui.market import words

_ENDING = "Every seat is marked as it stands, and the round cannot be resumed."


def _wall_time_left(shown: RoundView, now: Instant) -> int:
    """Returns the milliseconds that are left at the case's own speed, as the seats count them."""
    return shown.card.minutes * MINUTE * (shown.end - now) // max(shown.end - shown.start, 1)


class RoundPanel(Panel):
    """The timetable is concealed until it is asked for, as this desk may be on the projector."""

    debrief_wanted = Signal(int)
    """The instructor wants the debrief of the round with this number."""

    def __init__(self, service: InstructorService, apply_change: Callable[[Change], None]) -> None:
        super().__init__()
        self._service = service
        self._round: RoundView | None = None
        self._listed: object = None
        self.title = Label(role="strong").shrinkable()
        self.state = Label(role="note").shrinkable()
        self.bar = QProgressBar(textVisible=False)
        self.start = Button("Start the round", lambda: apply_change(StartRound()), "main")
        tip = "Go back to your own market. Nothing is marked"
        self.discard = Button("Discard", lambda: apply_change(EndCase()), tip=tip)
        self.end = Button("End the round…", self._ask_to_end)
        self.debrief = Button("Debrief", self._ask_for_debrief, "main")
        tip = "Take the class back to your own market. The round is kept"
        self.leave = Button("Leave the round", lambda: apply_change(LeaveRound()), tip=tip)
        self._stages = {
            self.start: RoundStage.BRIEFING,
            self.discard: RoundStage.BRIEFING,
            self.end: RoundStage.RUNNING,
            self.debrief: RoundStage.FINISHED,
            self.leave: RoundStage.FINISHED,
        }
        self.note = Button("Teaching note…", self._show_note, "quiet")
        self.reveal = QCheckBox("Show the timetable")
        self.reveal.setToolTip("It gives the case away. Keep it off the projector.")
        self.timetable = named("Timetable", QListWidget())
        self.timetable.setWordWrap(True)
        self.timetable.setSpacing(2)
        self.timetable.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.timetable.setMinimumHeight(theme.scaled(40))
        secrets = row(self.reveal, STRETCH, self.note)
        parts = self.title, self.state, self.bar, row(*self._stages, STRETCH), secrets
        self.about = ExerciseSummary()
        self._about = scrolling(frame("panel", column(self.about, STRETCH, margins=(0, 4, 0, 0))))
        self._about.setMinimumHeight(theme.scaled(40))
        body = column(*parts, self.timetable, self._about, spacing=5, margins=(10, 8, 10, 4))
        self.setLayout(body)
        self.timetable.hide()
        self.reveal.toggled.connect(self._about.setHidden)
        self.reveal.toggled.connect(self.timetable.setVisible)
        for button in self._stages:
            button.hide()
        self.reveal.toggled.connect(self._list_timetable)

    def show_round(self, shown: RoundView, now: Instant) -> None:
        if self._round is None or self._round.number != shown.number:
            self.reveal.setChecked(False)
        self._round = shown
        self.title.setText(shown.card.title)
        self.about.show_card(shown.card)
        state = {
            RoundStage.BRIEFING: "The seats are reading the briefing",
            RoundStage.RUNNING: f"{words.duration(_wall_time_left(shown, now))} left",
            RoundStage.FINISHED: "Finished and marked",
        }[shown.stage]
        self.state.setText(f"{state}  ·  seed {shown.seed}")
        self.bar.setMaximum(length := max((shown.end - shown.start) // SECOND, 1))
        elapsed = min(max((now - shown.start) // SECOND, 0), length)
        self.bar.setValue(length if shown.stage is RoundStage.FINISHED else elapsed)
        for button, stage in self._stages.items():
            button.setVisible(stage is shown.stage)
        self._list_timetable()

    def _list_timetable(self) -> None:
        entries: tuple[TimetableEntry, ...] = ()
        if self._round and self.reveal.isChecked():
            entries = self._round.timetable
        if (entries, theme.name) == self._listed:
            return
        self._listed = entries, theme.name
        self.timetable.clear()
        for entry in entries:
            text = f"{clock_text(entry.at)}  {entry.text}"
            item = QListWidgetItem(f"✓ {text}" if entry.done else text, self.timetable)
            item.setForeground(theme.colour("muted" if entry.done else "text"))
        if coming := [number for number, entry in enumerate(entries) if not entry.done]:
            self.timetable.scrollToItem(self.timetable.item(coming[0]))

    def _ask_to_end(self) -> None:
        end = partial(self._service.change, EndCase())
        QuestionDialog(self, "End the round now?", _ENDING, "End", end).open()

    def _ask_for_debrief(self) -> None:
        if self._round:
            self.debrief_wanted.emit(self._round.number)

    def _show_note(self) -> None:
        if self._round:
            TeachingNoteDialog(self, self._round.card).open()
