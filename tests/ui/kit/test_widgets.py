"""What every label, list, dialog and focused control gets from the kit."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QPlainTextEdit, QWidget

from tests.support.design.contrast import SHAPE_RATIO, contrast
from tests.support.screen import tooltip_at
from ui.kit.combo_box import ValueComboBox
from ui.kit.dialogs import FormDialog, ReadingDialog
from ui.kit.docks import scrolling
from ui.kit.focus_ring import FocusRing
from ui.kit.theme import DEFAULT_SIZE, theme
from ui.kit.widgets import Button, Label, column, frame, plain_tooltip
from ui.tables.columns import Column
from ui.tables.table import Table

NAME = "Drakenstein <b>Platinum</b> call warrant"


@pytest.fixture
def parent(qtbot):
    theme.apply("dark", DEFAULT_SIZE)
    qtbot.addWidget(parent := QWidget())
    parent.setStyleSheet(theme.sheet)
    return parent


@pytest.mark.parametrize(
    "build", [lambda: Label(NAME), lambda: ValueComboBox("Instrument", {1: (NAME, "")})]
)
def test_text_that_is_cut_short_is_whole_in_its_tooltip(parent, build):
    parent.setLayout(column(widget := build()))
    widget.setToolTip(plain_tooltip("What to trade"))
    parent.show()

    assert tooltip_at(widget, QPoint(5, 5)) == "What to trade"
    widget.setFixedWidth(90)
    widget.grab()
    assert tooltip_at(widget, QPoint(5, 5)) == f"{NAME}\nWhat to trade"


def test_a_form_names_its_fields_and_is_never_narrower_than_they_need(parent):
    form = QFormLayout()
    form.addRow("Reason", field := QLineEdit(minimumWidth=700))

    (dialog := FormDialog(parent, "Halt", form, "Halt")).open()

    assert field.accessibleName() == "Reason"
    assert dialog.rect().contains(field.geometry())
    assert dialog.body.indexOf(dialog.buttons) == dialog.body.count() - 1


def test_tab_stops_at_a_panel_of_text_only_while_it_can_be_scrolled(parent, qtbot):
    parent.setLayout(column(area := scrolling(Label("Read this\n" * 10))))
    parent.resize(200, 400)
    parent.show()

    assert area.focusPolicy() is Qt.FocusPolicy.NoFocus
    parent.resize(200, 100)
    qtbot.waitUntil(lambda: area.focusPolicy() is Qt.FocusPolicy.TabFocus)
    QTest.keyClick(area, Qt.Key.Key_Down)
    assert area.verticalScrollBar().value() > 0


def test_dialogs_have_one_order_of_buttons(parent):
    form = FormDialog(parent, "Halt", QFormLayout(), "Halt")
    reading = ReadingDialog(parent, "Log", Label(), Button("Copy"))

    def buttons(dialog):
        dialog.open()
        return [x.text() for x in sorted(dialog.findChildren(Button), key=Button.x)]

    assert (buttons(form), buttons(reading)) == (["Dismiss", "Halt"], ["Copy", "Dismiss"])


def test_tab_rings_every_kind_of_control_and_only_the_one_with_the_focus(parent, qtbot):
    painted = QWidget(focusPolicy=Qt.FocusPolicy.StrongFocus, minimumHeight=30)
    table = Table([Column("Name", "Name", str)], str, "Nothing yet")
    controls = [
        *(Button("Send", role=role) for role in ("", "main", "quiet", "tab")),
        QCheckBox("Reveal"),
        QPlainTextEdit(readOnly=True),
        ValueComboBox("Side", {1: ("Buy", "")}),
        table,
        painted,
    ]
    parent.setLayout(column(frame("panel", column(QLineEdit(), *controls))))
    with qtbot.waitActive(parent):
        parent.show()

    def edge_of(control):
        return parent.grab().toImage().pixelColor(control.mapTo(parent, QPoint(20, 0)))

    for control in controls:
        QTest.keyClick(parent.focusWidget(), Qt.Key.Key_Tab)

        assert [x.parent() for x in parent.findChildren(FocusRing) if x.isVisible()] == [control]
        assert contrast(edge_of(control), theme.colour("panel")) >= SHAPE_RATIO
