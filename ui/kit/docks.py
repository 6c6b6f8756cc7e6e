"""A desk's page, and the panels that dock and float on it."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from PySide6.QtCore import QByteArray, QCoreApplication, QEvent, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QKeySequence, QResizeEvent, QShortcut, QShowEvent
from PySide6.QtWidgets import QDockWidget, QFrame, QMainWindow, QScrollArea, QWidget

from ui.kit.accessible_names import label_fields, name_views, title_around
from ui.kit.remembered import Remembered
from ui.kit.widgets import (
    STRETCH,
    Button,
    Label,
    column,
    frame,
    lay_out_now,
    named,
    reached_by,
    row,
)

Area = Qt.DockWidgetArea
_SLIGHTLY_SMALLER = 0.9


class Panel(QFrame):
    """The content of a dock. The widgets in `tools` go in the dock's title bar."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("panel")
        self.tools: list[QWidget | None] = [STRETCH]


class _Sizes(NamedTuple):
    page: QSize
    docks: dict[QDockWidget, QSize]


class Page(QMainWindow):
    """The base class of every desk: a set of docked panels whose layout can be saved.

    The panels' default sizes follow the page's size. Sizes that the user has dragged are used
    while the page is about as large as it was then, or larger.
    """

    fitted = Signal()
    """The panels have been given new sizes."""

    def __init__(self) -> None:
        super().__init__()
        self.setWindowFlags(Qt.WindowType.Widget)
        self.setDockNestingEnabled(True)
        self.setContentsMargins(5, 0, 5, 0)
        for corner in Qt.Corner.TopLeftCorner, Qt.Corner.BottomLeftCorner:
            self.setCorner(corner, Area.LeftDockWidgetArea)
        for corner in Qt.Corner.TopRightCorner, Qt.Corner.BottomRightCorner:
            self.setCorner(corner, Area.RightDockWidgetArea)
        self.docks: list[QDockWidget] = []
        self.shortcuts: dict[str, str] = {}
        """What each of the keys from `add_shortcut` does."""
        self._default_layout = QByteArray()
        self._hidden_floating: list[QDockWidget] = []
        self._own_sizes: _Sizes | None = None
        """The sizes that the user has given the panels, or None if they have their defaults."""
        self._around_make_room: dict[QDockWidget, tuple[QSize, QSize]] = {}
        """Each dock's size before and after the last `make_room`."""
        self._needs_fitting = False
        self._moved_timer = QTimer(self, interval=0, singleShot=True)
        self._moved_timer.timeout.connect(self.keep_sizes)
        self._fit_timer = QTimer(self, interval=0, singleShot=True)
        self._fit_timer.timeout.connect(self.fit_panels)

    def dock(
        self,
        title: str,
        panel: Panel,
        area: Area,
        *,
        scrolls: bool = False,
        closable: bool = True,
        captioned: bool = True,
    ) -> QDockWidget:
        """Docks a panel. Saved layouts know the dock by its `title`.

        Give a form `scrolls`, so that large text never makes the window outgrow the screen.
        A dock that is not `captioned` leaves its whole title bar to the panel's tools.
        """
        dock = QDockWidget(title, self)
        dock.setObjectName(title)
        dock.setWidget(scrolling(panel) if scrolls else panel)
        close = Button("×", dock.close, "quiet", "Hide this panel. The View menu brings it back.")
        named(f"Hide the {title} panel", reached_by("View > Panels", close))
        close.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        label_fields(panel)
        name_views(panel, title)
        caption = [Label(title.upper(), "caption")] if captioned else []
        bar = row(*caption, *panel.tools, close, spacing=6)
        dock.setTitleBarWidget(frame("dockTitle", column(bar, margins=(10, 3, 3, 3))))
        close.setVisible(closable)
        self.addDockWidget(area, dock)
        self.docks.append(dock)
        dock.topLevelChanged.connect(lambda: self._moved_timer.start())
        return dock

    def reveal(self, dock: QDockWidget) -> bool:
        """Brings a dock to the front, and returns whether it was already in view."""
        in_view = not dock.visibleRegion().isEmpty()
        dock.show()
        dock.raise_()
        return in_view

    def docked(self) -> list[QDockWidget]:
        """Returns the docks that take room on the page. Qt moves one behind a tab off the page."""
        shown = (dock for dock in self.docks if dock.isVisible() and not dock.isFloating())
        return [dock for dock in shown if dock.geometry().right() >= 0]

    def resize_docks(self, sizes: Mapping[QDockWidget, int], orientation: Qt.Orientation) -> None:
        """Resizes those of the given docks that take room on the page."""
        if docks := [dock for dock in self.docked() if dock in sizes]:
            self.resizeDocks(docks, [sizes[dock] for dock in docks], orientation)

    def add_shortcut(self, keys: str, description: str, act: Callable[[], object]) -> QShortcut:
        """Binds keys while this desk is shown, and lists them in `shortcuts`."""
        self.shortcuts[keys] = description
        return QShortcut(QKeySequence(keys), self, act)

    def remembered(self) -> dict[str, Remembered]:
        """Returns the fields to save and restore, under names that no other desk uses."""
        return {}

    def set_floating_hidden(self, hidden: bool) -> None:
        """Hides or shows the floating panels, which would otherwise stay over another desk."""
        if hidden:
            self._hidden_floating += [
                dock for dock in self.docks if dock.isFloating() and dock.isVisible()
            ]
        for dock in self._hidden_floating:
            dock.setVisible(not hidden)
        if not hidden:
            self._hidden_floating.clear()

    def apply_default_sizes(self, width: int, height: int) -> None:
        """Gives each panel its default size, on a page of this size. Each desk overrides this."""

    def make_room(self) -> None:
        """Resizes panels for something that is open for the time being. A desk may override it."""

    def fit_panels(self) -> None:
        """Gives the panels the user's sizes if the page has room for them, or else the defaults."""
        self._needs_fitting = self._default_layout.isEmpty() or not self.isVisible()
        if self._needs_fitting:
            return
        self._fit_timer.stop()
        self._lay_out()
        own = self._own_sizes
        if own and self._has_room_of(own.page):
            sizes = own.docks.items()
            self.resize_docks({x: size.width() for x, size in sizes}, Qt.Orientation.Horizontal)
            self.resize_docks({x: size.height() for x, size in sizes}, Qt.Orientation.Vertical)
        else:
            self.apply_default_sizes(self.width(), self.height())
        self._lay_out()
        before = self._dock_sizes()
        self.make_room()
        self._lay_out()
        self._around_make_room = {
            x: (before[x], size) for x, size in self._dock_sizes().items() if x in before
        }
        self.fitted.emit()

    def fit_panels_soon(self) -> None:
        self._fit_timer.start()

    def keep_sizes(self) -> None:
        """Takes the panels' present sizes as the user's own, apart from what `make_room` did."""
        self._lay_out()
        sizes = self._dock_sizes()
        for dock, size in sizes.items():
            before, after = self._around_make_room.get(dock, (size, size))
            sizes[dock] = QSize(
                before.width() if size.width() == after.width() else size.width(),
                before.height() if size.height() == after.height() else size.height(),
            )
        self._own_sizes = _Sizes(self.size(), sizes)

    def forget_sizes(self) -> None:
        self._own_sizes = None
        self.fit_panels()

    def showEvent(self, event: QShowEvent) -> None:
        """Fits the panels if the page was resized while another desk was shown."""
        super().showEvent(event)
        if self._needs_fitting:
            self._fit_timer.start()

    def event(self, event: QEvent) -> bool:
        """Notices the end of a separator's drag, during which Qt shows a splitter's cursor."""
        dragged = event.type() == QEvent.Type.MouseButtonRelease and self.cursor().shape() in (
            Qt.CursorShape.SplitHCursor,
            Qt.CursorShape.SplitVCursor,
        )
        handled = super().event(event)
        if dragged:
            self.keep_sizes()
        return handled

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Fits the panels again. Qt alone would take all of a loss from the central widget."""
        super().resizeEvent(event)
        self._needs_fitting = True
        self._fit_timer.start()

    def save_default_layout(self) -> None:
        """Makes the present layout the one that Reset layout returns to."""
        self._default_layout = self.saveState()

    def restore_layout(self, saved: QByteArray | None, saved_size: QSize | None = None) -> None:
        """Restores a saved layout, or the default layout if `saved` is None or damaged.

        `saved_size` is the size that the page had when the layout was saved, if that is known.
        """
        self._lay_out()
        if self._default_layout.isEmpty():
            self.save_default_layout()
        self._own_sizes = None
        if saved is None or not self.restoreState(saved):
            self.restoreState(self._default_layout)
        elif saved_size is None or self._has_room_of(saved_size):
            self._lay_out()
            restored = self._dock_sizes()
            self.fit_panels()
            if restored != self._dock_sizes():
                self._own_sizes = _Sizes(self.size(), restored)
        self._moved_timer.stop()
        self.fit_panels()

    def _has_room_of(self, size: QSize) -> bool:
        return self.size().expandedTo(size * _SLIGHTLY_SMALLER) == self.size()

    def _dock_sizes(self) -> dict[QDockWidget, QSize]:
        return {dock: dock.size() for dock in self.docked()}

    def _lay_out(self) -> None:
        """Does the layout that is due. Until then, new panels overstate their minimum widths."""
        QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)


class _PanelScrollArea(QScrollArea):
    def __init__(self, panel: QWidget) -> None:
        super().__init__()
        self._panel = panel
        self.setWidgetResizable(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.viewport().setObjectName("panel")
        self.setWidget(panel)
        panel.setAutoFillBackground(False)
        self.verticalScrollBar().rangeChanged.connect(self._take_tab)

    def showEvent(self, event: QShowEvent) -> None:
        """Measures the panel again. Qt keeps the heights of text that grew while it was hidden."""
        super().showEvent(event)
        lay_out_now(self._panel)

    def _take_tab(self, _: int, hidden: int) -> None:
        self.setAccessibleName(self.accessibleName() or title_around(self))
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus if hidden else Qt.FocusPolicy.NoFocus)


def scrolling(panel: QWidget) -> QScrollArea:
    """Puts a panel in a scroll area, at which Tab stops only while there is more to scroll to."""
    return _PanelScrollArea(panel)
