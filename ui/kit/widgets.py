"""Labels, buttons and layouts. They show any text as plain text, and never as markup."""

import html
import re
from collections.abc import Callable, Mapping
from typing import Generic, TypeVar

from PySide6.QtCore import QEvent, QObject, QPoint, Qt, Signal
from PySide6.QtGui import (
    QHelpEvent,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QTextDocumentFragment,
)
from PySide6.QtWidgets import (
    QBoxLayout,
    QButtonGroup,
    QFrame,
    QLabel,
    QLayout,
    QMessageBox,
    QPushButton,
    QSizePolicy,
    QToolTip,
    QWidget,
)

T = TypeVar("T")
W = TypeVar("W", bound=QWidget)
Margins = tuple[int, int, int, int]
STRETCH = None
"""An item for `row` or `column` that takes up the spare room."""
KEYS_PROPERTY = "keys"
"""The Qt property that `reached_by` sets."""

_ARROWS: dict[int, int] = {
    Qt.Key.Key_Left: -1,
    Qt.Key.Key_Up: -1,
    Qt.Key.Key_Right: 1,
    Qt.Key.Key_Down: 1,
}


class Label(QLabel):
    def __init__(self, text: str = "", role: str = "", *, wrap: bool = False) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setWordWrap(wrap)
        self.setText(text)

    def show_text(self, text: str, tone: str = "") -> None:
        """Sets the text and its tone. With no tone, the label has its role's colour."""
        self.setText(text)
        set_tone(self, tone)

    def shrinkable(self) -> "Label":
        """Lets the label be cut short, so that a long text never widens its panel."""
        self.setSizePolicy(QSizePolicy.Policy.Ignored, self.sizePolicy().verticalPolicy())
        return self

    def paintEvent(self, event: QPaintEvent) -> None:
        if (shown := self._shown_text()) == self.text():
            super().paintEvent(event)
        else:
            # Only a label that has been cut short pays for passing its events through Python.
            self.installEventFilter(self)
            with QPainter(self) as painter:
                painter.drawText(self.contentsRect(), self.alignment(), shown)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self._shown_text() != self.text():
            show_whole_text(self, event, self.text())
            return True
        return False

    def _shown_text(self) -> str:
        """Returns the text, with an ellipsis at the end of a single line that does not fit."""
        text, room = self.text(), self.contentsRect().width() + 1
        if self.wordWrap() or "\n" in text:
            return text
        return self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, room)


class Button(QPushButton):
    """A button that guards against being pressed by a repeated Enter or a stray second click."""

    def __init__(
        self, text: str, pressed: Callable[[], object] | None = None, role: str = "", tip: str = ""
    ) -> None:
        super().__init__(text)
        self.setProperty("role", role)
        native_tip = re.sub(r"Ctrl\+[^\s)]+", lambda keys: native_keys(keys[0]), tip)
        self.setToolTip(plain_tooltip(native_tip))
        if text and not any(map(str.isalnum, text)):
            self.setAccessibleName(native_tip)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAutoDefault(False)
        self._text_when_pressed = text
        if pressed is not None:
            self.clicked.connect(lambda: pressed())

    def setEnabled(self, enabled: bool) -> None:
        """Enables or disables the button. A disabled main button gives its focus to the window.

        Qt would pass the focus to the next button, which a second Enter would then press.
        """
        if not enabled and self.isDefault() and self.window().focusWidget() is self:
            self.window().setFocus()
        super().setEnabled(enabled)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not (is_enter(event) and event.isAutoRepeat()):
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._text_when_pressed = self.text()
        super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Ignores the second click if the first changed the button's text, and so its meaning."""
        if self.text() == self._text_when_pressed:
            super().mouseDoubleClickEvent(event)

    @property
    def menu_position(self) -> QPoint:
        """The screen position at which to open the button's menu."""
        return self.mapToGlobal(self.rect().bottomLeft())


class Choice(QWidget, Generic[T]):
    """A row of buttons that selects one value. `chosen` is emitted by the user, not by `set`."""

    chosen = Signal()

    def __init__(self, options: Mapping[T, str], role: str = "choice") -> None:
        super().__init__()
        self.buttons = {value: Button(text, role=role) for value, text in options.items()}
        self._group = QButtonGroup(self)
        for button in self.buttons.values():
            button.setCheckable(True)
            button.installEventFilter(self)
            self._group.addButton(button)
        self._group.buttonClicked.connect(self.chosen)
        self.setLayout(row(*self.buttons.values(), spacing=3))
        self.set(next(iter(options)))

    @property
    def value(self) -> T:
        return next(value for value, button in self.buttons.items() if button.isChecked())

    def set(self, value: T) -> None:
        """Selects a value. A value that is not an option leaves no button selected."""
        self._group.setExclusive(False)
        for option, button in self.buttons.items():
            button.setChecked(option == value)
        self._group.setExclusive(True)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Makes the arrow keys select an option, where Qt would only move the focus."""
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        if event.key() not in _ARROWS:
            return False
        available = [
            button for button in self.buttons.values() if button.isEnabled() or button.isChecked()
        ]
        at = next((i for i, button in enumerate(available) if button.isChecked()), 0)
        following = available[(at + _ARROWS[event.key()]) % len(available)]
        following.click()
        following.setFocus()
        return True


def native_keys(keys: str) -> str:
    """Returns a shortcut as this computer's keyboard names it. On macOS, Ctrl is Command."""
    return QKeySequence(keys).toString(QKeySequence.SequenceFormat.NativeText)


def is_enter(event: QKeyEvent) -> bool:
    return event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)


def named(name: str, widget: W) -> W:
    """Gives a widget the name that screen readers announce, and returns the widget."""
    widget.setAccessibleName(name)
    return widget


def reached_by(keys: str, widget: W) -> W:
    """Records the keys or the menu that do what a click on a widget does, where Tab skips it."""
    widget.setProperty(KEYS_PROPERTY, keys)
    widget.setAccessibleDescription(f"From the keyboard: {keys}")
    return widget


def set_tone(widget: QWidget, tone: str) -> None:
    _set_style_property(widget, "tone", tone)


def set_role(widget: QWidget, role: str) -> None:
    _set_style_property(widget, "role", role)


def _set_style_property(widget: QWidget, name: str, value: str) -> None:
    """Sets a property, and has Qt apply the style sheet to the widget again."""
    if (widget.property(name) or "") != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def plain_tooltip(text: str) -> str:
    """Escapes a tooltip's text, which Qt might otherwise take for markup."""
    return f"<p style='white-space: pre-wrap'>{html.escape(text)}</p>" if text else ""


def with_whole_text(text: str, tip: str) -> str:
    """Returns the tooltip for a text that is cut short: the text, unless its usual `tip` has it."""
    return tip if text in tip else f"{text}\n{tip}".strip()


def show_whole_text(widget: QWidget, event: QHelpEvent, text: str) -> None:
    """Answers the request for the tooltip of a widget whose text is cut short."""
    tip = QTextDocumentFragment.fromHtml(widget.toolTip()).toPlainText()
    QToolTip.showText(event.globalPos(), plain_tooltip(with_whole_text(text, tip)), widget)


def row(
    *items: QWidget | QLayout | None, spacing: int = 8, margins: Margins = (0, 0, 0, 0)
) -> QBoxLayout:
    return _box(QBoxLayout.Direction.LeftToRight, items, spacing, margins)


def column(
    *items: QWidget | QLayout | None, spacing: int = 6, margins: Margins = (0, 0, 0, 0)
) -> QBoxLayout:
    return _box(QBoxLayout.Direction.TopToBottom, items, spacing, margins)


def frame(name: str, layout: QLayout) -> QFrame:
    """Wraps a layout in a frame, which the style sheet selects by `name`."""
    widget = QFrame()
    widget.setObjectName(name)
    widget.setLayout(layout)
    return widget


def lay_out_now(widget: QWidget) -> None:
    """Brings a widget's layout and size hint up to date, which Qt would leave until later."""
    if layout := widget.layout():
        layout.invalidate()
        layout.activate()


def message_box(parent: QWidget, title: str, text: str) -> QMessageBox:
    """Builds a message box. Show it with `open`, because `exec` would stop the market."""
    box = QMessageBox(parent)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setWindowTitle(title)
    box.setText(text)
    return box


def _box(
    direction: QBoxLayout.Direction,
    items: tuple[QWidget | QLayout | None, ...],
    spacing: int,
    margins: Margins,
) -> QBoxLayout:
    box = QBoxLayout(direction)
    box.setSpacing(spacing)
    box.setContentsMargins(*margins)
    for item in items:
        if item is STRETCH:
            box.addStretch()
        elif isinstance(item, QLayout):
            box.addLayout(item)
        else:
            box.addWidget(item)
    return box


def show_problem(parent: QWidget, title: str, problem: str | None) -> None:
    if problem:
        message_box(parent, title, problem).open()
