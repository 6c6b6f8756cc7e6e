"""The top of the window: the product's name, the desks' tabs, the menus and the clock."""

from PySide6.QtCore import QEvent, QSize
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QApplication, QLabel, QSizePolicy, QWidget

from ui.kit.theme import theme
from ui.kit.widgets import STRETCH, Label, lay_out_now, row
from ui.shell.clock import ClockBar, Detail

_LEAST_WIDTH_PER_TEXT_PIXEL = 85
"""The width in which the header fits with the least detail, as a multiple of the text size."""


class Header(QWidget):
    """Shows as much detail as fits beside the tabs and the menus, which are always whole."""

    def __init__(self, tabs: QWidget, menus: QWidget) -> None:
        super().__init__()
        self._clock: ClockBar | None = None
        self._icon = QLabel(pixmap=QApplication.windowIcon().pixmap(22))
        self.product_name = Label("Sandown", "large")
        menus.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Maximum)
        parts = self._icon, self.product_name, tabs, menus, STRETCH
        self._row = row(*parts, spacing=8, margins=(10, 5, 5, 4))
        self.setLayout(self._row)
        self._fitted_width = 0
        """The width that the parts needed when the detail was last chosen."""

    def set_clock(self, clock: ClockBar | None) -> None:
        self._clock = clock
        if clock:
            self._row.addWidget(clock)
            clock.show()
            self._fit()

    def _fit(self) -> None:
        for detail in sorted(Detail, reverse=True):
            self.product_name.setVisible(detail >= Detail.ALL)
            self._icon.setVisible(detail >= Detail.BRIEF)
            if self._clock:
                self._clock.set_detail(detail)
            lay_out_now(self)
            self._fitted_width = self._row.sizeHint().width()
            if self._fitted_width <= self.width():
                return

    def minimumSizeHint(self) -> QSize:
        """Lets the window shrink past the detail that is shown, which is then dropped."""
        hint = super().minimumSizeHint()
        return QSize(min(hint.width(), theme.size * _LEAST_WIDTH_PER_TEXT_PIXEL), hint.height())

    def event(self, event: QEvent) -> bool:
        """Chooses the detail again when a part's width changes, as with the text size."""
        is_laid_out = event.type() == QEvent.Type.LayoutRequest
        if is_laid_out and self._row.sizeHint().width() != self._fitted_width:
            self._fit()
        return super().event(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()
