"""The banner above the desks in a round. It also announces what a seat must not miss."""

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QApplication, QFrame

from gateways.api.cases import RoundStage, SeatTask
from ui.cases import tender_words
from ui.cases.feed import TaskFeed
from ui.cases.tenders import ACCEPT_KEYS, DECLINE_KEYS
from ui.kit.widgets import Button, Label, row, set_tone

_OWN_MARKET = "This market is the case's own."
_ANNOUNCEMENT_MS = 12_000


class CaseBanner(QFrame):
    left = Signal()

    def __init__(self, title: str, feed: TaskFeed | None) -> None:
        """`feed` is None in the instructor's window, which has no task."""
        super().__init__()
        self.setObjectName("banner")
        self._feed = feed
        is_alone = feed is not None and feed.seat.solo is not None
        self.badge, self.title = Label(role="caption"), Label(title, "strong")
        self.badge.show_text("CASE", "accent")
        self.note = Label(_OWN_MARKET + " Yours is untouched." * is_alone, "note").shrinkable()
        self.news = Label(role="strong").shrinkable()
        self.leave = Button("Leave", self.left.emit, "quiet", "Go back to the market")
        parts = self.badge, self.title, self.note, self.news, self.leave
        layout = row(*parts, spacing=12, margins=(12, 2, 6, 2))
        for label in self.note, self.news:
            layout.setStretchFactor(label, 1)
        self.setLayout(layout)
        self.setMinimumHeight(self.leave.sizeHint().height() + 4)
        self.leave.setVisible(is_alone)
        self.news.hide()
        self._announcement = "", ""
        self._timer = QTimer(self, interval=_ANNOUNCEMENT_MS, singleShot=True)
        if feed:
            self._announced = feed.task
            self._timer.timeout.connect(self._refresh)
            feed.changed.connect(lambda: self._announce(feed.task))
            feed.view.changed.connect(self._refresh)

    def _announce(self, task: SeatTask) -> None:
        before, self._announced = self._announced, task
        if announcement := _what_is_new(before, task):
            self._announcement = announcement
            self._timer.start()
        if announcement or len(task.tenders) > len(before.tenders):
            QApplication.alert(self.window())
        self._refresh()

    def _refresh(self) -> None:
        assert self._feed is not None
        text, tone = self._announcement if self._timer.isActive() else ("", "")
        for tender in self._feed.open_tenders[:1]:
            terms = tender_words.terms(tender, self._feed.view.units)
            verb = "names a price" if tender.price is None else "accepts"
            keys = f"{ACCEPT_KEYS} {verb}, {DECLINE_KEYS} declines."
            left = self._feed.time_until(tender.expires)
            also = f"   {text}" if tone else ""
            text, tone = f"Tender, {left} left: {terms}. {keys}{also}", "warning"
        self.news.setText(" ".join(text.splitlines()))
        self.news.setVisible(bool(text))
        self.note.setVisible(not text)
        set_tone(self, tone)


def _what_is_new(before: SeatTask, task: SeatTask) -> tuple[str, str] | None:
    """Returns the most pressing change in a task, and a tone for the banner."""
    if task.stage is RoundStage.FINISHED:
        is_new = before.stage is not RoundStage.FINISHED
        return ("The round is over. Your score is in the Task panel.", "") if is_new else None
    fined = {fine.id for fine in before.penalties}
    if fines := [fine for fine in task.penalties if fine.id not in fined]:
        return f"Fined {fines[-1].points:g} points: {fines[-1].text}", "down"
    if news := [story for story in task.news if story not in before.news]:
        return f"For you alone: {news[-1].text}", "warning"
    if duties := task.duties[len(before.duties) :]:
        return f"New duty: {duties[-1].title}", "warning"
    return ("The round has started.", "") if task.stage is not before.stage else None
