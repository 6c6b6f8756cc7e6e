"""The menu bar."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar, QWidget

from engine.model.operations.instructor import SCENARIO_TITLES, CrowdVolatility, PausePoint
from gateways.api.training import LessonMode
from gateways.api.version import VERSION
from ui.kit.theme import DEFAULT_SIZE, theme
from ui.kit.widgets import message_box
from ui.shell.desks import DESKS
from ui.shell.help import ShortcutsDialog
from ui.shell.market_files import ask_to_back_up, ask_to_save
from ui.shell.markets import MarketManager
from ui.shell.workspace import Workspace

if TYPE_CHECKING:
    from ui.shell.window import Window


_ABOUT = (
    f"Sandown {VERSION} is a trading workstation with a stock exchange inside it.\n\n"
    "Its companies and firms are fictional, and no exchange endorses it."
)


def _add_action(menu: QMenu, text: str, keys: str, slot: Callable[[], object]) -> QAction:
    action = menu.addAction(text)
    action.setShortcuts([QKeySequence(each) for each in keys.split()])
    action.triggered.connect(lambda: slot())
    return action


class Menus(QMenuBar):
    def __init__(self, window: "Window") -> None:
        super().__init__()
        self._window = window
        self._enabled_when: dict[QAction, Callable[[Workspace], object]] = {}
        self._fill_file(self.addMenu("&File"))
        self._fill_clock(self.addMenu("&Clock"))
        self.teach = self.addMenu("&Teach")
        self.teach.aboutToShow.connect(self._fill_teach)
        self._fill_view(self.addMenu("&View"))
        help_menu = self.addMenu("&Help")
        _add_action(
            help_menu, "&Keyboard shortcuts", "F1", lambda: ShortcutsDialog(window, self).open()
        )
        _add_action(help_menu, "&Log", "", window.show_log)
        _add_action(
            help_menu,
            "&About Sandown",
            "",
            lambda: message_box(window, "About Sandown", _ABOUT).open(),
        )

    def set_workspace(self, workspace: Workspace) -> None:
        for action, needed in self._enabled_when.items():
            action.setEnabled(bool(needed(workspace)))
        in_lesson = workspace.coach is not None and workspace.coach.mode is not LessonMode.DEMO
        self.teach.menuAction().setEnabled(workspace.is_instructor and not in_lesson)
        self.teach.menuAction().setVisible(workspace.is_instructor)
        # These are filled afresh as they open, but macOS hides a menu that is empty until then.
        self._fill_panels()
        if workspace.is_instructor:
            self._fill_teach()

    def _fill_file(self, menu: QMenu) -> None:
        window, classes = self._window, self._window.classes
        for text, keys, slot in (
            ("&New market…", "Ctrl+N", window.ask_for_new_market),
            ("&Import instruments…", "", partial(window.ask_for_new_market, with_list=True)),
            ("&Open market…", "Ctrl+O", window.ask_for_stored_market),
            ("Stored &markets…", "", window.show_stored_markets),
            ("&Save market as…", "Ctrl+Shift+S", partial(self._ask, ask_to_save)),
            ("&Back up market…", "", partial(self._ask, ask_to_back_up)),
        ):
            self._enabled_when[_add_action(menu, text, keys, slot)] = lambda workspace: (
                workspace.markets
            )
        menu.addSeparator()
        self._enabled_when |= {
            _add_action(menu, "&Host a class…", "", window.ask_to_host): lambda workspace: (
                workspace.markets
            ),
            _add_action(menu, "&Join a class…", "", window.ask_to_join): lambda workspace: (
                not workspace.coach
            ),
            _add_action(menu, "&Leave the class", "", window.leave_class): lambda _: classes.seat,
        }
        menu.addSeparator()
        _add_action(menu, "&Quit", "Ctrl+Q", window.close)

    def _ask(self, ask: Callable[[QWidget, MarketManager], None]) -> None:
        if markets := self._window.workspace.markets:
            ask(self._window, markets)

    def _fill_clock(self, menu: QMenu) -> None:
        window = self._window
        _add_action(menu, "&Pause or run", "Ctrl+P", lambda: window.clock.toggle_pause())
        _add_action(menu, "&Next session", "Ctrl+.", window.skip_session)
        _add_action(menu, "&Jump…", "Ctrl+J", lambda: window.clock.ask_for_jump())
        menu.addSeparator()
        for text, keys, slot in (
            ("&Rewind…", "Ctrl+Shift+J", window.ask_to_rewind),
            ("&Bookmark this moment…", "Ctrl+D", window.ask_for_bookmark),
        ):
            self._enabled_when[_add_action(menu, text, keys, slot)] = lambda workspace: (
                workspace.rewinder
            )

    def _fill_teach(self) -> None:
        """The Training desk's controls, for use from any other."""
        menu, desks = self.teach, self._window.desks
        panel, view = desks.training.instructor, desks.views[-1]
        assert panel is not None
        menu.clear()
        _add_action(menu, "Play the &demo", "", self._window.play_demo)
        menu.addSeparator()
        for kind in SCENARIO_TITLES:
            _add_action(menu, panel.title_of(kind), "", partial(panel.start_scenario, kind))
        switches: list[tuple[str, str, object, object]] = [
            ("Calm crowd", "volatility", CrowdVolatility.CALM, CrowdVolatility.NORMAL),
            ("Wild crowd", "volatility", CrowdVolatility.WILD, CrowdVolatility.NORMAL),
            ("Reveal depth", "revealed", True, False),
            ("Pause at the next breaker", "pause_at", PausePoint.BREAKER, PausePoint.NEVER),
            ("Pause at the next uncrossing", "pause_at", PausePoint.UNCROSSING, PausePoint.NEVER),
        ]
        menu.addSeparator()
        for text, name, on, off in switches:
            is_on = getattr(view.instructor_settings, name) == on
            action = _add_action(
                menu, text, "", partial(panel.change_settings, **{name: off if is_on else on})
            )
            action.setCheckable(True)
            action.setChecked(is_on)

    def _fill_view(self, menu: QMenu) -> None:
        window, restyle = self._window, self._window.restyle
        for number, (name, title) in enumerate(DESKS.items(), 1):
            _add_action(menu, f"{title} desk", f"Ctrl+{number}", partial(window.show_desk, name))
        menu.addSeparator()
        _add_action(
            menu,
            "&Dark or light",
            "Ctrl+T",
            lambda: restyle("light" if theme.name == "dark" else "dark", theme.size),
        )
        _add_action(
            menu, "&Larger text", "Ctrl++ Ctrl+=", lambda: restyle(theme.name, theme.size + 1)
        )
        _add_action(menu, "&Smaller text", "Ctrl+-", lambda: restyle(theme.name, theme.size - 1))
        _add_action(menu, "Standard &text", "Ctrl+0", lambda: restyle(theme.name, DEFAULT_SIZE))
        menu.addSeparator()
        self._panels = menu.addMenu("&Panels")
        self._panels.aboutToShow.connect(self._fill_panels)
        _add_action(menu, "&Reset layout", "", lambda: window.desks.reset_layout(window.tabs.value))

    def _fill_panels(self) -> None:
        pages = self._window.desks.pages
        page = pages.get(self._window.tabs.value) or next(iter(pages.values()))
        self._panels.clear()
        self._panels.addActions([dock.toggleViewAction() for dock in page.docks])
