"""The menu bar."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar

from ui.kit.theme import DEFAULT_SIZE, theme
from ui.kit.widgets import message_box
from ui.shell.desks import DESKS

if TYPE_CHECKING:
    from ui.shell.window import Window

_KEYS = """\
Ctrl+B, Ctrl+S:  Ready the ticket to buy or sell
Up, Down:  Step the size or the price
Enter:  Send the ticket, or amend the selected order
Delete:  Cancel the selected orders
Ctrl+F:  Find an instrument; Enter takes the first
Ctrl+I:  Show the instrument's details
Ctrl+C:  Copy the selected rows
Ctrl+R:  Report a trade
F8, F9, F10:  Pause, halt and resume, on the Operations desk"""

_ABOUT = (
    "Sandown is a trading workstation with a stock exchange inside it.\n\n"
    "Its companies and firms are fictional, and no exchange endorses it."
)


def menu_bar(window: "Window") -> QMenuBar:
    bar = QMenuBar()

    def add(menu: QMenu, text: str, keys: str, act: Callable[[], object]) -> None:
        action = menu.addAction(text)
        action.setShortcuts([QKeySequence(each) for each in keys.split()])
        action.triggered.connect(lambda: act())

    file = bar.addMenu("&File")
    add(file, "&New market…", "Ctrl+N", window.ask_for_new_market)
    add(file, "&Open market…", "Ctrl+O", window.ask_for_stored_market)
    file.addSeparator()
    add(file, "&Quit", "Ctrl+Q", window.close)

    clock = bar.addMenu("&Clock")
    add(clock, "&Pause or run", "Ctrl+P", lambda: window.clock.toggle_pause())
    add(clock, "&Next session", "Ctrl+.", lambda: window.clock.skip_session())
    add(clock, "&Jump…", "Ctrl+J", lambda: window.clock.ask_for_jump())

    view, restyle = bar.addMenu("&View"), window.restyle
    for number, (name, title) in enumerate(DESKS.items(), 1):
        add(view, f"{title} desk", f"Ctrl+{number}", partial(window.show_desk, name))
    view.addSeparator()
    add(
        view,
        "&Dark or light",
        "Ctrl+T",
        lambda: restyle("light" if theme.name == "dark" else "dark", theme.size),
    )
    add(view, "&Larger text", "Ctrl++ Ctrl+=", lambda: restyle(theme.name, theme.size + 1))
    add(view, "&Smaller text", "Ctrl+-", lambda: restyle(theme.name, theme.size - 1))
    add(view, "Standard &text", "Ctrl+0", lambda: restyle(theme.name, DEFAULT_SIZE))
    view.addSeparator()
    panels = view.addMenu("&Panels")
    panels.aboutToShow.connect(partial(_list_panels, window, panels))
    add(view, "&Reset layout", "", lambda: window.desks.reset_layout(window.tabs.value))

    help_ = bar.addMenu("&Help")
    add(help_, "&Keyboard", "F1", lambda: message_box(window, "Keyboard", _KEYS).open())
    add(help_, "&About Sandown", "", lambda: message_box(window, "About Sandown", _ABOUT).open())
    return bar


def _list_panels(window: "Window", menu: QMenu) -> None:
    menu.clear()
    menu.addActions(
        [dock.toggleViewAction() for dock in window.desks.pages[window.tabs.value].docks]
    )
