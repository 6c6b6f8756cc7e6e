"""The state that every panel of a replay follows: the day, the moment and the highlight."""

from PySide6.QtCore import QElapsedTimer, QObject, QTimer, Signal

from engine.model.times import SECOND
from ui.market.view import FRAME_MS
from ui.replay.episode import Episode, Highlight, Period
from ui.replay.recording import Moment

SPEEDS = 0.25, 1.0, 10.0, 60.0, 300.0
_SHORTEST_PERIOD = SECOND / 5
_LEAD = 0.15
"""The share of the picture that is left behind the moment when the picture follows it."""


class Player(QObject):
    changed = Signal()
    """The moment, the period, the highlight or the recording has changed."""
    ran_out = Signal(str)
    """A step or the play has nowhere further to go. The signal carries a sentence on why."""

    def __init__(self, parent: QObject, episode: Episode) -> None:
        super().__init__(parent)
        self.episode = episode
        """What is shown now."""
        self.speed = 1.0
        self._framed = episode.period
        self._elapsed = QElapsedTimer()
        self._timer = QTimer(self, interval=FRAME_MS)
        self._timer.timeout.connect(lambda: self.advance(self._elapsed.restart()))

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    def show(self, episode: Episode) -> None:
        self._timer.stop()
        self._framed = episode.period
        self._set(episode)

    def highlight(self, highlight: Highlight) -> None:
        self._set(self.episode._replace(highlight=highlight))

    def go_to(self, moment: Moment) -> None:
        """Go to a moment, or the nearest that there is, and bring it into the picture."""
        recording, before, (start, end), _ = self.episode
        moment = recording.settled(
            max(min(moment, Moment(recording.until)), Moment(recording.midnight, 0))
        )
        if not start <= moment.at <= end:
            behind = _LEAD if moment > before else 1 - _LEAD
            first = moment.at - (end - start) * behind
            start, end = first, first + end - start
        self._set(self.episode._replace(moment=moment, period=(start, end)))

    def step(self, direction: int, *, of_firm: bool = False) -> None:
        """Go to the next event or the previous, of any firm or of the highlighted one."""
        self.stop()
        recording, moment, _, highlight = self.episode
        firm = highlight.firm if of_firm else ""
        find = recording.next_event if direction > 0 else recording.previous_event
        if of_firm and not firm:
            self.ran_out.emit("Highlight a firm to step through its events.")
        elif found := find(moment, firm):
            self.go_to(found)
        else:
            when = "later" if direction > 0 else "earlier"
            self.ran_out.emit(f"{firm or recording.symbol} has no {when} event on this day.")

    def skip(self, share: float) -> None:
        """Move the moment by a share of the picture's period."""
        start, end = self.episode.period
        self.go_to(Moment(self.episode.moment.at + round((end - start) * share)))

    def set_period(self, period: Period) -> None:
        """Zoom or pan, as far as leaves the day in view."""
        recording, moment = self.episode[:2]
        first, last = min(recording.span[0], moment.at), max(recording.span[1], moment.at)
        longest = max((last - first) * 1.04, self._framed[1] - self._framed[0])
        half = min(max(period[1] - period[0], _SHORTEST_PERIOD), longest) / 2
        slack = min(half, (last - first) / 2) * 0.9
        middle = min(max(sum(period) / 2, first + slack - half / 2), last - slack + half / 2)
        if half == longest / 2:
            middle = (first + last) / 2
        self._set(self.episode._replace(period=(middle - half, middle + half)))

    def zoom(self, factor: float) -> None:
        """Multiply the picture's period, around the moment."""
        at, (start, end) = self.episode.moment.at, self.episode.period
        self.set_period((at - (at - start) * factor, at + (end - at) * factor))

    def frame_again(self) -> None:
        self._set(self.episode._replace(period=self._framed))

    def play(self) -> None:
        self._elapsed.start()
        self._timer.start()
        self.changed.emit()

    def stop(self) -> None:
        if self.playing:
            self._timer.stop()
            self.changed.emit()

    def advance(self, milliseconds: int) -> None:
        """Play on by some wall time, and stop at the end of what has been read."""
        at = self.episode.moment.at
        end = max(self.episode.recording.span[1], at)
        self.go_to(Moment(min(at + round(milliseconds * self.speed), end)))
        if self.episode.moment.at >= end:
            self.stop()
            self.ran_out.emit("The replay has reached its end.")

    def _set(self, episode: Episode) -> None:
        self.episode = episode
        self.changed.emit()
