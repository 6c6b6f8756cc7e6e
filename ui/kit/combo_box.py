"""Drop-down lists that ignore the mouse wheel, and that can say why an option is disabled."""

from collections.abc import Mapping
from typing import Generic, TypeVar

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent, QStandardItem, QStandardItemModel, QWheelEvent
from PySide6.QtWidgets import QComboBox, QListView

from ui.kit.widgets import plain_tooltip

T = TypeVar("T")
_OPENING_KEYS = Qt.Key.Key_Up, Qt.Key.Key_Down


class ComboBox(QComboBox):
    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def event(self, event: QEvent) -> bool:
        """Keeps Alt+Up and Alt+Down, which open the list, from a shortcut that moves an order."""
        is_offered = event.type() == QEvent.Type.ShortcutOverride
        if is_offered and isinstance(event, QKeyEvent) and event.key() in _OPENING_KEYS:
            event.accept()
            return True
        return super().event(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Ignores the wheel, so that scrolling past the list cannot change an order or a notice."""
        event.ignore()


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
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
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

    def showPopup(self) -> None:
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 16)
        super().showPopup()
