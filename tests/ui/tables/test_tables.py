from random import Random

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QGuiApplication, QKeySequence
from PySide6.QtTest import QTest

from tests.support.design.painted import painted_lines
from tests.support.screen import cells, point
from ui.kit.theme import theme
from ui.tables.columns import Column, number_column
from ui.tables.table import Table


@pytest.fixture
def table(qtbot):
    """A table whose rows are (name, size), sorted by size."""
    columns = [
        Column("Name", "Name", lambda row: row[0]),
        number_column("Size", "000", lambda row: row[1], flashes=True),
    ]
    table = Table(columns, lambda row: row[0], "Nothing yet")
    qtbot.addWidget(table)
    table.show()
    table.rows.put([("a", 30), ("b", 200), ("c", 100)])
    table.horizontalHeader().setSortIndicator(1, Qt.SortOrder.AscendingOrder)
    return table


def names(table):
    return "".join(name for [name] in cells(table, "Name"))


def test_the_model_keeps_qt_s_rules(table, qtmodeltester):
    qtmodeltester.check(table.rows)

    assert names(table) == "acb"


def test_a_hidden_column_may_also_be_optional(table):
    table.optional_columns = ["Size"]
    table.setFixedWidth(10)

    table.set_column_hidden("Size", True)

    assert [table.isColumnHidden(number) for number in range(2)] == [False, True]


def test_the_selection_follows_its_row_through_thousands_of_updates(table):
    table.select("c")
    random = Random(1)

    for _ in range(100):
        table.rows.put(
            [
                (random.choice(["c", str(random.randrange(500))]), random.randrange(999))
                for _ in range(50)
            ]
        )
        assert [row[0] for row in table.selected()] == ["c"]

    sizes = [int(size) for [size] in cells(table, "Size")]
    assert sizes == sorted(sizes)


def test_when_the_selected_row_goes_no_other_takes_the_selection(table):
    table.select("c")

    table.rows.replace([("a", 30), ("b", 200)])

    assert (names(table), table.selected()) == ("ab", [])


def test_under_the_pointer_rows_change_but_do_not_move(table):
    point(table, QEvent.Type.Enter)

    table.rows.replace([("a", 999), ("c", 100), ("d", 1)])

    assert cells(table, "Name", "Size") == [["a", "999"], ["c", "100"], ["b", "200"]]
    assert table.rows.pending_count == 1
    point(table, QEvent.Type.Leave)
    assert names(table) == "dca"


def test_a_filter_applies_to_later_rows_too(table):
    box = table.filter_box()
    box.setText("B")

    table.rows.put([("ab", 1), ("z", 2)])

    assert cells(table, "Name") == [["ab"], ["b"]]


def test_a_change_flashes_in_its_direction(table):
    table.rows.put([("a", 31), ("b", 199), ("c", 100)])

    assert {cell: rose for cell, (_, rose) in table.rows.flashes.items()} == {
        ("a", 1): True,
        ("b", 1): False,
    }


def test_copied_text_is_no_formula(table):
    table.rows.replace([("=1+1", -5)])
    table.selectAll()

    QTest.keySequence(table, QKeySequence(QKeySequence.StandardKey.Copy))

    assert "−5" in [line.text for line in painted_lines(table)]
    assert QGuiApplication.clipboard().text() == "'=1+1\t-5"


def test_a_column_widens_for_a_long_number(table, qtbot):
    table.resize(120, 200)
    table.rows.put([("a", 123_456_789_000)])

    qtbot.waitUntil(lambda: table.columnWidth(1) > theme.width("123,456,789,000"))
