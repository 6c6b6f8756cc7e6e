"""A label that chooses a shorter wording in place of cutting a longer one."""

from PySide6.QtCore import QEvent
from PySide6.QtGui import QResizeEvent

from ui.kit.widgets import Label, set_tone


class FittedLabel(Label):
    """The label never widens its panel. Its last wording is elided if even that does not fit."""

    _wordings: tuple[str, ...] = ("",)

    def __init__(self, role: str = "") -> None:
        super().__init__(role=role)
        self.shrinkable()

    def show_fullest(self, *wordings: str, tone: str = "") -> None:
        """Shows the first of the wordings that fits, now and after any change of size."""
        set_tone(self, tone)
        if wordings != self._wordings:
            self._wordings = wordings
            self._choose()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._choose()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange:
            self._choose()

    def _choose(self) -> None:
        width, room = self.fontMetrics().horizontalAdvance, self.contentsRect().width()
        self.setText(next((x for x in self._wordings if width(x) <= room), self._wordings[-1]))
