"""The ring that shows which control has the focus, while the user moves it with the keyboard."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QRegion
from PySide6.QtWidgets import QApplication, QWidget

_BY_KEYBOARD = Qt.WidgetAttribute.WA_KeyboardFocusChange
"""Qt sets this on a window when Tab moves its focus."""
_WIDTH = 2
_COVERED = 5
"""How far in from the control's edge the ring and its corners reach."""


class FocusRing(QWidget):
    """Lies over the edge of a control, so that a control that paints itself has a ring too."""

    def __init__(self, control: QWidget, colour_of: Callable[[str], QColor]) -> None:
        super().__init__(control)
        self._control, self._colour_of = control, colour_of
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        control.installEventFilter(self)
        self._fit()
        self.show()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._fit()
        elif event.type() == QEvent.Type.FocusOut:
            self.hide()
            self.deleteLater()
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        """Paints the ring, with a plain line inside it that parts it from a coloured button."""
        tone = "text" if self._control.property("role") == "main" else "accent"
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for token, width in ("panel", _WIDTH + 1), (tone, _WIDTH):
                painter.setPen(QPen(self._colour_of(token), width))
                inset = width / 2
                painter.drawRoundedRect(
                    QRectF(self.rect()).adjusted(inset, inset, -inset, -inset), 4, 4
                )

    def _fit(self) -> None:
        """Covers the control's edge alone, so that a repaint of its inside leaves the ring be."""
        self.setGeometry(edge := self._control.rect())
        inside = edge.adjusted(_COVERED, _COVERED, -_COVERED, -_COVERED)
        self.setMask(QRegion(edge).subtracted(QRegion(inside)))


def show_focus_rings(app: QApplication, colour_of: Callable[[str], QColor]) -> None:
    """Rings the focused control from the first press of Tab until a click moves the focus."""

    def follow(_: QWidget | None, control: QWidget | None) -> None:
        if control is None or control.isWindow():
            return
        if app.mouseButtons() != Qt.MouseButton.NoButton:
            control.window().setAttribute(_BY_KEYBOARD, False)
        elif control.window().testAttribute(_BY_KEYBOARD):
            FocusRing(control, colour_of)

    app.focusChanged.connect(follow)
