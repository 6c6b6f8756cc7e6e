"""The dialog that jumps the clock to a later time or day."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QDateTime, QTimeZone
from PySide6.QtWidgets import QDateTimeEdit, QFormLayout, QWidget

from engine.model.reference.calendar import (
    DayKind,
    has_days_of,
    next_day_of,
    opening_call_start,
)
from engine.model.times import DAY, HOUR, MINUTE, Instant, clock_text, date_of
from engine.model.wording import count, listed
from gateways.api.desk import Reply
from ui.kit.confirmation import FormPreview, PreviewDialog
from ui.kit.widgets import Button, row
from ui.market.view import MarketView

SPECIAL_DAYS = {DayKind.EARLY_CLOSE: "Early close", DayKind.CLOSE_OUT: "Futures close-out"}


class JumpDialog(PreviewDialog[Instant]):
    def __init__(
        self,
        parent: QWidget,
        view: MarketView,
        suggestion: Instant,
        jump_to: Callable[[Instant], None],
    ) -> None:
        # Market time has no zone. The field holds it as UTC, so that the computer's own daylight
        # saving cannot shift it.
        self.when = QDateTimeEdit(calendarPopup=True, displayFormat="ddd d MMM yyyy   HH:mm:ss")
        self.when.setTimeZone(QTimeZone.utc())
        self.when.setDateTime(QDateTime.fromMSecsSinceEpoch(suggestion, QTimeZone.utc()))
        form = QFormLayout()
        form.addRow("Jump to", self.when)
        self.days = {
            kind: Button(name, partial(self._go_to, kind)) for kind, name in SPECIAL_DAYS.items()
        }
        calendar = view.profile.calendar
        if any(has_days_of(calendar, kind) for kind in SPECIAL_DAYS):
            form.addRow("The next", row(*self.days.values()))
        super().__init__(parent, "Jump the clock", form, "Jump")
        self._view, self._jump_to = view, jump_to
        self.when.dateTimeChanged.connect(self.refresh)

    def open(self) -> None:
        super().open()
        self.when.setFocus()
        self.when.setSelectedSection(QDateTimeEdit.Section.HourSection)

    def _go_to(self, kind: DayKind) -> None:
        """Sets the field to the opening call of the next day of this kind."""
        view = self._view
        day = next_day_of(view.profile.calendar, kind, date_of(view.clock.now))
        if day is None:
            self.note.show_text("The calendar has no such day in the coming year.", "down")
        else:
            instruments = [listing.instrument for listing in view.listings.values()]
            call_start = opening_call_start(view.profile, instruments, day)
            self.when.setDateTime(QDateTime.fromMSecsSinceEpoch(call_start, QTimeZone.utc()))

    def request(self) -> Instant:
        return self.when.dateTime().toMSecsSinceEpoch()

    def make_preview(self, request: Instant) -> FormPreview:
        now = self._view.clock.now
        if request < now:
            return FormPreview.refusal(
                f"The clock is already at {clock_text(now)}, and cannot go back. "
                "To rewind, drag the ribbon."
            )
        return FormPreview(
            f"That is {_duration_text(request - now)} ahead. Everything on the way happens, "
            "and the rest of a busy day can take half a minute.",
            "muted",
        )

    async def send_request(self, request: Instant, shown: FormPreview) -> Reply:
        """Starts the jump and reports success at once, so that the dialog closes while it runs."""
        self._jump_to(request)
        return Reply()


def _duration_text(milliseconds: int) -> str:
    days, rest = divmod(milliseconds, DAY)
    parts = {"day": days, "hour": rest // HOUR, "minute": rest % HOUR // MINUTE}
    return listed([count(n, unit) for unit, n in parts.items() if n]) or "less than a minute"
