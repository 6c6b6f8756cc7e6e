"""A table gives its width to the columns whose texts need it."""

import pytest

from tests.support.design.text import clipped_text, elided_text
from tests.support.screen import tooltip_at
from ui.tables.cells import row_height
from ui.tables.columns import Column, number_column
from ui.tables.table import Table

REASON = "An announcement of the interim results is expected"


@pytest.fixture
def audit(qtbot):
    """Returns a function that shows one row, whose Reason is far longer than its sample."""

    def audit(width, height=200, *, wraps=False):
        columns = [
            Column("Target", "ALPHA to 00,000,000,000", lambda _: "KRU", stretches=True),
            number_column("Size", "000", lambda _: 1_000_000),
            Column("Reason", "Reason", str, stretches=True, wraps=wraps),
        ]
        qtbot.addWidget(table := Table(columns, str, "Nothing yet"))
        table.resize(width, height)
        table.rows.put([REASON])
        table.show()
        before = table.columnWidth(2)
        qtbot.waitUntil(lambda: table.columnWidth(2) != before)
        return table

    return audit


def tip_of_reason(table):
    return tooltip_at(table.viewport(), table.visualRect(table.rows.index(0, 2)).center())


def test_a_long_text_takes_the_width_that_another_column_does_not_use(audit):
    table = audit(520)

    assert clipped_text(table) + elided_text(table) == []
    assert tip_of_reason(table) == ""
    assert table.natural_width() > table.width()


def test_in_a_narrow_table_only_prose_is_cut_and_its_tooltip_has_the_whole(audit):
    table = audit(260)

    assert (clipped_text(table), len(elided_text(table))) == ([], 1)
    assert tip_of_reason(table) == REASON
    table.rows.tooltip = lambda _: "Halted by Thandi"
    assert tip_of_reason(table) == f"{REASON}\nHalted by Thandi"


def test_prose_wraps_only_while_several_rows_stay_in_view(audit):
    tall, short = audit(360, 300, wraps=True), audit(360, 120, wraps=True)

    assert (tall.rowHeight(0), elided_text(tall), tip_of_reason(tall)) == (row_height(2), [], "")
    assert (short.rowHeight(0), tip_of_reason(short)) == (row_height(1), REASON)
