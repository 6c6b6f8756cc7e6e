"""An export has each cell's value, without the signs and words that the screen adds to it."""

import csv
from decimal import Decimal

import pytest

from engine.model import actions
from engine.model.sessions import Scope
from tests.support.screen import cells, send_ticket, settle
from ui.market import words
from ui.operations.headroom import HEADROOM
from ui.tables.columns import Column, number_column
from ui.tables.export import _export, clipboard_text
from ui.tables.formats import COUNT, IDENTIFIER, PERCENT, PRICE
from ui.tables.model import TableModel
from ui.why.dialog import candidate_columns


@pytest.fixture
def exported(tmp_path):
    async def exported(rows, *titles):
        path = tmp_path / "table.csv"
        await _export(rows, path)
        with path.open(encoding="utf-8-sig", newline="") as file:
            return [[line[title] for title in titles] for line in csv.DictReader(file)]

    return exported


@pytest.mark.parametrize(
    ("format", "number", "shown", "saved"),
    [
        (COUNT, 12_500, "12,500", "12500"),
        (IDENTIFIER, 9_730, "9730", "9730"),
        (PERCENT, 80, "80%", "80"),
        (PRICE, 10_000_500, "10,000.5", "10000.5"),
        (words.CHANGE, 120, "+1.20%", "1.20"),
        (words.CHANGE, -5, "−0.05%", "-0.05"),
        (words.CHANGE, 0, "0.00%", "0.00"),
        (HEADROOM, 300, "3.0%", "3.0"),
        (HEADROOM, 295, "2.9%", "2.9"),
        (words.AVERAGE, 10_000_350, "10,000.4", "10000.4"),
    ],
)
def test_a_number_is_shown_copied_and_saved(format, number, shown, saved):
    column = number_column("N", "0", lambda row: row, format)

    assert column.text(number) == shown
    assert clipboard_text([column], [number]) == shown
    assert str(column.exported(number)) == saved


async def test_a_title_has_its_unit_however_late_the_first_value_comes(qapp, exported):
    column = number_column("Used", "0", lambda row: 80 if row == 200 else None, PERCENT)
    rows = TableModel([column], lambda row: row)
    rows.put(range(201))

    assert (await exported(rows, "Used %"))[-1] == ["80"]


async def test_averages_and_money_are_rounded_as_on_the_screen(window, script, exported):
    blotter = window.desks.trader.blotter
    await script.sell(2, at=10_000)
    await script.sell(1, at=10_001)
    await send_ticket(window, 3, 10_001)
    await script.buy(1, at=10_000)
    await send_ticket(window, 1, 10_000, "sell")

    titles = "Average", "Realised", "Profit"
    assert cells(blotter.positions, *titles) == [["10,000.3", "0.00", "−0.01"]]
    assert await exported(blotter.positions.rows, *titles) == [["10000.3", "0.00", "-0.01"]]
    assert await exported(blotter.orders.rows, "Average") == [["10000"], ["10000.3"]]


async def test_a_price_is_exported_without_its_arrow_or_cross(window, script, exported):
    table = window.desks.trader.sales.table
    await script.trade(10, at=10_000)
    await script.trade(20, at=10_010)
    await script.act(actions.CancelTrades(ids=(1,)))
    await settle(window)

    assert cells(table, "Price") == [["↑ 10,010"], ["× 10,000"]]
    assert await exported(table.rows, "Price", "Size") == [["10010", "20"], ["10000", "cancelled"]]


@pytest.mark.parametrize(("typed", "saved"), [("=1+1", "'=1+1"), ("-5", "'-5"), ("1,200", "1,200")])
async def test_a_user_s_text_stays_text(qapp, exported, typed, saved):
    rows = TableModel([Column("Reason", "", lambda row: row)], lambda row: row)
    rows.put([typed])

    assert await exported(rows, "Reason") == [[saved]]
    assert clipboard_text(rows.columns, rows.shown()) == saved


async def test_an_auction_s_price_is_exported_without_its_arrow(window, script, exported):
    await script.halt()
    await script.act(actions.ResumeTrading(scope=Scope.SYMBOL, name="KRU"))
    await script.trade(10, at=10_000)
    view = window.desks.trader.view
    depth = await window.desks.operations.view.desk.ladder("KRU")
    [price, *_] = candidate_columns(depth.auction_table, view.units.lot("KRU"))

    assert price.text(depth.auction_table.chosen) == "→ 10,000"
    assert price.exported(depth.auction_table.chosen) == Decimal(10_000)
