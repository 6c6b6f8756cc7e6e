"""A panel that shows one of several panels at a time, with a button for each in its title bar."""

from collections.abc import Callable, Mapping
from typing import Generic, TypeVar

from PySide6.QtWidgets import QStackedWidget

from ui.kit.accessible_names import name_views
from ui.kit.docks import Panel
from ui.kit.widgets import STRETCH, Choice, column, frame, row

Key = TypeVar("Key")


class Tabs(Panel, Generic[Key]):
    """The title bar also shows the `tools` of whichever panel is selected.

    The selected tab is remembered between runs by the text of its key, so a key must not change.
    """

    def __init__(self, panels: Mapping[Key, Panel], title_of: Callable[[Key], str] = str) -> None:
        super().__init__()
        self._panels = panels
        self.choice = Choice({key: title_of(key) for key in panels}, "quiet")
        self.buttons = self.choice.buttons
        self._stack = QStackedWidget()
        self._bars = {
            key: frame("panel", row(*panel.tools, spacing=2)) for key, panel in panels.items()
        }
        for key, panel in panels.items():
            name_views(panel, title_of(key))
            self._stack.addWidget(panel)
        self.tools = [self.choice, STRETCH, *self._bars.values()]
        self.setLayout(column(self._stack))
        self.choice.chosen.connect(self._show_selected)
        for key, bar in self._bars.items():
            if key != self.selected:
                bar.hide()

    @property
    def selected(self) -> Key:
        return self.choice.value

    def select_panel(self, panel: Panel) -> None:
        self.choice.set(next(key for key in self._panels if self._panels[key] is panel))
        self._show_selected()

    def _show_selected(self) -> None:
        self._stack.setCurrentWidget(self._panels[self.selected])
        # Two bars at once would widen the panel, and it would not shrink again.
        for bar in self._bars.values():
            bar.hide()
        self._bars[self.selected].show()
