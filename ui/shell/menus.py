"""The menu bar and its commands.

A command that opens a dialog, or that acts on the desks or the clock, is carried out here. A
command that changes the window itself is a signal, which the window connects.
"""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar, QWidget

from engine.model.operations.instructor import SCENARIO_TITLES, CrowdVolatility, PausePoint
from engine.model.times import date_of
from gateways.api.tours import TourService
from gateways.api.version import VERSION
from ui.classroom.bookmarks import BookmarkDialog, RewindDialog
from ui.classroom.desk import ClassDesk
from ui.classroom.dialogs import HostDialog, JoinDialog
from ui.classroom.manager import ClassManager
from ui.help.explainer import EXPLAIN_KEYS
from ui.kit.menus import without_mnemonics
from ui.kit.status_messages import status_messages
from ui.kit.theme import DEFAULT_SIZE, theme
from ui.kit.widgets import message_box
from ui.market_desk.wall import Wall
from ui.market_desk.wall_controls import WallActions
from ui.notices.cards import NOTICES_KEYS
from ui.shell.clock import ClockBar
from ui.shell.desks import DESKS, Desks
from ui.shell.market_files import ask_for_market, ask_to_back_up, ask_to_save
from ui.shell.markets import MarketManager
from ui.shell.new_market import NewMarketDialog
from ui.shell.shortcuts import ShortcutsDialog
from ui.shell.stored_markets import StoredMarketsDialog
from ui.shell.welcome_host import WelcomeHost
from ui.shell.workspace import Workspace
from ui.tours.menu import ToursMenu
from ui.trader.desk import TraderDesk

_ABOUT = (
    f"Sandown {VERSION} is a trading workstation with a stock exchange inside it.\n\n"
    "Its companies and firms are fictional, and no exchange endorses it."
)
_TEACH_SWITCHES: list[tuple[str, str, object, object]] = [
    ("Calm crowd", "volatility", CrowdVolatility.CALM, CrowdVolatility.NORMAL),
    ("Wild crowd", "volatility", CrowdVolatility.WILD, CrowdVolatility.NORMAL),
    ("Reveal depth", "revealed", True, False),
    ("Stop the clock at the next breaker", "pause_at", PausePoint.BREAKER, PausePoint.NEVER),
    ("Stop the clock at the next uncrossing", "pause_at", PausePoint.UNCROSSING, PausePoint.NEVER),
]
"""Each switch's text, its instructor setting, and the setting's values for on and for off."""
_TRADER_COMMANDS: list[tuple[str, str, Callable[[TraderDesk], object]]] = [
    ("Price ladder", "Ctrl+K", lambda desk: desk.centre.go_to_ladder()),
    ("Pinned &chart", "Ctrl+Shift+G", lambda desk: desk.show_pinned(desk.pinned_chart)),
    ("P&inned ladder", "Ctrl+Shift+K", lambda desk: desk.show_pinned(desk.pinned_ladder)),
    ("&Watchlists…", "Ctrl+Shift+W", TraderDesk.offer_watchlists),
    ("Price &alerts…", "Ctrl+Shift+P", TraderDesk.ask_for_alert),
    ("&Notices…", NOTICES_KEYS, TraderDesk.offer_notices),
    ("&Order warnings…", "", lambda desk: desk.order_actions.ask_for_limits()),
]


def _add_action(menu: QMenu, text: str, keys: str, slot: Callable[[], object]) -> QAction:
    """Adds a command to a menu. `keys` holds its shortcuts, separated by spaces."""
    action = menu.addAction(text)
    action.setShortcuts([QKeySequence(shortcut) for shortcut in keys.split()])
    action.triggered.connect(lambda: slot())
    return action


class Menus(QMenuBar):
    """The menus last as long as the window. They act on the workspace that was set last."""

    desk_wanted = Signal(str)
    style_wanted = Signal(str, int)
    """The theme's name and the text size."""
    welcome_wanted = Signal()
    manual_wanted = Signal()
    glossary_wanted = Signal()
    words_wanted = Signal()
    log_wanted = Signal()
    messages_wanted = Signal()
    leave_class_wanted = Signal()

    _workspace: Workspace
    _desks: Desks
    _clock: ClockBar

    def __init__(
        self, window: QWidget, classes: ClassManager, tours: TourService, wall: Wall
    ) -> None:
        super().__init__()
        self.wall_actions = WallActions(wall)
        self._window, self._classes = window, classes
        self._enabled_when: dict[QAction, Callable[[Workspace], object]] = {}
        """The commands that not every workspace offers, each with its condition."""
        self._fill_file(self.addMenu("&File"))
        self._fill_clock(self.addMenu("&Clock"))
        self.tours = ToursMenu(window, tours)
        self.teach = self.addMenu("&Teach")
        self.teach.aboutToShow.connect(self._fill_teach)
        self._fill_view(self.addMenu("&View"))
        self._fill_help(self.addMenu("&Help"))
        wall.shared_actions = [*self.wall_actions.all, self._clock_switch, self._theme_switch]

    def set_workspace(self, workspace: Workspace, desks: Desks, clock: ClockBar) -> None:
        """Points the commands at a new workspace, and enables the commands that it offers."""
        self._workspace, self._desks, self._clock = workspace, desks, clock
        for action, is_offered in self._enabled_when.items():
            action.setEnabled(bool(is_offered(workspace)))
        self.teach.menuAction().setEnabled(workspace.may_teach)
        self.teach.menuAction().setVisible(workspace.is_instructor)
        # Panels and Teach are refilled as they open, but macOS hides a menu that starts empty.
        self._fill_panels()
        self._reset_teach()

    def _fill_file(self, menu: QMenu) -> None:
        for text, keys, slot in (
            ("&New market…", "Ctrl+N", self.ask_for_new_market),
            ("&Import instruments…", "", partial(self.ask_for_new_market, with_list=True)),
            ("&Open market…", "Ctrl+O", self.ask_for_stored_market),
            ("Stored &markets…", "", self._show_stored_markets),
            ("&Save market as…", "Ctrl+Shift+S", partial(self._with_markets, ask_to_save)),
            ("&Back up market…", "", partial(self._with_markets, ask_to_back_up)),
        ):
            action = _add_action(menu, text, keys, slot)
            self._enabled_when[action] = lambda workspace: workspace.markets
        menu.addSeparator()
        host = _add_action(menu, "&Host a class…", "", self._ask_to_host)
        join = _add_action(menu, "&Join a class…", "", self.ask_to_join)
        leave = _add_action(menu, "&Leave the class", "", self.leave_class_wanted.emit)
        self._enabled_when[host] = lambda workspace: workspace.markets and not workspace.tour
        self._enabled_when[join] = lambda workspace: not (workspace.is_guided or workspace.solo)
        self._enabled_when[leave] = lambda _: self._classes.seat
        menu.addSeparator()
        _add_action(menu, "&Quit", "Ctrl+Q", self._window.close)

    def ask_for_new_market(self, *, with_list: bool = False) -> None:
        """Opens the New market dialog. `with_list` also asks for an instrument list to import."""
        if markets := self._workspace.markets:
            dialog = NewMarketDialog(self._window, markets, date_of(self._clock.view.clock.now))
            dialog.open()
            if with_list:
                dialog.choose_list()

    def ask_for_stored_market(self) -> None:
        self._with_markets(ask_for_market)

    def _show_stored_markets(self) -> None:
        if markets := self._workspace.markets:
            StoredMarketsDialog(self._window, markets).open()

    def _with_markets(self, command: Callable[[QWidget, MarketManager], None]) -> None:
        if markets := self._workspace.markets:
            command(self._window, markets)

    def _ask_to_host(self) -> None:
        dialog = HostDialog(self._window, self._classes)
        dialog.accepted.connect(partial(self.desk_wanted.emit, "class"))
        dialog.open()

    def ask_to_join(self) -> None:
        JoinDialog(self._window, self._classes).open()

    def _fill_clock(self, menu: QMenu) -> None:
        self._clock_switch = _add_action(
            menu, "&Stop or run the clock", "Ctrl+P", self._stop_or_run
        )
        _add_action(menu, "&Next session", "Ctrl+.", self._skip_session)
        _add_action(menu, "&Jump…", "Ctrl+J", lambda: self._clock.ask_for_jump())
        menu.addSeparator()
        for text, keys, slot in (
            ("&Rewind…", "Ctrl+Shift+J", self.ask_to_rewind),
            ("&Bookmark this moment…", "Ctrl+D", self._ask_for_bookmark),
        ):
            action = _add_action(menu, text, keys, slot)
            self._enabled_when[action] = lambda workspace: workspace.rewinder

    def _stop_or_run(self) -> None:
        (self._workspace.solo or self._clock).stop_or_run()

    def _skip_session(self) -> None:
        """Jumps to the selected instrument's next session, unless a search is unfinished."""
        if problem := self._desks.search_problem(self._desks.current_name):
            status_messages.posted.emit(f"{problem} Nothing was done.", "down")
        else:
            self._clock.skip_session()

    def ask_to_rewind(self) -> None:
        if rewinder := self._workspace.rewinder:
            RewindDialog(self._window, rewinder, self._clock.view.clock.now).open()

    def _ask_for_bookmark(self) -> None:
        desk = self._desks.pages.built.get("class")
        if isinstance(desk, ClassDesk) and desk.bookmarks:
            desk.bookmarks.ask_for_name()
        elif rewinder := self._workspace.rewinder:
            BookmarkDialog(self._window, rewinder).open()

    def _reset_teach(self) -> None:
        self.teach.clear()
        self.teach.addMenu(self.tours)
        _add_action(self.teach, "&Gradebook…", "", self._desks.gradebook_wanted.emit)

    def _fill_teach(self) -> None:
        """Fills the Teach menu with the instructor's controls, for use from any desk."""
        menu = self.teach
        panel = self._desks.instructor
        self._reset_teach()
        menu.addSeparator()
        for kind in SCENARIO_TITLES:
            _add_action(menu, panel.title_of(kind), "", partial(panel.start_scenario, kind))
        _add_action(menu, without_mnemonics(panel.shock_title), "", panel.shock_market)
        _add_action(menu, "&What if the tolerances were different…", "", panel.ask_for_tolerances)
        menu.addSeparator()
        settings = self._desks.views[-1].instructor_settings
        for text, setting, on, off in _TEACH_SWITCHES:
            is_on = getattr(settings, setting) == on
            toggle = partial(panel.change_settings, **{setting: off if is_on else on})
            action = _add_action(menu, text, "", toggle)
            action.setCheckable(True)
            action.setChecked(is_on)

    def _fill_view(self, menu: QMenu) -> None:
        for number, (name, title) in enumerate(DESKS.items(), 1):
            show_desk = partial(self.desk_wanted.emit, name)
            _add_action(menu, f"{title} desk", f"Ctrl+{number}", show_desk)
        menu.addSeparator()
        menu.addActions(self.wall_actions.all)
        menu.addSeparator()
        _add_action(menu, "&Earlier days…", "Ctrl+L", lambda: self._desks.show_earlier_days())
        messages = _add_action(menu, "Instructor's &messages…", "", self.messages_wanted.emit)
        self._enabled_when[messages] = lambda _: self._classes.seat
        menu.addSeparator()
        for text, keys, command in _TRADER_COMMANDS:
            action = _add_action(menu, text, keys, partial(self._on_trader_desk, command))
            self._enabled_when[action] = lambda workspace: workspace.offers_trader_desk
        menu.addSeparator()
        self._theme_switch = _add_action(menu, "&Dark or light", "Ctrl+T", self._toggle_theme)
        _add_action(menu, "&Larger text", "Ctrl++ Ctrl+=", lambda: self._size_text(theme.size + 1))
        _add_action(menu, "&Smaller text", "Ctrl+-", lambda: self._size_text(theme.size - 1))
        _add_action(menu, "Standard &text", "Ctrl+0", lambda: self._size_text(DEFAULT_SIZE))
        menu.addSeparator()
        self._panels = menu.addMenu("&Panels")
        menu.aboutToShow.connect(self._fill_panels)
        _add_action(menu, "&Reset layout", "", self._reset_layout)

    def _on_trader_desk(self, command: Callable[[TraderDesk], object]) -> None:
        if self._desks.trader:
            self.desk_wanted.emit("trader")
            command(self._desks.trader)

    def _toggle_theme(self) -> None:
        self.style_wanted.emit("light" if theme.name == "dark" else "dark", theme.size)

    def _size_text(self, size: int) -> None:
        self.style_wanted.emit(theme.name, size)

    def _fill_panels(self) -> None:
        """Fills the Panels menu with a switch for each panel of the current desk."""
        page = self._desks.pages[self._desks.current_name]
        self._panels.clear()
        self._panels.setEnabled(bool(page.docks))
        self._panels.addActions([dock.toggleViewAction() for dock in page.docks])

    def _reset_layout(self) -> None:
        self._desks.reset_layout(self._desks.current_name)

    def _fill_help(self, menu: QMenu) -> None:
        _add_action(menu, "&Manual", "Shift+F1", self.manual_wanted.emit)
        _add_action(menu, "&Glossary", "", self.glossary_wanted.emit)
        _add_action(menu, "&Words on this screen", EXPLAIN_KEYS, self.words_wanted.emit)
        _add_action(menu, "&Keyboard shortcuts", "F1", self._show_shortcuts)
        welcome = _add_action(menu, "W&elcome", "", self.welcome_wanted.emit)
        self._enabled_when[welcome] = WelcomeHost.is_offered_in
        _add_action(menu, "&Log", "", self.log_wanted.emit)
        _add_action(menu, "&About Sandown", "", self._show_about)

    def _show_shortcuts(self) -> None:
        keys = {f"{DESKS[name]} desk": page.shortcuts for name, page in self._desks.pages.items()}
        ShortcutsDialog(self._window, self, keys).open()

    def _show_about(self) -> None:
        message_box(self._window, "About Sandown", _ABOUT).open()
