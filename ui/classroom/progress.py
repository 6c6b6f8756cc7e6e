"""How far the selected seat has got in the class's lesson or round."""

from functools import partial

from PySide6.QtCore import Signal

from engine.model.wording import listed
from gateways.api.cases import Duty, SeatProgress
from gateways.api.classroom import SeatView
from gateways.api.scores import Penalty
from gateways.api.training import LessonReport, MarkedAnswer
from ui.debrief.scorecard import penalty_row
from ui.kit.docks import Panel, scrolling
from ui.kit.widgets import STRETCH, Label, column, frame


def report_summary(report: LessonReport) -> str:
    """Returns a lesson's progress in a few words, such as "Step 3 of 7, 1 wrong"."""
    step = f"Step {report.step} of {report.steps}" if report.step else "Briefing"
    wrong = sum(not answer.right for answer in report.answers)
    counts = (wrong, "wrong"), (len(report.missed), "missed")
    faults = (f"{number} {word}" for number, word in counts if number)
    return ", ".join(["Finished" if report.finished else step, *faults])


def round_summary(progress: SeatProgress) -> str:
    """Returns a round's progress in a few words, which do not give the seat's orders away."""
    done = [f"{duty.percent}%" for duty in progress.duties if duty.percent is not None]
    return f"{listed(done)} done" if done else progress.summary


class ProgressPanel(Panel):
    waiver_wanted = Signal(str, object)
    """The instructor wants to waive or restore the named seat's `Penalty`."""

    def __init__(self) -> None:
        super().__init__()
        self.heading = Label(role="strong", wrap=True).shrinkable()
        self.faults, self.details = (Label(wrap=True).shrinkable() for _ in range(2))
        self.penalties = frame("panel", column())
        self._shown_penalties: tuple[str, tuple[Penalty, ...]] = "", ()
        parts = self.heading, self.penalties, self.faults, self.details, STRETCH
        self._body = column(*parts, margins=(10, 8, 10, 4))
        self.setLayout(column(scrolling(frame("panel", self._body))))
        self.show_seat(None, None)

    def show_seat(self, seat: SeatView | None, in_round: SeatProgress | None) -> None:
        faults: list[str] = []
        if in_round:
            heading = f"{in_round.role}: {round_summary(in_round)}".removesuffix(": ")
            details = [_duty(duty) for duty in in_round.duties]
        elif seat and (report := seat.report):
            heading = report_summary(report)
            faults = [_answer(answer) for answer in report.answers if not answer.right]
            faults += [f"Missed: {title}" for title in report.missed]
            details = [_answer(answer) for answer in report.answers if answer.right]
        elif seat:
            heading, details = "", ["Its progress will appear here in a lesson or a case."]
        else:
            heading, details = "", ["Pick a seat, and its progress will appear here."]
        if seat and seat.unread:
            details.append(f"Unread messages: {seat.unread}")
        for label, lines, tone in (
            (self.heading, [heading], "text"),
            (self.faults, faults, "down"),
            (self.details, details, "muted"),
        ):
            label.show_text("\n".join(filter(None, lines)), tone)
            label.setVisible(any(lines))
        self._show_penalties(seat.name if seat else "", in_round.penalties if in_round else ())

    def _show_penalties(self, seat: str, penalties: tuple[Penalty, ...]) -> None:
        """Rebuilds the rows only when they change, so that a button is not replaced mid-click."""
        if (seat, penalties) != self._shown_penalties:
            self._shown_penalties, before = (seat, penalties), self.penalties
            waive = partial(self.waiver_wanted.emit, seat)
            self.penalties = frame("panel", column(*(penalty_row(x, waive) for x in penalties)))
            self._body.replaceWidget(before, self.penalties)
            before.hide()
            before.deleteLater()
        self.penalties.setVisible(bool(penalties))


def _answer(answer: MarkedAnswer) -> str:
    verdict = "which is right" if answer.right else f"not {answer.expected}"
    return f"Step {answer.step}: {answer.question} Answered {answer.given}, {verdict}."


def _duty(duty: Duty) -> str:
    done = "" if duty.percent is None else f" ({duty.percent}%)"
    return f"{duty.title}{done}: {duty.detail}" if duty.detail else f"{duty.title}{done}"
