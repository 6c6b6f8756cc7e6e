"""A page of panels that dock, float and remember their places."""

from PySide6.QtCore import QByteArray, QCoreApplication, QEvent, Qt
from PySide6.QtWidgets import QDockWidget, QFrame, QMainWindow, QScrollArea, QWidget

from ui.kit.remembered import Remembered
from ui.kit.widgets import STRETCH, Button, Label, column, frame, row

Area = Qt.DockWidgetArea


class Panel(QFrame):
    """`tools` go in its dock's title bar."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("panel")
        self.tools: list[QWidget | None] = [STRETCH]


class Page(QMainWindow):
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
        """A form scrolls, so that large text never makes the window outgrow the screen."""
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
        """Whether the panel was in view. If it was closed or behind another, it is now in front."""
        in_view = not dock.visibleRegion().isEmpty()
        dock.show()
        dock.raise_()
        return in_view

    def remembered(self) -> dict[str, Remembered]:
        """The fields to put back as they were left, by names that no other desk uses."""
        return {}

    def set_floating_hidden(self, hidden: bool) -> None:
        """Floating panels are windows of their own, and would stay over another desk."""
        if hidden:
            self._hidden_floating += [
                dock for dock in self.docks if dock.isFloating() and dock.isVisible()
            ]
        for dock in self._hidden_floating:
            dock.setVisible(not hidden)
        if not hidden:
            self._hidden_floating.clear()

    def apply_default_sizes(self, width: int, height: int) -> None:
        """Give each panel its standard size, on a page of this size."""

    def save_default_layout(self) -> None:
        """Take the present layout for the standard one."""
        self._default_layout = self.saveState()

    def restore_layout(self, saved: QByteArray | None, width: int, height: int) -> None:
        # Until they are laid out, new panels overstate their least widths, and squeeze the rest.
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
