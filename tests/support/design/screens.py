"""The screens on which the window is checked, and a market that fills its panels."""

from datetime import time
from typing import NamedTuple

from PySide6.QtCore import QSize

from engine.model.actions import StartScenario
from engine.model.operations.instructor import AbusePattern, Scenario, ScenarioKind
from engine.model.prices import CENT
from engine.model.times import MINUTE, clock_text
from tests.support.screen import lay_out, settle
from tests.support.venue import Script, market_options
from ui.kit.theme import DEFAULT_SIZE, theme
from ui.tables.table import Table


class Screen(NamedTuple):
    size: QSize
    text_size: int = DEFAULT_SIZE
    roomy: bool = False
    """Whether there is room for all text, so that none may be elided."""


SCREENS = {
    "720": Screen(QSize(1280, 720)),
    "1080": Screen(QSize(1920, 1080), roomy=True),
    "720-large": Screen(QSize(1280, 720), 14),
    "1080-large": Screen(QSize(1920, 1080), 20),
}
"""A large screen's text is the largest that the window allows at its width."""


async def repaint(window, widget=None):
    """Lay out, and paint the tables, which learn the widths of their texts by painting them."""
    await lay_out(window)
    for table in (widget or window).findChildren(Table):
        if table.isVisible():
            table.viewport().grab()
    await lay_out(window)


async def show_on(window, screen, theme_name=None):
    """Give the window a screen's size and text size."""
    if theme.size > screen.text_size:
        window.restyle(theme.name, screen.text_size)
        await lay_out(window)
    window.resize(screen.size)
    await lay_out(window)
    if (theme.name, theme.size) != (wanted := (theme_name or theme.name, screen.text_size)):
        window.restyle(*wanted)
    await repaint(window)


def busy_options(start=time(9, 1), **changes):
    """Options for a market of all the bundled instruments, with its crowd."""
    return market_options(**{"instruments": None, "crowd": True, "start": start} | changes)


async def make_busy(window, host):
    """Give the trader orders and fills, and the market alerts, a halt and a volatility auction."""
    view = window.desks.trader.view
    script, firm = Script(host, view.symbol), view.member.firm
    *_, spoofed, halted = list(view.listings)[:5]
    *_, abuser = (x.firm for x in window.desks.operations.view.members if x.simulated)
    spoof = Scenario(ScenarioKind.ABUSE, spoofed, firm=abuser, pattern=AbusePattern.LAYERING)
    await script.act(
        StartScenario(scenario=spoof, author="Thandi", note="To show the class a layered book")
    )
    await script.to(clock_text(host.venue.clock.now + 3 * MINUTE))
    await settle(window)
    ticks, last = view.listing.ticks, view.listing.auction_reference
    for steps in 5, 10, 15:
        await script.buy(100 * steps, ticks.step(last, -steps) // CENT, firm=firm)
        await script.sell(100 * steps, ticks.step(last, steps) // CENT, firm=firm)
        await script.buy(100, firm=firm)
    await script.halt(halted, author="Thandi", note="An announcement of the results is expected")
    await script.announce("Trading statement: headline earnings are expected to rise by a fifth")
    await script.buy(1_000_000)
    await settle(window)
