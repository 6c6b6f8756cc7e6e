"""Several panels in the place of one. Each brings its own tools to the title bar."""

from collections.abc import Mapping

from PySide6.QtWidgets import QStackedWidget

from ui.kit.docks import Panel
from ui.kit.widgets import STRETCH, Choice, column, frame, row


class Tabs(Panel):
    def __init__(self, panels: Mapping[str, Panel]) -> None:
        super().__init__()
        self._panels = panels
        self.choice = Choice({name: name for name in panels}, "quiet")
        self._stack = QStackedWidget()
        self._bars = [frame("panel", row(*each.tools, spacing=2)) for each in panels.values()]
        for panel in panels.values():
            self._stack.addWidget(panel)
        self.tools = [self.choice, STRETCH, *self._bars]
        self.setLayout(column(self._stack))
        self.choice.chosen.connect(lambda: self.bring(self._panels[self.choice.value]))
        for bar in self._bars[1:]:
            bar.hide()

    def bring(self, panel: Panel) -> None:
        self._stack.setCurrentWidget(panel)
        # Two bars at once would widen the panel, and it would not shrink again.
        for bar in self._bars:
            bar.hide()
        index = list(self._panels.values()).index(panel)
        self._bars[index].show()
        self.choice.set(list(self._panels)[index])
