"""The desks during a market-wide halt."""

import pytest

from app.host.host import Host
from engine.model.times import clock_text
from tests.support.market_breaker import HEADLINE, REASON, crash, idx_with_breaker
from tests.support.screen import cells, click, click_cell, dialog_of, settle


@pytest.fixture
async def host(stack, tmp_path):
    return await stack.enter_async_context(Host(idx_with_breaker(tmp_path)).running())


async def test_each_panel_says_why_and_next_session_goes_to_the_reopening(window, script):
    trader, operations = window.desks.trader, window.desks.operations
    await crash(script)
    await click(window, trader.index)

    levels = dialog_of(window).breaker.text().splitlines()
    assert levels[0] == (
        "At 919.99, a fall of over 8%, the market-wide breaker halts trading for 30 minutes."
    )
    assert levels[-1].endswith("for the rest of the day.")
    assert cells(trader.market_watch.table, "Session") == [["Halted"]] * 2
    assert trader.quote.countdown.text() == "Ends in 30:00"
    assert trader.auction.reason.text().startswith(REASON)
    assert not trader.ticket.send.isEnabled()
    assert trader.ticket.preview.text() == f"{HEADLINE}. Orders can only be cancelled."
    assert cells(trader.news.table, "About", "Headline") == [["Market", f"FLASH {HEADLINE}"]]

    await click(window, window.tabs.buttons["operations"])
    assert cells(operations.board.table, "Next in", "Note") == [["30:00", REASON]] * 2
    alerts = operations.alerts
    assert [x.symbol for x in operations.view.alerts.values() if x.kind == "breaker"] == [""]
    row = cells(alerts.table, "Severity", "About").index(["▲ High", "All"])
    await click_cell(window, alerts.table, row, "Alert")
    await click(window, alerts.detail.place)
    assert operations.tabs.selected == "News"

    window.clock.skip_session()
    await settle(window)
    assert clock_text(window.clock.view.clock.now) == "09:35:00"
