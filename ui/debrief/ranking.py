"""The list of a round's seats by score, in which one seat can be picked out."""

from collections.abc import Sequence

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSize, Qt
from PySide6.QtGui import QFont, QKeyEvent, QPainter
from PySide6.QtWidgets import QListWidget, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from gateways.api.grade_grid import figure
from gateways.api.scores import SeatScore
from gateways.api.training import Role
from ui.kit.theme import theme

_Index = QModelIndex | QPersistentModelIndex
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class RankingList(QListWidget):
    def __init__(self) -> None:
        super().__init__()
        self.seats: list[SeatScore] = []
        self.zoom = 1.0
        self.setItemDelegate(_Rows(self))
        self.setAccessibleName("Ranking")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    @property
    def picked(self) -> SeatScore | None:
        return next((self.seats[index.row()] for index in self.selectedIndexes()), None)

    @property
    def row_height(self) -> int:
        return round(theme.scaled(22) * self.zoom)

    def show_seats(self, seats: Sequence[SeatScore]) -> None:
        self.clear()
        self.seats = sorted(seats, key=lambda seat: (-seat.score, seat.seat.casefold()))
        self.addItems([f"{self.place_of(x)}. {x.seat}, {figure(x.score)}" for x in self.seats])

    def place_of(self, seat: SeatScore) -> int:
        """Returns a seat's place. Seats with equal scores share one."""
        return 1 + sum(other.score > seat.score for other in self.seats)

    def pick(self, name: str) -> None:
        """Picks out the named seat, or none if no seat has that name."""
        self.setCurrentRow(next((n for n, x in enumerate(self.seats) if x.seat == name), -1))

    def step(self, rows: int) -> None:
        """Picks the seat above or below. Above the first, no seat is picked."""
        row = self.currentRow() if self.picked else -1
        self.setCurrentRow(min(max(row + rows, -1), self.count() - 1))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Leaves every key to the debrief, so that a clicker works wherever the focus is."""
        event.ignore()


class _Rows(QStyledItemDelegate):
    def __init__(self, ranking: RankingList) -> None:
        super().__init__(ranking)
        self._ranking = ranking

    def sizeHint(self, option: QStyleOptionViewItem, index: _Index) -> QSize:
        return QSize(1, self._ranking.row_height)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        """Paints the place, the name, any standing penalties, and the score with its bar."""
        ranking, box = self._ranking, option.rect
        seat, unit = ranking.seats[index.row()], box.height()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(box, theme.colour("selection"))
        font = QFont(theme.font(bold=True))
        font.setPixelSize(round(theme.size * ranking.zoom))
        painter.setFont(font)

        def write(rect: QRect, text: str, tone: str, align: Qt.AlignmentFlag) -> None:
            painter.setPen(theme.colour(tone))
            elide = painter.fontMetrics().elidedText
            painter.drawText(rect, align, elide(text, Qt.TextElideMode.ElideRight, rect.width()))

        tone = "up" if seat.passed else "warning"
        score = QRect(box.right() - 2 * unit, box.top(), unit * 7 // 4, unit)
        bar = QRect(score.left() - 2 * unit, box.top() + unit * 3 // 8, 2 * unit, unit // 4)
        painter.fillRect(bar, theme.colour("line"))
        earned = QRect(bar.topLeft(), QSize(round(bar.width() * seat.score / 100), bar.height()))
        painter.fillRect(earned, theme.colour(tone))
        write(score, figure(seat.score), tone, _RIGHT)
        write(
            QRect(box.left(), box.top(), unit, unit), str(ranking.place_of(seat)), "muted", _RIGHT
        )
        name = QRect(box)
        name.setLeft(box.left() + unit * 4 // 3)
        name.setRight(bar.left() - unit // 4)
        fined = sum(penalty.points for penalty in seat.penalties if not penalty.waiver)
        mixed = len({other.desk for other in ranking.seats}) > 1
        for text, colour in (
            (f"−{figure(fined)}" if fined else "", "down"),
            ("Ops" if mixed and seat.desk is Role.OPERATIONS else "", "muted"),
        ):
            if text:
                write(name, text, colour, _RIGHT)
                name.setRight(name.right() - painter.fontMetrics().horizontalAdvance(f" {text}"))
        write(name, seat.seat, "muted" if seat.simulated else "text", _LEFT)
