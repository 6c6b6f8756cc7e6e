"""Drop-down lists that ignore the mouse wheel, and that can say why an option is disabled."""

from collections.abc import Mapping
from typing import Generic, Self, TypeVar

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import (
    QHelpEvent,
    QKeyEvent,
    QPaintEvent,
    QPalette,
    QStandardItem,
    QStandardItemModel,
    QWheelEvent,
)
from PySide6.QtWidgets import (
    QComboBox,
    QListView,
    QSizePolicy,
    QStyle,
    QStyleOptionComboBox,
    QStylePainter,
)

from ui.kit.theme import theme
from ui.kit.widgets import plain_tooltip, show_whole_text

T = TypeVar("T")
_OPENING_KEYS = Qt.Key.Key_Up, Qt.Key.Key_Down
_NARROWEST, _WIDEST = 60, 420


class ComboBox(QComboBox):
    """Asks for the width of its longest option. Given less, it elides and offers a tooltip."""

    may_elide = False
    """Whether the options are names of any length, for which no panel need make room."""

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)

    def shrinkable(self) -> Self:
        """Lets a list of names take whatever width is left, so that it never widens its panel."""
        self.may_elide = True
        self.setSizePolicy(QSizePolicy.Policy.Ignored, self.sizePolicy().verticalPolicy())
        return self

    def sizeHint(self) -> QSize:
        hint = super().sizeHint()
        return QSize(min(hint.width(), theme.scaled(_WIDEST)), hint.height())

    def minimumSizeHint(self) -> QSize:
        hint = super().minimumSizeHint()
        return QSize(min(hint.width(), theme.scaled(_NARROWEST)), hint.height())

    def paintEvent(self, event: QPaintEvent) -> None:
        option = self._shown_option()
        painter = QStylePainter(self)
        with painter:
            painter.setPen(self.palette().color(QPalette.ColorRole.Text))
            painter.drawComplexControl(QStyle.ComplexControl.CC_ComboBox, option)
            painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)

    def showPopup(self) -> None:
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 16)
        super().showPopup()

    def event(self, event: QEvent) -> bool:
        """Keeps Alt+Up and Alt+Down, which open the list, from a shortcut that moves an order."""
        if isinstance(event, QHelpEvent) and self._shown_option().currentText != self.currentText():
            show_whole_text(self, event, self.currentText())
            return True
        is_offered = event.type() == QEvent.Type.ShortcutOverride
        if is_offered and isinstance(event, QKeyEvent) and event.key() in _OPENING_KEYS:
            event.accept()
            return True
        return super().event(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Ignores the wheel, so that scrolling past the list cannot change an order or a notice."""
        event.ignore()

    def _shown_option(self) -> QStyleOptionComboBox:
        """Returns what the style is to draw, with the text elided to the room that it has."""
        option = QStyleOptionComboBox()
        self.initStyleOption(option)
        box, field = QStyle.ComplexControl.CC_ComboBox, QStyle.SubControl.SC_ComboBoxEditField
        room = self.style().subControlRect(box, option, field, self).width() + 1
        text = self.currentText() or self.placeholderText()
        option.currentText = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, room)
        return option


class ValueComboBox(ComboBox, Generic[T]):
    """A drop-down list whose options are Python values."""

    def __init__(self, name: str, options: Mapping[T, tuple[str, str]]) -> None:
        """`name` is for screen readers. `options` gives each value's text and tooltip."""
        super().__init__()
        self._values = list(options)
        self._tips = {value: tip for value, (_, tip) in options.items()}
        self.items = {value: QStandardItem(text) for value, (text, _) in options.items()}
        model = QStandardItemModel(self)
        for value, item in self.items.items():
            model.appendRow(item)
            self.set_disabled_reason(value, None)
        self._list = QListView()
        self.setView(self._list)
        self.setModel(model)
        self.setAccessibleName(name)
        self.setMaxVisibleItems(len(options))
        self.currentIndexChanged.connect(
            lambda: self.setToolTip(plain_tooltip(self._tips[self.value]))
        )

    @property
    def value(self) -> T:
        return self._values[self.currentIndex()]

    def set(self, value: T) -> None:
        self.setCurrentIndex(self._values.index(value))

    def set_disabled_reason(self, value: T, reason: str | None) -> None:
        """Disables an option and shows the reason as its tooltip. None enables the option."""
        self.items[value].setEnabled(reason is None)
        self.items[value].setToolTip(plain_tooltip(reason or self._tips[value]))

    def set_listed(self, value: T, listed: bool) -> None:
        """Shows or hides an option in the list."""
        self._list.setRowHidden(self._values.index(value), not listed)
