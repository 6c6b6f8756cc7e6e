"""The banners above the desks: a playing tour's caption and controls, and a taken market's."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QWidget

from gateways.api.tours import TourProgress
from ui.kit.menus import without_mnemonics
from ui.kit.theme import theme
from ui.kit.widgets import STRETCH, Button, Label, column, row

_CAPTION_SIZES = 23, 18, 14
"""The caption's sizes in pixels, largest first, up to `_PLAIN_WIDTH`. They grow with the window."""
_PLAIN_WIDTH = 1_280
_MARK_GAP = 3


def chapter_text(progress: TourProgress) -> str:
    place = f"{progress.chapter + 1} of {len(progress.chapters)}"
    return f"{place}  ·  {progress.chapters[progress.chapter]}"


def caption_text(progress: TourProgress) -> str:
    if reached := progress.seek_reached:
        return f"Going to “{progress.chapters[progress.chapter]}”… The market is at {reached}."
    return progress.problem or progress.step.text


def state_text(progress: TourProgress) -> str:
    if progress.waiting:
        is_last = progress.chapter + 1 == len(progress.chapters)
        return "THE END" if is_last else ""
    return "PAUSED" if progress.paused else ""


class ChapterMarks(QWidget):
    """A thin bar with a part for each chapter, which fills as the chapter plays."""

    def __init__(self) -> None:
        super().__init__()
        self._count, self._reached = 1, 0.0
        self.setFixedHeight(3)

    def show_progress(self, progress: TourProgress) -> None:
        self._count, self._reached = len(progress.chapters), progress.chapter + progress.done
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        pitch = (self.width() + _MARK_GAP) / self._count
        with QPainter(self) as painter:
            for index in range(self._count):
                part = QRectF(index * pitch, 0, pitch - _MARK_GAP, self.height())
                painter.fillRect(part, theme.colour("accent", 60))
                part.setWidth(part.width() * min(max(self._reached - index, 0), 1))
                painter.fillRect(part, theme.colour("accent"))


class TourBanner(QFrame):
    """Has one height whatever the caption, so that the desks below it never move."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("banner")
        self.caption = Label(role="giant", wrap=True).shrinkable()
        self.state = Label(role="caption")
        self.chapters = _button("", "List the chapters (C)")
        self.back = _button("Back", "The chapter before (Left or Page Up)")
        self.pause = _button("Pause", "Pause, or play on (Space)")
        self.next = _button("Next", "The next chapter (Right or Page Down)")
        self.take = _button("Take over", "Stop the tour, and use its market (Esc)", "main")
        self.leave = _button("Leave", "Go back to your own market")
        self.marks = ChapterMarks()
        buttons = row(STRETCH, self.back, self.pause, self.next, self.take, self.leave, spacing=2)
        controls = column(STRETCH, row(STRETCH, self.state, self.chapters), buttons, spacing=2)
        controls.addStretch()
        top = row(self.caption, controls, spacing=16, margins=(14, 2, 6, 0))
        top.setStretchFactor(self.caption, 1)
        self.setLayout(column(top, self.marks, spacing=2))
        theme.changed.connect(self._fit_caption)

    def show_progress(self, progress: TourProgress) -> None:
        self.marks.show_progress(progress)
        self.state.show_text(state_text(progress), "warning")
        self.pause.setText("Play" if progress.paused or progress.waiting else "Pause")
        title = self.fontMetrics().elidedText(
            chapter_text(progress), Qt.TextElideMode.ElideRight, theme.scaled(290)
        )
        self.chapters.setText(without_mnemonics(title) + "  ▾")
        if (text := caption_text(progress)) != self.caption.text():
            self.caption.show_text(text, "down" if progress.problem else "")
            self._fit_caption()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_caption()

    def _fit_caption(self) -> None:
        """Uses the largest type in which the caption fits."""
        caption = self.caption
        zoom = max(self.width() / theme.scaled(_PLAIN_WIDTH), 1)
        caption.setFixedHeight(round(theme.scaled(64) * zoom))
        self.pause.setMinimumWidth(theme.scaled(62))
        for size in _CAPTION_SIZES:
            caption.setStyleSheet(f"font-size: {round(theme.scaled(size) * zoom)}px")
            caption.ensurePolished()
            needed = caption.fontMetrics().boundingRect(
                caption.contentsRect(), Qt.TextFlag.TextWordWrap, caption.text()
            )
            if needed.height() <= caption.height():
                break


class TakenBanner(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("banner")
        badge = Label(role="caption")
        badge.show_text("TOUR", "accent")
        self.title = Label(role="strong")
        note = Label("This market is the tour's own, on its own ports. Yours is untouched.", "note")
        self.replay = _button("Play the tour", "Leave this market, and play the tour again")
        self.leave = _button("Back to my market", "This market is kept only if you save it")
        parts = badge, self.title, note.shrinkable(), self.replay, self.leave
        layout = row(*parts, spacing=12, margins=(12, 2, 6, 2))
        layout.setStretchFactor(note, 1)
        self.setLayout(layout)


def _button(text: str, tip: str, role: str = "quiet") -> Button:
    """Makes a button that Enter presses, since Space is the presenter's."""
    button = Button(text, role=role, tip=tip)
    button.setAutoDefault(True)
    return button
