from engine.model.events import Printed
from tests.support.screen import settle


def sizes_printed(selection):
    return [event.print.size for event in selection.tape if isinstance(event, Printed)]


async def test_a_pinned_selection_keeps_its_own_instrument_and_tape(window, script):
    view = window.desks.trader.view
    await script.trade(10, at=10_000)
    await settle(window)

    pinned = view.pin("KRU")
    view.select_symbol("ETO")
    await script.trade(20, at=10_000)
    await settle(window)

    assert (pinned.listing.symbol, sizes_printed(pinned)) == ("KRU", [10, 20])
    assert (view.listing.symbol, sizes_printed(view.selection)) == ("ETO", [])
    assert view.pin("NONE").symbol == "ETO"
