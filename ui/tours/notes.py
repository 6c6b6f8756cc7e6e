"""The presenter's notes, in a window of their own that can be kept off the projector."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QScrollArea, QWidget

from gateways.api.tours import TourProgress
from ui.kit.theme import theme
from ui.kit.widgets import STRETCH, Label, column, frame, named, row
from ui.tours.banner import ChapterMarks, caption_text, chapter_text, state_text

_KEYS = "→ next   ← back   Space pause   Shift+F5 this chapter again   N hide these notes"


class NotesWindow(QWidget):
    def __init__(self, main: QWidget) -> None:
        super().__init__(main, Qt.WindowType.Window)
        self.setWindowTitle("Presenter's notes")
        self.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
        self.chapter = Label(role="large", wrap=True)
        self.state = Label(role="caption")
        self.caption = Label(role="note", wrap=True)
        self.notes = Label(wrap=True)
        self.following = Label(role="strong", wrap=True)
        self._marks = ChapterMarks()
        text = named("Notes", QScrollArea(widgetResizable=True))
        text.setWidget(frame("panel", column(self.notes, STRETCH, margins=(14, 12, 14, 12))))
        heading = row(self.chapter, self.state)
        heading.setStretchFactor(self.chapter, 1)
        parts = heading, self._marks, self.caption, text, self.following
        body = column(*parts, Label(_KEYS, "note", wrap=True), spacing=10, margins=(16, 14, 16, 12))
        self.setLayout(column(frame("header", body)))
        self.resize(theme.scaled(620), theme.scaled(480))
        others = [screen for screen in QApplication.screens() if screen is not main.screen()]
        if others:
            self.setScreen(others[0])
            self.move(others[0].availableGeometry().center() - self.rect().center())
        self._size_notes()
        theme.changed.connect(self._size_notes)

    def show_progress(self, progress: TourProgress) -> None:
        self.chapter.setText(chapter_text(progress))
        self.state.show_text(state_text(progress) or "WAITING" * progress.waiting, "warning")
        self._marks.show_progress(progress)
        self.caption.setText(f"On screen: {caption_text(progress)}")
        self.notes.setText(progress.step.notes.strip() or "This chapter has no notes.")
        later = progress.chapters[progress.chapter + 1 :]
        self.following.setText(f"Next: {later[0]}" if later else "This is the last chapter.")

    def _size_notes(self) -> None:
        self.notes.setStyleSheet(f"font-size: {theme.scaled(17)}px")
