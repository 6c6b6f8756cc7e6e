"""The wall: the overview in a window of its own, full screen on this display or on another."""

from enum import Enum, auto

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QCloseEvent, QGuiApplication, QKeyEvent, QResizeEvent, QScreen
from PySide6.QtWidgets import QWidget

from ui.kit.status_messages import status_messages
from ui.kit.theme import DEFAULT_SIZE, theme
from ui.kit.widgets import Label, column, frame
from ui.market.view import MarketView
from ui.market_desk.card import MARGIN, zoomed
from ui.market_desk.overview import Overview
from ui.market_desk.wall_header import WallHeader

_WIDTH, _HEIGHT = 1_120, 630
"""The size at which the wall's text would be as small as the desk's. On any screen it is larger."""
_CAPTION_SIZE, _CAPTION_HEIGHT = 19, 50


class Display(Enum):
    SAME = auto()
    """The display that the main window is on."""
    SECOND = auto()


class Wall(QObject):
    """Opens, places and closes the wall's window, and gives it each market that is shown.

    The wall lasts as long as the main window. Its own window exists only while it is wanted.
    """

    chosen = Signal(str)
    changed = Signal()
    """`display` or `follows_story` has changed."""

    def __init__(self, main: QWidget) -> None:
        super().__init__(main)
        self._main = main
        self._market: tuple[MarketView, str] | None = None
        self._caption = ""
        self.display: Display | None = None
        self.follows_story = True
        self.window: WallWindow | None = None
        self.shared_actions: list[QAction] = []
        """The main window's commands whose shortcuts also work on the wall."""
        # Qt moves windows off a display after it reports the removal, so placing waits a turn.
        self._placing = QTimer(self, interval=0, singleShot=True)
        self._placing.timeout.connect(self._follow_screens)
        app = QGuiApplication.instance()
        assert isinstance(app, QGuiApplication)
        app.screenAdded.connect(self._on_screens_changed)
        app.screenRemoved.connect(self._on_screens_changed)

    def show_market(self, view: MarketView, title: str) -> None:
        self._market = view, title
        if self.window:
            self.window.show_market(view, title)

    def show_caption(self, caption: str) -> None:
        """Shows a tour's caption, if the wall covers the main window's own."""
        self._caption = caption
        if self.window and self.display is Display.SAME:
            self.window.show_caption(caption)

    def toggle(self, display: Display) -> None:
        """Opens the wall on a display, or closes it if it is already there."""
        if display is self.display:
            self.close()
        elif screen := self._screen_for(display):
            self.display = display
            self._open_on(screen)
        else:
            status_messages.posted.emit("No second display extends this desktop.", "down")
        self.changed.emit()

    def set_follows_story(self, follows: bool) -> None:
        self.follows_story = follows
        if self.window:
            self.window.set_following(follows)
        self.changed.emit()

    def close(self) -> None:
        self.display = None
        self._close_window()
        self.changed.emit()

    def _screen_for(self, display: Display) -> QScreen | None:
        """Returns the main window's screen, or else the largest of the others."""
        own = self._main.screen()
        if display is Display.SAME:
            return own
        others = [screen for screen in QGuiApplication.screens() if screen is not own]
        return max(others, key=lambda x: x.size().width() * x.size().height(), default=None)

    def _open_on(self, screen: QScreen) -> None:
        """Opens a new window, since not every platform can move one that is full screen."""
        self._close_window()
        window = self.window = WallWindow(following=self.follows_story)
        window.addActions(self.shared_actions)
        window.dismissed.connect(self.close)
        window.chosen.connect(self._choose)
        window.activation_changed.connect(self._rest_covered_desks)
        window.following_wanted.connect(self.set_follows_story)
        # On a second display, the keyboard stays with the desk that the user is working on.
        is_second = self.display is Display.SECOND
        window.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating, is_second)
        window.setScreen(screen)
        window.setGeometry(screen.geometry())
        if self._market:
            window.show_market(*self._market)
        self.show_caption(self._caption)
        window.setWindowState(Qt.WindowState.WindowFullScreen)
        window.show()
        (self._main if is_second else window).activateWindow()

    def _close_window(self) -> None:
        if window := self.window:
            self.window = None
            window.hide()
            window.deleteLater()
        self._rest_covered_desks()

    def _rest_covered_desks(self) -> None:
        """Stops the main window's painting while the wall is in front of it."""
        in_front = self.window is not None and self.window.isActiveWindow()
        self._main.setUpdatesEnabled(not (in_front and self.display is Display.SAME))

    def _choose(self, symbol: str) -> None:
        if self.display is Display.SAME:
            self.close()
        self.chosen.emit(symbol)

    def _on_screens_changed(self) -> None:
        self._placing.start()

    def _follow_screens(self) -> None:
        """Keeps a second display's wall off the user's desks, and brings it back with a display."""
        if self.display is None:
            return
        screen = self._screen_for(self.display)
        if screen is None and self.window:
            self._close_window()
            status_messages.posted.emit("The wall is waiting for its display.", "warning")
        elif screen and not (self.window and self.window.geometry() == screen.geometry()):
            self._open_on(screen)
            status_messages.posted.emit("The wall is on display again.", "text")


class WallWindow(QWidget):
    """Has no parent, so that it stays up while the main window is minimised."""

    chosen = Signal(str)
    dismissed = Signal()
    activation_changed = Signal()
    following_wanted = Signal(bool)

    def __init__(self, *, following: bool) -> None:
        super().__init__()
        self._following = following
        self.header: WallHeader | None = None
        self.overview: Overview | None = None
        self.caption = Label(role="giant", wrap=True).shrinkable()
        self._banner = frame("banner", column(self.caption))
        self._banner.hide()
        self._body = column(self._banner, spacing=5)
        # The text shrinks with the window, so its present size must not hold the window open.
        self._body.setSizeConstraint(self._body.SizeConstraint.SetNoConstraint)
        self.setLayout(self._body)
        self.setWindowTitle("Wall – Sandown")
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self._restyle()
        theme.changed.connect(self._restyle)

    def show_market(self, view: MarketView, title: str) -> None:
        for part in self.header, self.overview:
            if part:
                part.hide()
                part.deleteLater()
        self.header, self.overview = WallHeader(view, title), Overview(view)
        self.overview.chosen.connect(self.chosen)
        self._fit()
        self._body.insertWidget(0, self.header)
        self._body.addWidget(self.overview, 1)
        self.header.show()
        self.overview.show()
        self.set_following(self._following)

    def show_caption(self, caption: str) -> None:
        self.caption.setText(caption)
        self._banner.setVisible(bool(caption))

    def set_following(self, following: bool) -> None:
        self._following = following
        if self.header and self.overview:
            self.header.show_following(following)
            self.overview.stage.set_following(following)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.dismissed.emit()
        elif event.key() == Qt.Key.Key_F and not event.modifiers():
            self.following_wanted.emit(not self._following)
        else:
            super().keyPressEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.ActivationChange:
            self.activation_changed.emit()
            if self.header:
                self.header.redraw()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.dismissed.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _restyle(self) -> None:
        self.setStyleSheet(theme.sheet)
        self._fit()

    def _fit(self) -> None:
        """Sizes the text for the screen alone, whatever the text size of the desks."""
        zoom = min(self.width() / _WIDTH, self.height() / _HEIGHT) * DEFAULT_SIZE / theme.size
        size, margin = zoomed(_CAPTION_SIZE, zoom), zoomed(MARGIN, zoom)
        self.caption.setStyleSheet(f"font-size: {size}px")
        self.caption.setMinimumHeight(zoomed(_CAPTION_HEIGHT, zoom))
        self._banner.setContentsMargins(margin, 0, margin, 0)
        for part in self.header, self.overview:
            if part:
                part.set_zoom(zoom)
