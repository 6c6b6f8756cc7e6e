"""The courses, each drawn as a path through its lessons and cases, with the learner's progress."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QModelIndex, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QFont, QKeyEvent, QPainter, QPen, QTextLayout
from PySide6.QtWidgets import (
    QListWidget,
    QListWidgetItem,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from gateways.api.gradebook import Grade
from gateways.api.training import CourseEntry
from ui.kit.theme import theme
from ui.kit.widgets import is_enter, plain_tooltip
from ui.tables.model import Index
from ui.training.course import CourseItem, CourseProgress, score_text

_Align = Qt.AlignmentFlag
_LEFT = _Align.AlignLeft | _Align.AlignVCenter
_RIGHT = _Align.AlignRight | _Align.AlignVCenter
# Lengths are in pixels at the default text size.
_LEAST_WIDTH, _ITEM_HEIGHT, _HEADING_HEIGHT = 256, 116, 62
_PADDING, _NODE, _LINE, _TITLE_LINE = 12, 24, 15, 16


class PathView(QListWidget):
    """A list that wraps, with a full-width heading for each course. Enter starts an item."""

    started = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.shown: list[CourseProgress | CourseItem] = []
        """What each row of the list shows."""
        self.next_item: CourseItem | None = None
        self.setAccessibleName("The lessons and cases")
        self.setFlow(QListWidget.Flow.LeftToRight)
        self.setWrapping(True)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.verticalScrollBar().setSingleStep(24)
        self.setItemDelegate(_PathDelegate(self))
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.doubleClicked.connect(self._start_at)
        theme.changed.connect(self.doItemsLayout)

    @property
    def selected(self) -> CourseItem | None:
        shown = self.shown[self.currentRow()] if self.currentRow() >= 0 else None
        return shown if isinstance(shown, CourseItem) else None

    def show_courses(self, courses: Sequence[CourseProgress], next_item: CourseItem | None) -> None:
        scrolled = self.verticalScrollBar().value()
        self.clear()
        self.shown = []
        for course in courses:
            self.shown += course, *course.items
        self.next_item = next_item
        for part in self.shown:
            row = QListWidgetItem(part.title)
            if isinstance(part, CourseItem):
                spoken = f"{part.title}. {part.kind}. {self.status_of(part)[0]}"
                row.setData(Qt.ItemDataRole.AccessibleTextRole, spoken)
                row.setToolTip(plain_tooltip(part.card.problem))
            else:
                row.setFlags(Qt.ItemFlag.NoItemFlags)
            self.addItem(row)
        self.doItemsLayout()
        self.verticalScrollBar().setValue(scrolled)

    def select(self, entry: CourseEntry) -> None:
        self._select_first(lambda item: item.entry == entry)

    def select_graded(self, grade: Grade) -> None:
        """Selects the item that has this grade, or nothing if none has."""
        self.setCurrentRow(-1)
        self._select_first(lambda item: grade in item.grades)

    def _select_first(self, wanted: Callable[[CourseItem], bool]) -> None:
        for row, part in enumerate(self.shown):
            if isinstance(part, CourseItem) and wanted(part):
                self.setCurrentRow(row)
                return

    def status_of(self, item: CourseItem) -> tuple[str, str]:
        """Returns the words for how far the learner has got with an item, and their tone."""
        if item.card.problem:
            return "Faulty", "down"
        if item.best and item.passed:
            return f"Passed, {score_text(item.best)}" if item.entry.is_case else "Passed", "up"
        best = f"Best {score_text(item.best)}" if item.best else ""
        if item is self.next_item:
            return " · ".join(filter(None, (best, "Next"))), "accent"
        return best, "warning" if best else "muted"

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not is_enter(event):
            super().keyPressEvent(event)
        elif not event.isAutoRepeat():
            self._start_at(self.currentIndex())

    def currentChanged(self, current: Index, previous: Index) -> None:
        """Shows the heading too when the first line of the first course is reached."""
        super().currentChanged(current, previous)
        top = self.rectForIndex(current).top()
        if top <= theme.scaled(_HEADING_HEIGHT):
            self.scrollToTop()

    def _start_at(self, index: QModelIndex) -> None:
        if index.isValid() and index == self.currentIndex():
            self.started.emit()


class _PathDelegate(QStyledItemDelegate):
    def __init__(self, view: PathView) -> None:
        super().__init__(view)
        self._view = view

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        # Qt wraps a line that is exactly as wide as the viewport.
        width = self._view.viewport().width() - 2
        if isinstance(self._view.shown[index.row()], CourseProgress):
            return QSize(width, theme.scaled(_HEADING_HEIGHT))
        columns = max(width // theme.scaled(_LEAST_WIDTH), 1)
        item = self._view.shown[index.row()]
        assert isinstance(item, CourseItem)
        first = index.row() - (item.number - 1) % columns
        in_row = self._view.shown[first : first + columns]
        room = width // columns - 2 * theme.scaled(_PADDING)
        titles = (x.title for x in in_row if isinstance(x, CourseItem) and x.course == item.course)
        wraps = any(theme.width(title, bold=True) > room for title in titles)
        return QSize(width // columns, theme.scaled(_ITEM_HEIGHT + (_TITLE_LINE if wraps else 0)))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        shown, area = self._view.shown, QRectF(option.rect)
        part = shown[index.row()]
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if isinstance(part, CourseProgress):
            _paint_heading(painter, area, part)
        else:
            before, _, *after = shown[index.row() - 1 : index.row() + 2]
            self._paint_background(painter, area, option.state)
            leads_on = bool(after) and isinstance(after[0], CourseItem)
            _paint_line(painter, area, part, before, leads_on=leads_on)
            _paint_node(painter, area, part, is_next=part is self._view.next_item)
            _paint_words(painter, area, part, self._view.status_of(part))
        painter.restore()

    def _paint_background(self, painter: QPainter, area: QRectF, state: QStyle.StateFlag) -> None:
        selected = bool(state & QStyle.StateFlag.State_Selected)
        if selected or state & QStyle.StateFlag.State_MouseOver:
            focused = selected and self._view.hasFocus()
            painter.setPen(theme.colour("accent", 255 if focused else 0))
            painter.setBrush(theme.colour("selection", 170) if selected else theme.colour("raised"))
            painter.drawRoundedRect(area.adjusted(2.5, 1.5, -1.5, -1.5), 8, 8)


def _paint_heading(painter: QPainter, area: QRectF, course: CourseProgress) -> None:
    """Paints a course's title and summary, with how much of it is passed at the right."""
    pad, bar_width = theme.scaled(_PADDING), theme.scaled(110)
    line = QRectF(area.left() + pad, area.top() + pad, area.width() - 2 * pad, theme.scaled(24))
    font = theme.font(bold=True).resolve(painter.font())
    font.setPixelSize(theme.size + 4)
    painter.setFont(font)
    _draw_text(painter, line.adjusted(0, 0, -2 * bar_width, 0), course.title, "text")
    painter.setFont(theme.font(small=True))
    _draw_text(painter, line.translated(0, theme.scaled(21)), course.summary, "muted")
    passed = f"{course.passed} of {len(course.items)} passed"
    _draw_text(painter, line.adjusted(0, 0, -bar_width - pad, 0), passed, "muted", _RIGHT)
    bar = QRectF(line.right() - bar_width, line.center().y() - 3, bar_width, 6)
    painter.setPen(Qt.PenStyle.NoPen)
    for tone, part in ("line", 1.0), ("up", course.passed / len(course.items)):
        painter.setBrush(theme.colour(tone))
        painter.drawRoundedRect(QRectF(bar.left(), bar.top(), bar_width * part, bar.height()), 3, 3)


def _node_of(area: QRectF) -> QRectF:
    size = theme.scaled(_NODE)
    return QRectF(area.left() + theme.scaled(_PADDING), area.top() + theme.scaled(9), size, size)


def _paint_line(
    painter: QPainter,
    area: QRectF,
    item: CourseItem,
    before: CourseProgress | CourseItem,
    *,
    leads_on: bool,
) -> None:
    """Paints the path into an item's node and on from it. It is green after a passed item."""
    node = _node_of(area)
    spans = [(node.right() + 4, area.right(), item.passed)] if leads_on else []
    if isinstance(before, CourseItem):
        spans.append((area.left(), node.left() - 4, before.passed))
    for left, right, passed in spans:
        colour = theme.colour("up", 200) if passed else theme.colour("faint", 110)
        painter.fillRect(QRectF(left, round(node.center().y()) - 1, right - left, 2), colour)


def _paint_node(painter: QPainter, area: QRectF, item: CourseItem, *, is_next: bool) -> None:
    """Paints a lesson's circle or a case's square, with its number, or a tick once it is passed."""
    node = _node_of(area)
    tone = "up" if item.passed else "accent" if is_next else "warning" if item.best else "faint"
    filled = item.passed or is_next
    painter.setPen(QPen(theme.colour(tone), 1.5))
    painter.setBrush(theme.colour(tone if filled else "panel"))
    radius = 5 if item.entry.is_case else node.width() / 2
    painter.drawRoundedRect(node, radius, radius)
    painter.setFont(theme.font(bold=True, small=True))
    painter.setPen(theme.colour("on_colour" if filled else "muted"))
    painter.drawText(node, _Align.AlignCenter, "✓" if item.passed else str(item.number))


def _paint_words(
    painter: QPainter, area: QRectF, item: CourseItem, status: tuple[str, str]
) -> None:
    node, step = _node_of(area), theme.scaled(_LINE)
    width = area.width() - 2 * theme.scaled(_PADDING)
    line = QRectF(node.left(), node.bottom() + theme.scaled(6), width, step + 2)
    painter.setFont(theme.font(bold=True))
    title, rest = _two_lines(item.title, width + 1, theme.font(bold=True))
    _draw_text(painter, line, title, "text")
    if rest:
        line.translate(0, theme.scaled(_TITLE_LINE))
        _draw_text(painter, line, rest, "text")
    painter.setFont(theme.font(small=True))
    line.translate(0, theme.scaled(4))
    for text in _two_lines(item.card.problem or item.card.summary, width, painter.font()):
        line.translate(0, step)
        _draw_text(painter, line, text, "muted")
    line.moveBottom(area.bottom() - theme.scaled(7))
    length = f" · {item.card.minutes} min" if item.card.minutes else ""
    _draw_text(painter, line, item.kind + length, "vwap" if item.entry.is_case else "muted")
    painter.setFont(theme.font(bold=True, small=True))
    _draw_text(painter, line, *status, _RIGHT)


def _two_lines(text: str, width: float, font: QFont) -> tuple[str, str]:
    """Splits a text into the words that fit on one line, and the rest."""
    layout = QTextLayout(text := " ".join(text.split()), font)
    layout.beginLayout()
    first = layout.createLine()
    first.setLineWidth(width)
    layout.endLayout()
    return text[: first.textLength()].rstrip(), text[first.textLength() :]


def _draw_text(
    painter: QPainter, line: QRectF, text: str, tone: str, align: _Align = _LEFT
) -> None:
    painter.setPen(theme.colour(tone))
    shown = painter.fontMetrics().elidedText(
        text, Qt.TextElideMode.ElideRight, int(line.width()) + 1
    )
    painter.drawText(line, align | Qt.TextFlag.TextSingleLine, shown)
