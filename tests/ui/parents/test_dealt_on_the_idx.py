"""A dealt client order on the IDX, from the empty tab to its review."""

from datetime import time

import pytest

from app.host.host import Host
from engine.model.times import clock_text
from tests.support.client_orders import buttons, fill_form, open_clients
from tests.support.screen import cells, click, dialog_of, settle
from tests.support.venue import market_options, options
from ui.review.window import ReviewWindow


@pytest.fixture
async def host(stack, tmp_path):
    instruments = tmp_path / "one.csv"
    instruments.write_text(
        "id,symbol,name,segment,previous_close,lot,adv\n1,BKRJ,Kerinci,MAIN,4500,100,42000000\n"
    )
    new_market = market_options(market="idx", instruments=instruments, crowd=True, start=time(9, 1))
    return await stack.enter_async_context(Host(options(tmp_path / "data", new_market)).running())


async def test_a_trainee_goes_from_the_empty_tab_to_a_review(window, host, script):
    panel = await open_clients(window)
    await click(window, panel.give_first)
    first = dialog_of(window).request()
    await click(window, dialog_of(window).another)
    dialog = await fill_form(window, "vwap", until="09:11:00", quantity=2_000, limit="5,000")
    instruction = dialog.instruction.text()
    assert instruction != first.instruction
    assert dialog.note.text().startswith("2,000 lots to ")
    assert "worth about Rp " in dialog.note.text()

    await fill_form(window, limit=" ")
    await click(window, dialog.ok)
    [parent] = host.venue.state.parents.values()
    assert (parent.size, parent.instruction) == (200_000, instruction)

    await script.to(clock_text(parent.until))
    await settle(window)
    assert cells(panel.table, "Lots", "Done", "Left", "Status") == [
        ["2,000", "2,000", "0", "Filled"]
    ]
    await click(window, buttons(panel)["Review"])
    assert window.findChild(ReviewWindow).isVisible()
