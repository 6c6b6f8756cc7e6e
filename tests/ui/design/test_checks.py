"""Each design check passes a sound widget, and fails a faulty one."""

import pytest
from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QLineEdit,
    QMenuBar,
    QPlainTextEdit,
    QTabBar,
    QWidget,
)

from tests.support.design import design_faults
from tests.support.design.contrast import faint_text
from tests.support.design.text import clipped_text, elided_text
from ui.kit.combo_box import ValueComboBox
from ui.kit.fields import PriceField
from ui.kit.static_text import draw_text
from ui.kit.theme import theme
from ui.kit.widgets import Button, Label, column, frame, named, reached_by
from ui.tables.columns import Column, number_column
from ui.tables.table import Table

LONG = "Good for the day, and no longer"


class Drawn(QWidget):
    def __init__(self, text, tone="text", *, elides=True):
        super().__init__()
        self.line, self.tone, self.elides = text, tone, elides
        self.setMinimumHeight(20)

    def paintEvent(self, event):
        with QPainter(self) as painter:
            if self.elides:
                draw_text(painter, self.rect(), self.line, self.tone)
            else:
                painter.drawText(QRect(self.rect()), Qt.AlignmentFlag.AlignLeft, self.line)


class Clicked(QWidget):
    def mousePressEvent(self, event):
        pass


@pytest.fixture
def shown(qtbot):
    """Returns a function that shows a widget at a width, in a styled panel."""

    def shown(widget, width=400):
        widget.setFixedWidth(width)
        qtbot.addWidget(panel := frame("panel", column(widget)))
        panel.setStyleSheet(theme.sheet)
        panel.setFixedWidth(420)
        panel.show()
        return panel

    return shown


def with_text(widget, add):
    add(widget, LONG)
    return widget


def price_field():
    field = PriceField("Price")
    field.setText("123,456,789,012")
    return field


def table_of(*columns):
    table = named("Rows", Table(columns, id, "Nothing yet"))
    table.rows.put([LONG])
    return table


@pytest.mark.parametrize(
    "build",
    [
        lambda: Label(LONG),
        lambda: Button(LONG),
        lambda: QCheckBox(LONG),
        lambda: ValueComboBox("Validity", {1: ("Day", ""), 2: (LONG, "")}),
        lambda: named("Note", QLineEdit(placeholderText=LONG)),
        price_field,
        lambda: with_text(QTabBar(), QTabBar.addTab),
        lambda: with_text(QMenuBar(nativeMenuBar=False), QMenuBar.addMenu),
        lambda: Drawn(LONG, elides=False),
        lambda: Drawn("123,456,789,012"),
        lambda: table_of(Column(LONG, "", lambda _: "")),
        lambda: table_of(number_column("Size", "0", lambda _: 123_456_789_012)),
    ],
)
def test_text_is_clipped_only_in_a_narrow_widget(shown, build):
    assert design_faults(shown(build()), roomy=True) == []
    assert clipped_text(shown(build(), 60)) != []


@pytest.mark.parametrize(
    "build",
    [
        lambda: Label(LONG).shrinkable(),
        lambda: ValueComboBox("Instrument", {1: (LONG, "")}).shrinkable(),
        lambda: Drawn(LONG),
        lambda: table_of(Column("Says", "Says", str, stretches=True)),
    ],
)
def test_prose_that_lacks_room_is_elided_and_not_clipped(shown, build):
    panel = shown(build(), 120)

    assert clipped_text(panel) == []
    [fault] = elided_text(panel)
    assert fault.endswith("is elided")


def test_a_wrapped_label_that_lacks_height_is_clipped(shown):
    label = Label(LONG, wrap=True)
    label.setFixedHeight(18)

    [fault] = clipped_text(shown(label, 80))
    assert "needs a height" in fault


def test_a_widget_that_overhangs_its_parent_is_cut_off(shown):
    holder = QWidget()
    holder.setMinimumHeight(40)
    (button := Button("Send")).setParent(holder)
    button.move(380, 0)

    [fault] = clipped_text(shown(holder))
    assert "'Send' is cut off by the edge" in fault


def test_a_cell_may_not_be_elided_while_another_column_has_room(shown):
    panel = shown(table := table_of(Column("Says", "Says", str), Column("By", "By", lambda _: "")))
    table.setColumnWidth(0, 60)
    table.setColumnWidth(1, 300)

    [fault] = clipped_text(panel)
    assert fault.endswith("though another column has room")


@pytest.mark.parametrize("build", [QLineEdit, lambda: Button("×")])
def test_a_control_needs_a_name_in_words(shown, build):
    [fault] = design_faults(shown(build()))

    assert fault.endswith("has no accessible name")
    assert design_faults(shown(named("Note", build()))) == []


def test_a_form_s_label_names_its_field(shown):
    form = QFormLayout()
    form.addRow("Note", QLineEdit())

    assert design_faults(shown(frame("panel", form))) == []


def test_a_control_needs_tab_or_a_key(shown):
    skipped = Button("Send")
    skipped.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    for control in skipped, named("Map", Clicked()):
        [fault] = design_faults(panel := shown(control))
        assert fault.endswith("is out of the keyboard's reach")
        reached_by("Ctrl+M", control)
        assert design_faults(panel) == []


def test_a_control_may_not_keep_tab(shown):
    [fault] = design_faults(shown(named("Story", QPlainTextEdit())))

    assert fault.endswith("does not let Tab leave it")


@pytest.mark.parametrize(("tone", "faults"), [("faint", 0), ("disabled", 1)])
def test_text_needs_contrast_with_what_is_behind_it(shown, tone, faults):
    (label := Label()).show_text(LONG, tone)

    assert len(faint_text(shown(label))) == len(faint_text(shown(Drawn(LONG, tone)))) == faults
