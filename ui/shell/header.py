"""The top of the window: the product's name, the desks' tabs, the menus and the clock."""

from PySide6.QtCore import QSize, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QApplication, QLabel, QSizePolicy, QWidget

from ui.kit.theme import theme
from ui.kit.widgets import STRETCH, Label, row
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
        # The tabs and the menus know their new widths only after Qt has laid them out.
        self._refit = QTimer(self, interval=0, singleShot=True)
        self._refit.timeout.connect(self._fit)
        theme.changed.connect(self._refit.start)

    def set_clock(self, clock: ClockBar | None) -> None:
        self._clock = clock
        if clock:
            self._row.addWidget(clock)
            clock.show()
            clock.reworded.connect(self._fit)
            self._refit.start()

    def _fit(self) -> None:
        for detail in sorted(Detail, reverse=True):
            self.product_name.setVisible(detail >= Detail.ALL)
            self._icon.setVisible(detail >= Detail.BRIEF)
            if self._clock:
                self._clock.set_detail(detail)
            self._row.invalidate()
            if self._row.sizeHint().width() <= self.width():
                return

    def minimumSizeHint(self) -> QSize:
        """Lets the window shrink past the detail that is shown, which is then dropped."""
        hint = super().minimumSizeHint()
        return QSize(min(hint.width(), theme.size * _LEAST_WIDTH_PER_TEXT_PIXEL), hint.height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()
