"""The cards that show new notices for a few seconds, in a corner of the desk."""

from collections.abc import Callable, Iterable, Iterator
from itertools import takewhile

from PySide6.QtCore import QObject, QPoint, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QFrame, QWidget

from engine.model.times import clock_text
from ui.kit.theme import theme
from ui.kit.widgets import Label, column, plain_tooltip, row
from ui.notices.notices import Kind, Notice

MAX_CARDS = 3
_MAX_COUNT = 100
_SHOW_MS = 6_000
_WIDTH, _NARROWEST, _HEIGHT, _GAP = 320, 220, 46, 5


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
        self.setProperty("user_text", True)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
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
        self.time.setText(more if others else clock_text(notice.at))
        self.setToolTip(plain_tooltip(f"{notice.detail}\nClick to go there. Right-click to hide."))
        self.timer.start()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        event.accept()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self.notice and event.button() == Qt.MouseButton.LeftButton:
            self.opened.emit(self.notice)
        self._end()

    def _end_unless_pointed_at(self) -> None:
        if self.underMouse():
            self.timer.start()
        else:
            self._end()

    def _end(self) -> None:
        self.notice = None
        self._keys.clear()
        self.timer.stop()
        self.ended.emit()


class NoticeCards(QObject):
    """One card for each kind of notice, so that no run of events can fill the screen."""

    def __init__(self, page: QWidget, keep_clear: Callable[[], Iterable[QWidget]]) -> None:
        """`keep_clear` gives the widgets that no card may cover."""
        super().__init__(page)
        self._page, self._keep_clear = page, keep_clear
        self.cards = {kind: NoticeCard(page) for kind in Kind}
        for card in self.cards.values():
            card.ended.connect(self.place)

    def show_notices(self, notices: list[Notice]) -> None:
        for notice in notices:
            self.cards[notice.kind].show_notice(notice)
        self.place()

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
        """Returns the places in the first corner that has any, from the corner outwards."""
        page = self._page
        taken = [
            QRect(page.mapFromGlobal(widget.mapToGlobal(QPoint())), widget.size())
            for widget in self._keep_clear()
            if widget.isVisible()
        ]

        def is_clear(place: QRect) -> bool:
            return not any(place.intersects(area) for area in taken)

        stacks = (list(takewhile(is_clear, stack)) for stack in self._stacks())
        return next(filter(None, stacks), [])

    def _stacks(self) -> Iterator[list[QRect]]:
        """Yields the cards' places at the bottom left, the top left, and then on the right."""
        gap, height = theme.scaled(_GAP), theme.scaled(_HEIGHT)
        area = self._page.rect().adjusted(2 * gap, theme.scaled(56), -2 * gap, -gap)
        steps = [number * (height + gap) for number in range(MAX_CARDS)]
        for on_left in True, False:
            for tops in (
                [area.bottom() - height - x for x in steps],
                [area.top() + x for x in steps],
            ):
                for width in theme.scaled(_WIDTH), theme.scaled(_NARROWEST):
                    left = area.left() if on_left else area.right() - width
                    yield [QRect(left, top, width, height) for top in tops]
