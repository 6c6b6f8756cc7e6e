"""The market's clock in the window's header, with its speed and jump controls."""

from enum import IntEnum, auto

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QStackedWidget, QWidget

from engine.model.listing import Listing
from engine.model.reference.calendar import (
    day_kind,
    next_trading_day,
    slots_of,
)
from engine.model.reference.profile import Profile
from engine.model.sessions import CALLS, HELD
from engine.model.times import MINUTE, SECOND, Instant, clock_text, date_of, local
from gateways.api.desk import Reply
from ui.kit.remembered import Remembered
from ui.kit.tasks import start_task
from ui.kit.widgets import Button, Choice, Label, column, frame, lay_out_now, native_keys, row
from ui.market import words
from ui.market.view import MarketView
from ui.shell.jump_dialog import SPECIAL_DAYS, JumpDialog

_SPEEDS = 0.0, 1.0, 10.0, 60.0


class Detail(IntEnum):
    """How much the window's header shows. Each level adds to the one before."""

    LEAST = auto()
    """The time and the speeds. The Clock menu has the jumps."""
    JUMPS = auto()
    BRIEF = auto()
    """The product's icon."""
    DATED = auto()
    """The year, and the word after the time zone's city."""
    WORDED = auto()
    """The whole name of the Next session button."""
    ALL = auto()
    """The product's name."""


def _speed_text(speed: float) -> str:
    return f"{round(speed, 2):g}×"


def next_session(listing: Listing, profile: Profile, now: Instant) -> Instant:
    """Returns the first moment that is sure to be past the listing's current session.

    A call's random end is allowed for, but an extension of the call is not.
    """
    phase = listing.phase
    if phase.session in CALLS:
        return phase.ends_at + profile.auctions.random_end_seconds * SECOND
    if until := words.resumes_at(listing) or phase.halted_until:
        return until
    if later := [slot.start for slot in listing.slots if slot.start > now]:
        return later[0] if phase.session in HELD else phase.ends_at
    day = next_trading_day(profile.calendar, date_of(listing.slots[0].start))
    return slots_of(profile, listing.instrument, day)[1].start


class ClockBar(QWidget):
    """Shows market time. Its controls are hidden on a desk that may not move the clock."""

    refused = Signal(str)

    def __init__(self, view: MarketView, case_speed: float | None = None) -> None:
        """In a round, `case_speed` is offered in place of 1×."""
        super().__init__()
        self.view = view
        self._detail = Detail.ALL
        self._resume_speed = view.clock.speed or case_speed or 10.0
        self._speeds = sorted({case_speed if case_speed and x == 1 else x for x in _SPEEDS})
        self.state = Label(role="caption")
        self.date = Label(role="caption")
        self.time = Label(role="large")
        self.zone = Label(role="note")
        for label in self.date, self.zone, self.state:
            label.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.speed = Choice({speed: _speed_text(speed) for speed in self._speeds})
        self.speed.chosen.connect(lambda: self._retime(speed=self.speed.value))
        self.speed.buttons[0].setAccessibleName("Stop the clock")
        self.speed.buttons[0].setToolTip(f"Stop the clock ({native_keys('Ctrl+P')})")
        self.next = Button(
            "Next session", self.skip_session, tip="Jump to this instrument's next session (Ctrl+.)"
        )
        self.jump = Button("Jump…", self.ask_for_jump, tip="Jump to a later time or day (Ctrl+J)")
        self.progress = QProgressBar(textVisible=False, maximum=1_000)
        self.progress.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.stop = Button(
            "End jump", lambda: start_task(self, view.desk.cancel_jump()), tip="End the jump here"
        )
        self._jumps = QStackedWidget()
        self._buttons = frame("header", row(self.next, self.jump, spacing=4))
        self._jumps.addWidget(self._buttons)
        jumping = row(self.progress, self.stop)
        jumping.setStretchFactor(self.progress, 1)
        self._jumps.addWidget(frame("header", jumping))
        self._jumps.setSizePolicy(self.next.sizePolicy())
        day = column(self.date, self.zone, self.state, spacing=0)
        is_read_only = bool(view.clock_owner)
        margins = 0, 0, 6 if is_read_only else 0, 0
        self.setLayout(row(day, self.time, self.speed, self._jumps, spacing=10, margins=margins))
        self.speed.setHidden(is_read_only)
        view.changed.connect(self._refresh)

    def remembered(self) -> dict[str, Remembered]:
        """Returns the one field to remember: the speed at which a stopped clock runs again."""
        speeds = {str(speed): speed for speed in self._speeds if speed}

        def write(text: str) -> None:
            self._resume_speed = speeds.get(text, self._resume_speed)

        return {"resume_speed": Remembered(lambda: str(float(self._resume_speed)), write)}

    def set_detail(self, detail: Detail) -> None:
        self._detail = detail
        self.next.setText("Next session" if detail >= Detail.WORDED else "Next")
        self._show_day()
        for part in self._buttons, self._jumps, self:
            lay_out_now(part)

    def stop_or_run(self) -> None:
        self._retime(speed=0 if self.view.clock.speed else self._resume_speed)

    def skip_session(self) -> None:
        """Jumps to the selected instrument's next session."""
        view = self.view
        self._retime(target=next_session(view.listing, view.profile, view.clock.now))

    def ask_for_jump(self, suggestion: Instant | None = None) -> None:
        if self.view.clock_owner:
            # The venue refuses this empty request, and its reply says who controls the clock.
            self._retime()
        else:
            in_half_an_hour = (self.view.clock.now // MINUTE + 30) * MINUTE
            JumpDialog(self, self.view, suggestion or in_half_an_hour, self._jump_to).open()

    def _jump_to(self, target: Instant) -> None:
        self._retime(target=target)

    def _retime(self, speed: float | None = None, target: Instant | None = None) -> None:
        start_task(self, self.view.desk.retime(speed, target), self._show_reply)

    def _show_reply(self, reply: Reply) -> None:
        if reply.problem:
            self.refused.emit(reply.problem)

    def _show_day(self) -> None:
        """Shows the parts of the clock that depend on the header's detail."""
        moment, is_dated = local(self.view.clock.now), self._detail >= Detail.DATED
        city = self.view.profile.timezone.rpartition("/")[2].replace("_", " ")
        self.date.setText(f"{moment:%a} {moment.day} {moment:%b}" + f" {moment:%Y}" * is_dated)
        self.zone.setText(f"{city} time" if is_dated else city)
        has_room = self._detail >= Detail.JUMPS or self.view.clock.jump is not None
        self._jumps.setVisible(has_room and not self.view.clock_owner)

    def _refresh(self) -> None:
        clock = self.view.clock
        moment = local(clock.now)
        self._show_day()
        self.time.show_text(clock_text(clock.now), "" if clock.speed or clock.jump else "warning")
        self.speed.set(clock.speed)
        self._resume_speed = clock.speed or self._resume_speed
        self._jumps.setCurrentIndex(clock.jump is not None)
        if jump := clock.jump:
            self.progress.setValue(
                1_000 * (clock.now - jump.origin) // max(jump.target - jump.origin, 1)
            )
            target = local(jump.target)
            day = "" if target.date() == moment.date() else f"{target.day} {target:%b} "
            self.state.show_text(f"JUMPING TO {day}{target:%H:%M}".upper(), "accent")
        elif clock.fault:
            self.state.show_text("FROZEN", "down")
        elif clock.lagging:
            self.state.show_text("LAGGING", "warning")
        else:
            kind = SPECIAL_DAYS.get(day_kind(self.view.profile.calendar, moment.date()), "").upper()
            # A desk that cannot move the clock has no speed buttons to show the speed.
            speed_is_obvious = (
                clock.speed == 1 if self.view.clock_owner else clock.speed in self._speeds
            )
            speed = _speed_text(clock.speed) if clock.speed else "CLOCK STOPPED"
            self.state.show_text(kind if speed_is_obvious else speed, "accent")
        self.state.setVisible(bool(self.state.text()))
        self.zone.setVisible(not self.state.text())
