"""Each incident in the runbook is handled with the mouse and the keyboard."""

from datetime import time
from decimal import Decimal

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from app.host.host import Host
from engine.model import requests
from tests.support.engine import MEMBERS
from tests.support.feed import brief, entries, statuses
from tests.support.fix import new_order
from tests.support.screen import (
    cells,
    click,
    click_cell,
    confirm,
    dialog_of,
    net_position,
    open_tab,
    press,
    send_ticket,
    settle,
    type_into,
)
from tests.support.venue import market_options, options
from ui.trader.blotter import Tab


def sessions(desk):
    return [session for [session] in cells(desk.board.table, "Session")]


class TestDuringTheOpeningCall:
    @pytest.fixture
    async def host(self, stack, tmp_path):
        early = options(tmp_path, market_options(start=time(8, 50)))
        return await stack.enter_async_context(Host(early).running())

    async def test_a_halt_expires_market_orders_and_the_instrument_reopens_by_a_call(
        self, window, script, feed
    ):
        await send_ticket(window, 50)
        await send_ticket(window, 20, 10_010)
        await script.sell(20, at=10_010)
        await press(window, Qt.Key.Key_2, Qt.KeyboardModifier.ControlModifier)
        desk, blotter = window.desks.operations, window.desks.trader.blotter

        await press(window, Qt.Key.Key_F9)
        assert desk.result_line.label.text() == "Halt KRU: done. It expired 1 order of 1 firm."
        await script.to("09:20")
        await settle(window)
        assert sessions(desk) == ["Halted", "Trading", "Trading"]
        assert cells(blotter.orders, "Size", "Status") == [["20", "Open"], ["50", "Expired"]]

        await press(window, Qt.Key.Key_F10)
        assert sessions(desk)[0] == "Re-open"
        await script.to("09:26")
        await settle(window)

        assert sessions(desk)[0] == "Trading"
        assert cells(blotter.fills, "Size", "Price", "Type") == [["20", "10,010", "UT"]]
        assert [status for status, *_ in statuses(await feed.drain(script))] == [2, 105, 17]


async def test_suspending_a_segment_deletes_its_orders_and_publishes_its_closing_prices(
    window, operations, script, client, feed, host
):
    await script.trade(10, at=10_020)
    await script.buy(10, at=9_990)
    await script.buy(10, at=2_400, symbol="ETO")
    await client.ask("D", new_order(price=10_100))
    await click(window, operations.control.scope.buttons["segment"])

    await click(window, operations.control.suspend)
    assert len(host.venue.state.orders) == 3
    asked = await confirm(window)

    assert asked.startswith("It deletes 2 orders of 2 firms and publishes 1 closing price.")
    assert operations.result_line.label.text() == (
        "Suspend ZA01: done. It deleted 2 orders of 2 firms and published 1 closing price."
    )
    assert sessions(operations) == ["Suspended", "Trading", "Trading"]
    assert (await client.receive()).pick(150, 378) == ["4", "8"]
    assert brief(entries(await feed.drain(script), "5")) == [(0, "5", 10_020, None)]
    assert [order.symbol for order in host.venue.state.orders.values()] == ["ETO"]


async def test_an_erroneous_trade_is_cancelled_for_both_members_and_the_market(
    window, script, client, feed
):
    await script.trade(300, at=10_000)
    await client.ask("D", new_order(price=10_250))
    await send_ticket(window, 100)
    fill, blotter = await client.receive(), window.desks.trader.blotter
    assert entries(await feed.drain(script), "9")[-1]["MDEntryPx"] == Decimal("10062.5")
    await client.drain()
    await click(window, window.tabs.buttons["operations"])
    desk = window.desks.operations
    await open_tab(window, "Trades")
    await click_cell(window, desk.trades.table, 0, "Price")

    QTest.keyClick(desk.trades.table, Qt.Key.Key_Delete)
    asked = await confirm(window)

    assert asked.startswith("It cancels 1 trade of 2 firms. It is 100 KRU at 10,250.")
    assert [x.pick(150, 880) for x in await client.drain()] == [["H", fill[880]], ["D", None]]
    assert cells(blotter.fills, "Trade ID", "Status") == [[fill[880], "Cancelled"]]
    assert net_position(window, "KRU") == 0
    deleted, vwap, _ = entries(await feed.drain(script), "29")
    assert (deleted["MDUpdateAction"], deleted["MDEntryID"]) == (2, fill[880])
    assert vwap["MDEntryPx"] == 10_000

    QTest.keyClick(desk.trades.table, Qt.Key.Key_Delete)
    await settle(window)
    again = dialog_of(window)
    assert (again.note.text(), again.ok.isEnabled()) == (
        f"{fill[880]} is cancelled already.",
        False,
    )


async def test_a_range_cancels_the_trades_shown_and_none_that_came_since(
    window, operations, script
):
    for price in 10_000, 10_200, 10_210:
        await script.trade(10, at=price)
    await open_tab(window, "Trades")
    await click(window, operations.trades.range)
    dialog = dialog_of(window)
    type_into(dialog.low, "10,100")
    await settle(window)
    assert cells(dialog.table, "Price") == [["10,200"], ["10,210"]]
    await script.trade(10, at=10_220)

    await confirm(window)

    assert cells(operations.trades.table, "Price", "Status") == [
        ["10,220", "Live"],
        ["10,210", "Cancelled"],
        ["10,200", "Cancelled"],
        ["10,000", "Live"],
    ]


async def test_a_dual_sided_block_trade_is_reported_accepted_and_cancelled(
    window, host, script, feed
):
    blotter = window.desks.trader.blotter
    bravo = {"owner": MEMBERS["BRAVO"].owner(), "symbol": "KRU", "trade_id": 1}
    agree = requests.AnswerTrade(**bravo, accept=True, own=requests.Leg("20000001"))
    await press(window, Qt.Key.Key_R, Qt.KeyboardModifier.ControlModifier)
    form = dialog_of(window)
    QTest.keyClicks(form.counterparty, "B")
    type_into(form.quantity, "1000")
    await settle(window)
    assert "20 times the exchange market size" in form.note.text()
    assert not form.ok.isEnabled()
    type_into(form.quantity, "2,400,000")

    assert "once BRAVO accepts it" in await confirm(window)
    assert cells(blotter.reports, "Type", "With", "Status") == [["BT", "BRAVO", "Pending"]]
    assert entries(await feed.drain(script), "2") == []
    await host.venue.submit(agree)
    await click_cell(window, blotter.reports, 0, "With")
    assert cells(blotter.reports, "Status") == [["Live"]]
    assert net_position(window, "KRU") == 2_400_000

    await click(window, blotter.trades.cancel_report)
    await confirm(window)
    assert cells(blotter.reports, "Status") == [["Cancel asked"]]
    await host.venue.submit(agree)
    await settle(window)

    assert cells(blotter.reports, "Status") == [["Cancelled"]]
    assert brief(entries(await feed.drain(script), "2")) == [
        (0, "2", 10_000, 2_400_000),
        (2, "2", None, None),
    ]


@pytest.mark.parametrize(("button", "status"), [("ok", "Live"), ("decline", "Declined")])
async def test_the_trader_answers_another_firm_s_report(window, script, button, status):
    blotter = window.desks.trader.blotter
    await script.report("PF", 500, to="ALPHA")
    await click(window, blotter.tabs.buttons[Tab.REPORTS])
    assert blotter.tabs.buttons[Tab.REPORTS].text() == "Reports (1)"
    await click_cell(window, blotter.reports, 0, "With")

    await click(window, blotter.trades.answer)
    dialog = dialog_of(window)
    assert dialog.note.text() == "CEDAR reports that you sell 500 KRU at 10,000."
    await click(window, getattr(dialog, button))

    assert cells(blotter.reports, "Status") == [[status]]
    assert blotter.tabs.buttons[Tab.REPORTS].text() == "Reports"


async def test_resuming_what_is_not_halted_says_why_and_changes_nothing(window, operations):
    await press(window, Qt.Key.Key_F10)

    assert operations.result_line.label.text() == "KRU has no halt or pause to lift."
    assert sessions(operations) == ["Trading"] * 3
