"""The Members tab shows which firm is sending the orders, and acts on it."""

import pytest

from tests.support.screen import (
    cells,
    click,
    confirm,
    dialog_of,
    open_tab,
    pick_from,
    right_click_row,
    settle,
)
from ui.tables.export import clipboard_text

pytestmark = pytest.mark.full_size


async def test_a_runaway_goes_to_the_top_and_is_one_click_from_suspension(
    window, operations, script, host
):
    members = operations.members
    await script.sell(10, 100, "BVW")
    await script.buy(10, 100, "BVW", firm="ALPHA")
    for _ in range(38):
        await script.buy(1, 90, "BVW", firm="BRAVO")
    assert not members.timer.isActive()

    await open_tab(window, "Members")

    assert cells(members.table, "Firm", "Standing", "Of orders", "Of volume")[:2] == [
        ["BRAVO", "Outlier", "95%", "0%"],
        ["ALPHA", "Active", "2%", "50%"],
    ]
    rows = members.table.rows
    assert "\tActive\t" in clipboard_text(rows.columns, [rows.row(0)])
    assert members.summary.text().startswith("BRAVO sent 38 of 40 orders in BVW")
    await click(window, members.suspend)
    assert dialog_of(window).reach.value.firm == "BRAVO"
    await confirm(window)
    assert cells(members.table, "Firm", "Standing")[0] == ["BRAVO", "Firm suspended"]

    await click(window, members.scope.buttons[True])
    assert members.summary.text().startswith("0 orders")
    operations.view.select_symbol("BVW")
    await settle(window)
    assert cells(members.table, "Firm", "Position")[1:3] == [["ALPHA", "10"], ["CEDAR", "-10"]]


@pytest.mark.parametrize("tab", ["Orders", "Trades", "Members"])
async def test_a_row_opens_the_replay_at_its_instrument(window, operations, script, tab):
    await script.trade(10, 100, "BVW")
    operations.view.select_symbol("BVW" if tab == "Members" else "KRU")
    await open_tab(window, tab)

    menu = await right_click_row(window, getattr(operations, tab.lower()).table, 0)
    await pick_from(window, menu, "Replay")

    assert dialog_of(window).windowTitle().startswith("Replay: BVW")
