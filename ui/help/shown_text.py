"""The texts that a widget shows, and its own tooltip, for each kind of widget.

Text that a user typed is left out: fields, a table's columns of names and notes, and any widget
whose `USER_TEXT` property is set.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, Protocol, runtime_checkable

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractScrollArea,
    QComboBox,
    QHeaderView,
    QLabel,
    QListView,
    QTableView,
    QWidget,
)

from ui.kit.widgets import plain_tooltip
from ui.tables.model import TableModel

USER_TEXT = "user_text"
"""The property that marks a widget, with its children, as showing text that a user typed."""

_CODE_COLUMNS = frozenset(
    {"Benchmark", "Capacity", "Holder", "Segment", "Session", "State", "Status", "Type", "Validity"}
)
"""The titles of the columns whose cells are the market's codes, and never a name or a symbol."""
_PROSE_COLUMNS = frozenset({"", "Alert", "Endpoint", "Gateway", "Reference", "Why"})
"""The titles of the columns that Sandown words itself, though they may hold a symbol."""


class ShownText(NamedTuple):
    area: QRect
    text: str
    is_code: bool = False
    """Whether the text is one of the market's codes, even if an instrument has the same name."""


@runtime_checkable
class PaintsTexts(Protocol):
    """A widget that paints words itself, and gives the fields of a `ShownText` for each."""

    def painted_texts(self) -> Iterable[tuple[QRect, str] | tuple[QRect, str, bool]]: ...


@runtime_checkable
class MakesTips(Protocol):
    """A widget whose tooltip depends on where the pointer is."""

    def tip_at(self, point: QPoint) -> str: ...


def shown_texts(widget: QWidget) -> Iterator[ShownText]:
    """Yields what is in view in a widget. A table's or a list's texts are its viewport's."""
    if any(each.property(USER_TEXT) for each in _lineage(widget)):
        return
    owner = _owner(widget)
    if isinstance(owner, QAbstractScrollArea) and owner is widget:
        return
    if isinstance(owner, PaintsTexts):
        yield from (ShownText(*painted) for painted in owner.painted_texts())
    if isinstance(owner, QLabel):
        yield ShownText(owner.rect(), owner.text())
    elif isinstance(owner, QAbstractButton):
        # The buttons that choose a capacity have one letter each.
        yield ShownText(owner.rect(), owner.text(), is_code=len(owner.text()) == 1)
    elif isinstance(owner, QComboBox):
        yield ShownText(owner.rect(), owner.currentText())
    elif isinstance(owner, QHeaderView):
        yield from _headings(owner)
    elif isinstance(owner, QTableView):
        yield from _cells(owner)
    elif isinstance(owner, QListView) and not isinstance(owner.model(), TableModel):
        yield from _choices(owner)


def own_tip(widget: QWidget, point: QPoint) -> str:
    """Returns, as markup, the tooltip that Qt would show at a point of a widget."""
    owner = _owner(widget)
    tip = ""
    if isinstance(owner, MakesTips):
        tip = owner.tip_at(point)
    elif isinstance(owner, QHeaderView):
        section, role = owner.logicalIndexAt(point), Qt.ItemDataRole.ToolTipRole
        tip = owner.model().headerData(section, owner.orientation(), role)
    elif isinstance(owner, QAbstractItemView):
        tip = owner.indexAt(point).data(Qt.ItemDataRole.ToolTipRole)
    within_window = (each for each in _lineage(widget) if each.window() is widget.window())
    tip = tip or next(filter(None, (each.toolTip() for each in within_window)), "")
    return tip if tip.startswith("<") else plain_tooltip(tip)


def _lineage(widget: QWidget | None) -> Iterator[QWidget]:
    while widget is not None:
        yield widget
        widget = widget.parentWidget()


def _owner(widget: QWidget) -> QWidget:
    """Returns the view whose viewport a widget is, or else the widget itself."""
    parent = widget.parentWidget()
    is_viewport = isinstance(parent, QAbstractScrollArea) and parent.viewport() is widget
    return parent if parent and is_viewport else widget


def _headings(header: QHeaderView) -> Iterator[ShownText]:
    for section in range(header.count()):
        if width := header.sectionSize(section):
            area = QRect(header.sectionViewportPosition(section), 0, width, header.height())
            yield ShownText(area, str(header.model().headerData(section, header.orientation())))


def _cells(table: QTableView) -> Iterator[ShownText]:
    model = table.model()
    if not isinstance(model, TableModel) or (first := table.rowAt(0)) < 0:
        return
    last = table.rowAt(table.viewport().height() - 1)
    for number in range(first, model.rowCount() if last < 0 else last + 1):
        for at, column in enumerate(model.columns):
            is_code = column.title in _CODE_COLUMNS
            if (is_code or column.title in _PROSE_COLUMNS) and not table.isColumnHidden(at):
                index = model.index(number, at)
                yield ShownText(table.visualRect(index), index.data() or "", is_code)


def _choices(view: QListView) -> Iterator[ShownText]:
    for number in range(view.model().rowCount()):
        index = view.model().index(number, 0)
        if (area := view.visualRect(index)).intersects(view.viewport().rect()):
            yield ShownText(area, index.data() or "")
