"""Helpers that use the Clients tab as a person would."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from engine.model.requests import MassCancel
from engine.model.times import SECOND, clock_text
from tests.support.screen import click, dialog_of, settle, type_into
from ui.trader.blotter import Tab


async def open_clients(window):
    blotter = window.desks.trader.blotter
    await click(window, blotter.tabs.buttons[Tab.CLIENTS])
    return blotter.clients


async def fill_form(window, algo=None, side=None, until=None, **typed):
    """Fill in the open dialog. `typed` has the text for each field, by name."""
    dialog = dialog_of(window)
    form = dialog.form
    for choice, value in (form.algo, algo), (form.side, side):
        if value:
            await click(window, choice.buttons[value])
    for name, text in {"until": until, **typed}.items():
        if text is not None:
            type_into(getattr(form, name), str(text))
    await settle(window)
    return dialog


async def enter_client_order(window, quantity, algo="manual", **fields):
    """Enter a client order in the selected instrument, and return the Clients tab."""
    panel = await open_clients(window)
    await click(window, panel.new)
    dialog = await fill_form(window, algo, quantity=quantity, **fields)
    assert dialog.ok.isEnabled(), dialog.note.text()
    await click(window, dialog.ok)
    return panel


def buttons(panel):
    return {button.text(): button for button in panel.details.buttons if button.isVisible()}


async def key(window, panel, name):
    QTest.keyClick(panel.table, getattr(Qt.Key, f"Key_{name}"))
    await settle(window)


async def quote(script, bid, offer):
    """Have BRAVO quote afresh, and so behind any order that already rests at its prices."""
    await script.ask(MassCancel, "BRAVO")
    await script.buy(50_000, bid, firm="BRAVO")
    await script.sell(50_000, offer, firm="BRAVO")


async def sell_for(script, minutes, bid):
    """Have CEDAR sell 1,000 shares at the bid twice a minute, in a spread of 10 cents."""
    for _ in range(2 * minutes):
        await quote(script, bid, bid + 10)
        await script.sell(1_000, bid)
        await script.to(clock_text(script.host.venue.clock.now + 30 * SECOND))
