"""Shows a dialog inside the window, over the desks, so that it never covers a tour's caption."""

from PySide6.QtCore import QEvent, QMargins, QObject, QRect, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QDialog, QWidget

from ui.kit.theme import theme

_MARGIN = 8


class Overlay(QWidget):
    def __init__(self, over: QWidget) -> None:
        super().__init__(over)
        self._over = over
        self.dialog: QDialog | None = None
        self._wanted = QRect()
        over.installEventFilter(self)
        self.hide()

    def show_dialog(self, dialog: QDialog) -> None:
        """Shows a dialog that has not been shown before, in place of any other."""
        self.clear()
        self.dialog = dialog
        is_sized = dialog.testAttribute(Qt.WidgetAttribute.WA_Resized)
        self._wanted.setSize(dialog.size() if is_sized else dialog.sizeHint())
        dialog.setParent(self, Qt.WindowType.Widget)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setAutoFillBackground(True)
        dialog.finished.connect(self._forget)
        self._place()
        dialog.open()
        self.show()
        self.raise_()

    def clear(self) -> None:
        if dialog := self.dialog:
            dialog.finished.disconnect(self._forget)
            self._forget()
            dialog.hide()
            dialog.deleteLater()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() is QEvent.Type.Resize:
            self._place()
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.colour("window", 170))
            if self.dialog:
                painter.fillRect(
                    self.dialog.geometry() + QMargins(1, 1, 1, 1), theme.colour("accent")
                )

    def _forget(self) -> None:
        self.dialog = None
        self.hide()

    def _place(self) -> None:
        if self.dialog:
            self.setGeometry(self._over.rect())
            room = self.rect() - QMargins(_MARGIN, _MARGIN, _MARGIN, _MARGIN)
            size = self._wanted.size().expandedTo(self.dialog.minimumSizeHint())
            self.dialog.resize(size.boundedTo(room.size()))
            corner = room.center() - self.dialog.rect().center()
            self.dialog.move(max(corner.x(), 0), max(corner.y(), 0))
