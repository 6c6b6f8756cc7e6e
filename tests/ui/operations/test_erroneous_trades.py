"""A mistyped order is reviewed, pulled and undone from the desk."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from engine.model import actions
from engine.model.prices import CENT
from tests.support.screen import (
    cells,
    click,
    click_cell,
    confirm,
    dialog_of,
    open_tab,
    pick_from,
    press,
    right_click_row,
    settle,
    type_into,
)
from ui.operations.erroneous_dialog import open_erroneous_trades


def live_prices(host):
    return [trade.price // CENT for trade in host.venue.state.today.live_trades("BVW")]


@pytest.fixture
async def dialog(window, operations, script):
    """BVW has no breaker, so BRAVO's sale at 70 takes every bid and rests."""
    for price in 99, 90, 80:
        await script.buy(10, price, "BVW")
    await script.sell(100, 70, "BVW", firm="BRAVO")
    await open_tab(window, "Trades")
    menu = await right_click_row(window, operations.trades.table, 0)
    await pick_from(window, menu, "Review erroneous trades")
    return dialog_of(window)


async def test_the_order_is_pulled_and_only_the_trades_shown_are_cancelled(
    window, dialog, script, host
):
    assert cells(dialog.table, "Decision", "Price", "Range", "Seller") == [
        ["Cancel", "90", "Outside", "BRAVO"],
        ["Cancel", "80", "Outside", "BRAVO"],
        ["Stands", "99", "Inside", "BRAVO"],
    ]
    assert (dialog.range.text(), dialog.rule.text()) == ("95 to 105", "Assumed: 5% either side.")
    await script.buy(10, 70, "BVW")
    dialog.ask()
    await settle(window)
    assert cells(dialog.table, "Decision", "Price")[2] == ["Stands", "70"]
    assert dialog.ok.text() == "Pull the order and cancel 2 trades"

    await confirm(window)

    assert (live_prices(host), host.venue.state.orders) == ([99, 70], {})
    assert [(entry.action, entry.reason) for entry in host.venue.audit(2)] == [
        (action, "Erroneous trades: reference 100, no-cancellation range 95 to 105")
        for action in ("Cancel orders", "Cancel trades")
    ]


@pytest.mark.full_size
async def test_a_trade_inside_the_range_needs_a_second_confirmation(window, dialog, host):
    type_into(dialog.reference, "ninety")
    await settle(window)
    assert (cells(dialog.table), dialog.ok.isEnabled()) == ([], False)
    type_into(dialog.reference, "92")
    await settle(window)
    dialog.reference.setFocus()
    await press(window, Qt.Key.Key_Return, within=dialog)
    assert cells(dialog.table, "Decision") == [["Cancel"], ["Cancel"], ["Stands"]]
    await click_cell(window, dialog.table, 0, "Decision")
    dialog.table.selectRow(2)
    QTest.keyClick(dialog.table, Qt.Key.Key_Space)
    await settle(window)
    assert not dialog.ok.isEnabled()

    dialog.confirm_box.click()
    dialog.pull.click()
    await settle(window)
    dialog.confirm_box.click()
    await confirm(window)

    assert (live_prices(host), len(host.venue.state.orders)) == ([99], 1)


@pytest.mark.full_size
async def test_nothing_is_sent_if_a_chosen_trade_has_been_corrected(window, dialog, script, host):
    await script.act(actions.CorrectTrade(trade_id=2, price=98 * CENT))

    await click(window, dialog.ok)

    assert (live_prices(host), len(host.venue.state.orders)) == ([99, 98, 80], 1)
    assert dialog.notice.text().startswith("Nothing was sent")


@pytest.mark.full_size
async def test_a_move_that_news_explains_has_nothing_marked(window, operations, script):
    await script.announce("Baviaans <b>wins</b>", symbols=("BVW",))
    await script.sell(10, 108, "BVW")
    await script.buy(20, 108, "BVW", firm="BRAVO")

    open_erroneous_trades(operations, operations.view, "BVW")
    await settle(window)

    dialog = dialog_of(window)
    assert dialog.news.text() == "News at 09:05:00 may explain this move: Baviaans <b>wins</b>"
    assert cells(dialog.table, "Decision", "Range") == [["Stands", "Outside"]]
    assert (dialog.pull.isChecked(), dialog.ok.isEnabled()) == (False, False)


@pytest.mark.full_size
async def test_a_trade_that_was_told_to_stand_still_does_at_another_reference(window, dialog):
    await click_cell(window, dialog.table, 0, "Decision")

    type_into(dialog.reference, "101")
    await settle(window)

    assert cells(dialog.table, "Decision", "Price")[:2] == [["Stands", "90"], ["Cancel", "80"]]
