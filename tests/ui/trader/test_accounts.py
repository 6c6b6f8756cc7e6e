"""The window shows whose each order, fill and position is."""

import csv
from datetime import date

import pytest

from engine.model.actions import Admit
from engine.model.firms import Member
from engine.model.ids import parent_id
from engine.model.orders import Capacity, Side
from engine.model.requests import Leg, NewParent
from tests.support.classroom import until
from tests.support.screen import cells, click, click_cell, dialog_of, settle
from ui.tables.export import _export
from ui.trader.blotter import Tab

FUND = "55555555"
FOR_FUND = {"firm": "ALPHA", "account": FUND, "capacity": Capacity.AGENCY}


@pytest.fixture
def last_columns(tmp_path):
    async def last_columns(table, count):
        """The last columns of the first row of a table's export."""
        await _export(table.rows, path := tmp_path / "table.csv")
        titles, row, *_ = csv.reader(path.read_text("utf-8-sig").splitlines())
        return list(zip(titles, row, strict=True))[-count:]

    return last_columns


async def test_a_clients_gain_is_not_the_traders_profit(window, script, last_columns):
    blotter = window.desks.trader.blotter
    await script.sell(5_100, at=10_000)
    await script.buy(5_000, **FOR_FUND)
    await settle(window)
    assert blotter.profit.text() == ""

    await script.buy(100, firm="ALPHA")
    await script.trade(1, at=10_100)
    await settle(window)

    assert cells(blotter.positions, "Account", "Position", "Unrealised", "Profit", "Holder") == [
        [f"{FUND} A", "Long 5,000", "", "the client's", "Client"],
        ["10000001 P", "Long 100", "+100.00", "+100.00", "House"],
    ]
    assert blotter.profit.text() == "P&L +R 100.00"
    await click(window, blotter.tabs.buttons[Tab.POSITIONS])
    for row, is_the_houses in enumerate([False, True]):
        await click_cell(window, blotter.positions, row, "Symbol")
        assert blotter.flatten.isEnabled() is is_the_houses
    assert await last_columns(blotter.positions, 4) == [
        ("Profit", ""),
        ("Account", FUND),
        ("Capacity", "A"),
        ("Holder", "Client"),
    ]


async def test_an_account_becomes_the_houses_when_a_trader_is_given_it(window, script):
    blotter = window.desks.trader.blotter
    await script.sell(100, at=10_000)
    await script.buy(100, firm="ALPHA", account=FUND)
    await settle(window)
    assert cells(blotter.positions, "Holder") == [["Client"]]

    await script.act(Admit(member=Member("ALPHA", "Alpha", "ALPHAEQ", "777", FUND)))
    await settle(window)

    assert cells(blotter.positions, "Holder", "Position") == [["House", "Long 100"]]


async def test_exports_end_with_accounts_today_and_on_a_later_day(window, script, last_columns):
    desk = window.desks.trader
    [entered] = await script.ask(NewParent, "ALPHA", side=Side.BUY, size=100, account=FUND)
    await script.sell(100, at=10_000)
    await script.buy(100, at=10_000, firm="ALPHA", parent=entered.parent.id)
    await script.report(firm="ALPHA", own=Leg(FUND, Capacity.AGENCY), other=Leg("10000001"))
    await settle(window)
    booked = [("Account", FUND), ("Capacity", "A")]
    child = [*booked, ("Parent", parent_id(entered.parent.id))]
    other = [("Other account", "10000001"), ("Other capacity", "P")]

    assert await last_columns(desk.blotter.orders, 4) == [("Entered size", "100"), *child]
    assert await last_columns(desk.blotter.fills, 2) == booked
    assert await last_columns(desk.blotter.reports, 4) == [*booked, *other]

    await script.to("09:05", date(2026, 3, 3))
    await settle(window)
    desk.earlier_days.click()
    orders = dialog_of(window).pages["Orders"].table
    await until(orders.rows.shown)

    assert await last_columns(orders, 4) == [("Day", "2026-03-02"), *child]
    assert cells(desk.blotter.positions, "Position") == [["Long 200"], ["Short 100"]]


async def test_a_narrow_blotter_keeps_account_only_once_accounts_differ(window, script):
    blotter = window.desks.trader.blotter
    table = blotter.positions
    await click(window, blotter.tabs.buttons[Tab.POSITIONS])
    table.setFixedWidth(550)

    def shown():
        columns = enumerate(table.rows.columns)
        titles = {column.title for index, column in columns if not table.isColumnHidden(index)}
        return titles & {"Account", "Unrealised"}

    await script.sell(200, at=10_000)
    await script.buy(100, firm="ALPHA")
    await settle(window)
    assert shown() == {"Unrealised"}

    await script.buy(100, **FOR_FUND)
    await settle(window)
    assert shown() == {"Account"}
