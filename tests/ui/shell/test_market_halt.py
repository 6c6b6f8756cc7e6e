"""The window during a market-wide halt."""

import pytest
from PySide6.QtCore import QEvent, QPoint
from PySide6.QtGui import QHelpEvent
from PySide6.QtWidgets import QToolTip

from app.host.host import Host
from engine.model.actions import HaltTrading
from engine.model.sessions import Scope
from engine.model.times import MINUTE
from tests.support.market_breaker import REASON, crash, idx_with_breaker
from tests.support.screen import settle
from ui.market import words


@pytest.fixture
async def host(stack, tmp_path):
    return await stack.enter_async_context(Host(idx_with_breaker(tmp_path)).running())


async def test_the_ribbon_gives_the_cause_and_the_halt_counts_down(window, script):
    await crash(script)
    await script.to("09:25")
    await settle(window)
    view, ribbon = window.clock.view, window.desks.ribbons[0]
    now = view.clock.now
    point = QPoint(round(ribbon._x(now - 10 * MINUTE)), 10)

    ribbon.event(QHelpEvent(QEvent.Type.ToolTip, point, ribbon.mapToGlobal(point)))

    assert "Halted, 09:05 to 09:25." in QToolTip.text()
    assert REASON in QToolTip.text()
    assert words.halts(view.listing) == REASON
    assert words.countdown(view.listing, now) == "ends in 10:00"

    def colour_at(minutes):
        return ribbon.grab().toImage().pixel(round(ribbon._x(now + minutes * MINUTE)), 5)

    assert colour_at(5) != colour_at(20)

    await script.act(HaltTrading(scope=Scope.MARKET, name="IDX"))
    await settle(window)

    assert colour_at(5) == colour_at(20)
    assert words.countdown(view.listing, now) == "since 09:05:00"
