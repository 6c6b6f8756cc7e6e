"""A desk's page, and the panels that dock and float on it."""

from PySide6.QtCore import QByteArray, QCoreApplication, QEvent, Qt
from PySide6.QtWidgets import QDockWidget, QFrame, QMainWindow, QScrollArea, QWidget

from ui.kit.remembered import Remembered
from ui.kit.widgets import STRETCH, Button, Label, column, frame, row

Area = Qt.DockWidgetArea


class Panel(QFrame):
    """The content of a dock. The widgets in `tools` go in the dock's title bar."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("panel")
        self.tools: list[QWidget | None] = [STRETCH]


class Page(QMainWindow):
    """The base class of every desk: a set of docked panels whose layout can be saved."""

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
        self._default_layout = QByteArray()
        self._hidden_floating: list[QDockWidget] = []

    def dock(
        self, title: str, panel: Panel, area: Area, *, scrolls: bool = False, closable: bool = True
    ) -> QDockWidget:
        """Docks a panel. Saved layouts know the dock by its `title`.

        Give a form `scrolls`, so that large text never makes the window outgrow the screen.
        """
        dock = QDockWidget(title, self)
        dock.setObjectName(title)
        dock.setWidget(scrolling(panel) if scrolls else panel)
        close = Button("×", dock.close, "quiet", "Hide this panel. The View menu brings it back.")
        close.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        bar = row(Label(title.upper(), "caption"), *panel.tools, close, spacing=6)
        dock.setTitleBarWidget(frame("dockTitle", column(bar, margins=(10, 3, 3, 3))))
        close.setVisible(closable)
        self.addDockWidget(area, dock)
        self.docks.append(dock)
        return dock

    def reveal(self, dock: QDockWidget) -> bool:
        """Brings a dock to the front, and returns whether it was already in view."""
        in_view = not dock.visibleRegion().isEmpty()
        dock.show()
        dock.raise_()
        return in_view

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

    def save_default_layout(self) -> None:
        """Makes the present layout the one that Reset layout returns to."""
        self._default_layout = self.saveState()

    def restore_layout(self, saved: QByteArray | None, width: int, height: int) -> None:
        """Restores a saved layout, or the default layout if `saved` is None or damaged."""
        # Until they are laid out, new panels overstate their minimum widths and squeeze the rest.
        QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        if self._default_layout.isEmpty():
            self.save_default_layout()
        if saved is None or not self.restoreState(saved):
            self.restoreState(self._default_layout)
            self.apply_default_sizes(width, height)


def scrolling(panel: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.viewport().setObjectName("panel")
    area.setWidget(panel)
    panel.setAutoFillBackground(False)
    return area
