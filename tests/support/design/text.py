"""Checks that text can be read.

Text is *clipped* when part of it is lost with no sign, or when it is a name or a figure that is
useless unless whole. Prose that ends in an ellipsis for want of room is only *elided*.
"""

import re

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractScrollArea,
    QAbstractSpinBox,
    QCheckBox,
    QComboBox,
    QHeaderView,
    QLabel,
    QLineEdit,
    QMenuBar,
    QPushButton,
    QRadioButton,
    QSizePolicy,
    QStyle,
    QStyleOptionButton,
    QStyleOptionComboBox,
    QStyleOptionFrame,
    QTabBar,
    QTableView,
)

from tests.support.design.painted import painted_lines
from tests.support.design.walk import ancestors, described, visible_widgets
from ui.kit.combo_box import ComboBox
from ui.kit.theme import theme
from ui.kit.widgets import Label
from ui.tables.cells import PADDING, cell_lines
from ui.tables.table import Table

_SLACK = 1
"""The pixels by which a text may overrun, since widths are rounded."""
_FIGURE = re.compile(r"[-+−\d,.:% ]*…")
_HOLDS_TEXT = QLabel | QAbstractButton | QComboBox | QLineEdit | QAbstractSpinBox | QTableView


def clipped_text(root):
    faults = [
        f"{described(widget)}: {fault}"
        for widget in visible_widgets(root)
        for fault in (*_cut_by_parent(widget), *_clipped_in(widget))
    ]
    for line in _painted_by_hand(root):
        if line.is_clipped or _FIGURE.fullmatch(line.text):
            faults.append(f"{described(line.widget)}: painted {line.text!r} is clipped")
    return list(dict.fromkeys(faults))


def elided_text(root):
    """Find all the text that ends in an ellipsis, even where there is no room for more."""
    found = [(x.widget, x.text) for x in _painted_by_hand(root) if x.is_elided]
    for widget in visible_widgets(root):
        if isinstance(widget, Table):
            found += [(widget, text) for _, text, spare in _cells(widget) if spare < 0]
        elif isinstance(widget, QLabel) and _may_elide(widget) and _is_too_narrow(widget):
            found.append((widget, widget.text()))
        elif isinstance(widget, QComboBox):
            text, room = widget.currentText(), _room_of_combo_box(widget)
            found += [(widget, text) for _ in _fit(widget, text, room)]
    return list(dict.fromkeys(f"{described(x)}: {text!r} is elided" for x, text in found))


def _painted_by_hand(root):
    """Return the painted lines, but for those of labels and cells, which have their own checks."""
    return [
        line
        for line in painted_lines(root)
        if not isinstance(line.widget, QLabel)
        and not (isinstance(line.widget, Table) and line.widget.rows.rowCount())
    ]


def _cut_by_parent(widget):
    """A scroll area may hide its content above and below, but not to the side."""
    if not isinstance(widget, _HOLDS_TEXT) or widget.size().isEmpty():
        return
    scrolls = False
    for parent in ancestors(widget):
        area = parent.parentWidget()
        if isinstance(area, QAbstractScrollArea) and area.viewport() is parent:
            scrolls = True
        place = QRect(widget.mapTo(parent, QPoint()), widget.size())
        room = parent.rect().adjusted(-_SLACK, -_SLACK, _SLACK, _SLACK)
        if scrolls:
            place.setTop(0)
            place.setHeight(1)
        if not room.contains(place):
            text = widget.text() if hasattr(widget, "text") else widget.accessibleName()
            yield f"{text!r} is cut off by the edge of {type(parent).__name__}"
            return


def _clipped_in(widget):
    for kind, check in _CHECKS.items():
        if isinstance(widget, kind):
            yield from check(widget)


def _width(widget, text):
    return max(map(widget.fontMetrics().horizontalAdvance, text.split("\n")))


def _fit(widget, text, room):
    if text and (needed := _width(widget, text)) > room + _SLACK:
        yield f"{text!r} needs {needed} pixels and has {room}"
    elif text and widget.height() < widget.fontMetrics().height() - _SLACK:
        yield f"{text!r} is taller than its {widget.height()} pixels"


def _may_elide(label):
    is_shrinkable = label.sizePolicy().horizontalPolicy() is QSizePolicy.Policy.Ignored
    is_one_line = not (label.wordWrap() or "\n" in label.text())
    return isinstance(label, Label) and is_shrinkable and is_one_line


def _is_too_narrow(label):
    return _width(label, label.text()) > label.contentsRect().width() + _SLACK


def _label(label):
    text, room = label.text(), label.contentsRect()
    if not text:
        return
    if label.wordWrap() or label.textFormat() is Qt.TextFormat.RichText:
        needed = label.heightForWidth(label.width())
        if needed > label.height() + _SLACK:
            yield f"{text!r} needs a height of {needed} pixels and has {label.height()}"
    elif not _may_elide(label):
        yield from _fit(label, text, room.width())


def _button(button):
    option = QStyleOptionButton()
    button.initStyleOption(option)
    part = {
        QPushButton: QStyle.SubElement.SE_PushButtonContents,
        QCheckBox: QStyle.SubElement.SE_CheckBoxContents,
        QRadioButton: QStyle.SubElement.SE_RadioButtonContents,
    }
    [element] = [x for kind, x in part.items() if isinstance(button, kind)]
    if button.width() < button.sizeHint().width() or button.height() < button.sizeHint().height():
        room = button.style().subElementRect(element, option, button)
        yield from _fit(button, re.sub("&(.)", r"\1", button.text()), room.width())


def _room_of_combo_box(box):
    option = QStyleOptionComboBox()
    box.initStyleOption(option)
    field = QStyle.ComplexControl.CC_ComboBox, option, QStyle.SubControl.SC_ComboBoxEditField, box
    return box.style().subControlRect(*field).width()


def _combo_box(box):
    """Every option must fit, and not only the one that is chosen."""
    if not (box.isEditable() or (isinstance(box, ComboBox) and box.may_elide)):
        texts = (box.itemText(x) for x in range(box.count()) if not box.view().isRowHidden(x))
        longest = max(texts, key=lambda x: _width(box, x), default="")
        yield from _fit(box, longest, _room_of_combo_box(box))


def _field(field):
    """Typed text scrolls, so only a prompt, or a value that the user cannot edit, must fit."""
    option = QStyleOptionFrame()
    field.initStyleOption(option)
    room = field.style().subElementRect(QStyle.SubElement.SE_LineEditContents, option, field)
    is_figure = bool(field.alignment() & Qt.AlignmentFlag.AlignRight)
    if not field.text():
        yield from _fit(field, field.placeholderText(), room.width() - 4)
    elif is_figure or field.isReadOnly() or isinstance(field.parent(), QAbstractSpinBox):
        yield from _fit(field, field.displayText(), room.width() - 2)


def _tabs(bar):
    for tab in range(bar.count()):
        place = bar.tabRect(tab)
        if place.width() < bar.tabSizeHint(tab).width() - _SLACK or place.right() > bar.width():
            yield f"the tab {bar.tabText(tab)!r} does not fit"


def _menus(bar):
    if bar.width() < bar.sizeHint().width():
        yield f"the menus need {bar.sizeHint().width()} pixels and have {bar.width()}"


def _header(header):
    if header.orientation() is Qt.Orientation.Horizontal and type(header) is QHeaderView:
        for section in range(header.count()):
            title = header.model().headerData(section, header.orientation()) or ""
            room = header.sectionSize(section) - 2 * PADDING
            if not header.isSectionHidden(section) and theme.width(title, small=True) > room + 1:
                yield f"the heading {title!r} does not fit"


def _cells(table):
    """Yield each visible cell's column number, its text, and the width that it has to spare."""
    rows = table.rows
    last = table.rowAt(table.viewport().height() - 1)
    numbers = range(max(table.rowAt(0), 0), rows.rowCount() if last < 0 else last + 1)
    for index, column in enumerate(rows.columns):
        if not table.isColumnHidden(index):
            for text in (column.text(rows.row(number)) for number in numbers):
                room = table.columnWidth(index) - 2 * PADDING
                lines = cell_lines(column, text, room, table.verticalHeader().defaultSectionSize())
                bold = column.bold or column.chip
                width = max(theme.width(x, bold=bold, small=column.chip) for x in lines or [""])
                yield index, text, room - width + _SLACK


def _table(table):
    """A cell of prose may be elided, but only if no other column has room to give it."""
    if hidden := table.horizontalScrollBar().maximum():
        yield f"{hidden} pixels of its columns are out of view"
    cells, columns = list(_cells(table)), table.rows.columns
    spare = {}
    for index, _, width in cells:
        least = max(theme.width(x) for x in (columns[index].sample, table.rows.title(index)))
        beyond_least = table.columnWidth(index) - 2 * PADDING - least
        if columns[index].wraps:
            beyond_least = 0
        spare[index] = min(spare.get(index, beyond_least), width)
    has_room = any(width > theme.scaled(60) for width in spare.values())
    for index, text, width in cells:
        column = columns[index]
        if width < 0 and not column.may_elide:
            yield f"{column.title} {text!r} is clipped"
        elif width < 0 and has_room:
            yield f"{column.title} {text!r} is elided, though another column has room"


_CHECKS = {
    QLabel: _label,
    QPushButton | QCheckBox | QRadioButton: _button,
    QComboBox: _combo_box,
    QLineEdit: _field,
    QTabBar: _tabs,
    QMenuBar: _menus,
    QHeaderView: _header,
    Table: _table,
}
