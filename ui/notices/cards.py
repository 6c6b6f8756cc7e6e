"""The cards that show new notices for a few seconds, in a corner of the desk."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QObject, QPoint, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QMouseEvent
from PySide6.QtWidgets import QFrame, QGraphicsDropShadowEffect, QMainWindow, QTabBar, QWidget

from engine.model.times import clock_text
from ui.kit.theme import theme
from ui.kit.widgets import Label, column, plain_tooltip, reached_by, row
from ui.notices.notices import Kind, Notice

NOTICES_KEYS = "Ctrl+Shift+N"
"""The keys that list the notices, and so do all that a click on a card does."""
MAX_CARDS = 3
_MAX_COUNT = 100
_SHOW_MS = 6_000
_NARROWEST, _WIDEST, _HEIGHT, _GAP = 270, 540, 46, 5


class NoticeCard(QFrame):
    """The latest notice of one kind. A click goes to its subject, and a right click hides it."""

    opened = Signal(Notice)
    ended = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.notice: Notice | None = None
        """The notice to show, or None once its time is up."""
        self.title = Label(role="strong").shrinkable()
        self.time = Label(role="note")
        self.detail = Label(role="muted").shrinkable()
        heading = row(self.title, self.time)
        heading.setStretch(0, 1)
        self.setLayout(column(heading, self.detail, spacing=0, margins=(10, 4, 10, 4)))
        self.setObjectName("notice")
        reached_by(NOTICES_KEYS, self)
        self.setProperty("user_text", True)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        shadow = QGraphicsDropShadowEffect(self, blurRadius=28, color=QColor(0, 0, 0, 150))
        shadow.setOffset(0)
        self.setGraphicsEffect(shadow)
        self.timer = QTimer(self, interval=_SHOW_MS, singleShot=True)
        self.timer.timeout.connect(self._end_unless_pointed_at)
        self._keys: set[object] = set()
        self.hide()

    def show_notice(self, notice: Notice) -> None:
        """Shows a notice in place of the last, and counts those that it has replaced."""
        self.notice = notice
        if len(self._keys) <= _MAX_COUNT:
            self._keys.add(notice.key)
        others = len(self._keys) - 1
        more = "many more" if others == _MAX_COUNT else f"+{others} more"
        self.title.show_text(notice.title, notice.tone)
        self.detail.setText(notice.detail)
        self.setAccessibleName(f"{notice.title}. {notice.detail}")
        self.time.setText(more if others else clock_text(notice.at))
        self.setToolTip(plain_tooltip(f"{notice.detail}\nClick to go there. Right-click to hide."))
        self.timer.start()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        event.accept()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self.notice and event.button() == Qt.MouseButton.LeftButton:
            self.opened.emit(self.notice)
        self.end()

    def _end_unless_pointed_at(self) -> None:
        if self.underMouse():
            self.timer.start()
        else:
            self.end()

    def end(self) -> None:
        self.notice = None
        self._keys.clear()
        self.timer.stop()
        self.ended.emit()


class NoticeCards(QObject):
    """One card for each kind of notice, so that no run of events can fill the screen."""

    def __init__(self, page: QMainWindow, keep_clear: Callable[[], Iterable[QWidget]]) -> None:
        """`keep_clear` gives the widgets that no card may cover. Panels' tabs stay clear too."""
        super().__init__(page)
        self._page, self._keep_clear = page, keep_clear
        self.cards = {kind: NoticeCard(page) for kind in Kind}
        for card in self.cards.values():
            card.ended.connect(self.place)

    def show_notices(self, notices: list[Notice]) -> None:
        for notice in notices:
            self.cards[notice.kind].show_notice(notice)
        self.place()

    def clear(self) -> None:
        """Ends every card. The notices stay in the log."""
        for card in self.cards.values():
            card.end()

    def place(self) -> None:
        """Shows the most pressing cards, as many as there is a clear place for."""
        wanted = [card for card in reversed(self.cards.values()) if card.notice]
        places = dict(zip(wanted, self._clear_places(), strict=False)) if wanted else {}
        for card in self.cards.values():
            card.setVisible(card in places)
        for card, place in places.items():
            card.setGeometry(place)
            card.raise_()

    def _clear_places(self) -> list[QRect]:
        """Returns the lowest clear places at the left, or failing that further right."""
        page = self._page
        tab_bars = page.findChildren(QTabBar, options=Qt.FindChildOption.FindDirectChildrenOnly)
        taken = [
            QRect(page.mapFromGlobal(widget.mapToGlobal(QPoint())), widget.size())
            for widget in (*self._keep_clear(), *tab_bars)
            if widget.isVisible()
        ]
        gap, height = theme.scaled(_GAP), theme.scaled(_HEIGHT)
        centre = page.centralWidget()
        left_side = centre.x() - 4 * gap if centre else 0
        width = min(max(left_side, theme.scaled(_NARROWEST)), theme.scaled(_WIDEST))
        for left in range(2 * gap, page.width() - width, width + 3 * gap):
            clear: list[QRect] = []
            below = page.height()
            while len(clear) < MAX_CARDS and below > gap + height:
                place = QRect(left, below - gap - height, width, height)
                covered = [area.top() for area in taken if place.intersects(area)]
                below = min(covered, default=place.top())
                clear += [] if covered else [place]
            if clear:
                return clear
        return []
