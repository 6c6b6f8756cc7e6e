"""The desk asks before an order that is far from the market or very large."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from app.host.host import Host
from app.window.launch import open_window
from engine.model.orders import Side
from tests.support.engine import cents
from tests.support.screen import click, close, dialog_of, fill_ticket, settle, type_into
from tests.support.venue import market_options, options
from ui.kit.confirmation import FormPreview


async def agree(window):
    """Checks that Enter alone does not answer the desk's question, and then answers yes."""
    dialog = dialog_of(window)
    QTest.keyClick(dialog, Qt.Key.Key_Return)
    await settle(window)
    said = dialog.note.text()
    QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Space)
    QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)
    await settle(window)
    return said


async def test_the_ticket_asks_about_a_far_price_on_either_side_and_a_large_size(
    window, desk, script, book
):
    ticket = desk.ticket
    await script.trade(10, at=10_200)
    await script.trade(10, at=10_454)

    await fill_ticket(window, 100, 104)
    QTest.keyClick(ticket.form.price, Qt.Key.Key_Return)
    await settle(window)
    assert book() == []
    assert ticket.preview.text().endswith(
        "104 is −99.01% from the last price, 10,454. "
        "It looks like rand typed for cents: R 104 is 10,400 cents."
    )

    for size, price, ending, caution in [
        ("100", "104.54", "R 104.54 is 10,454 cents.", ""),
        ("100", "1,045", "from the last price, 10,454.", "Yes, I mean 1,045"),
        ("100", "11,500", "from the last price, 10,454.", "Yes, I mean 11,500"),
        ("95k", "10,400", "until someone trades with it.", ""),
        ("96k", "10,400", "96,000 is worth R 10,035,840.00.", "Yes, I mean 96,000"),
        ("120k", "9,000", "R 12,544,800.00 and 5% of a day's volume.", "Yes, I mean all of this"),
        ("5kk", "10,400", "whole number of shares, such as 500, 5,000 or 5k.", ""),
    ]:
        type_into(ticket.form.quantity, size)
        type_into(ticket.form.price, price)
        await settle(window)
        assert ticket.preview.text().endswith(ending)
        assert ticket.confirm_box.text() == caution


async def test_a_click_a_drag_and_an_amendment_ask_too(window, desk, actions, book):
    actions.place("KRU", Side.BUY, 100, cents(104))
    await settle(window)
    assert book() == []
    assert "rand typed for cents" in await agree(window)
    assert book() == [("buy", 100, 104)]

    # Having been confirmed, it moves by ticks without a question.
    for _ in range(4):
        actions.nudge("KRU", 1)
    await settle(window)
    [order] = desk.view.open_orders["KRU"].values()
    actions.move(order, cents(12_000))
    await settle(window)
    assert book() == [("buy", 100, 108)]
    assert "12,000 is +20.00% from the previous close" in await agree(window)
    assert book() == [("buy", 100, 12_000)]

    actions.amend(order)
    amendment = desk.ticket.amendment
    type_into(amendment.fields.quantity, "1m")
    assert (amendment.confirm_box.text(), amendment.ok.isEnabled()) == (
        "Yes, I mean 1,000,000",
        False,
    )


async def test_the_user_sets_the_limits_and_they_are_remembered(window, desk, actions):
    def asks(size, price):
        return bool(actions.guard.of_terms(FormPreview(""), "KRU", size, cents(price)).caution)

    defaults = actions.guard.limits
    actions.ask_for_limits()
    dialog = dialog_of(window)
    type_into(dialog.price, "0")
    await click(window, dialog.ok)
    assert dialog.note.text() == "Give the distance as a percentage above 0, up to 100."
    type_into(dialog.price, "2.5")
    type_into(dialog.value, "50m")
    dialog.volume.clear()
    await click(window, dialog.ok)
    chosen = actions.guard.limits

    assert (asks(100, 9_751), asks(100, 9_750)) == (False, True)
    assert (asks(499_999, 10_000), asks(500_000, 10_000)) == (False, True)
    fields = {name: field for name, field in desk.remembered().items() if "guard" in name}
    saved = {name: field.read() for name, field in fields.items() if field.everywhere}
    actions.guard.limits = defaults
    for field in fields.values():
        for damaged in "0", "-1", "x", "9" * 99:
            field.write(damaged)
    assert actions.guard.limits == defaults
    for name, text in saved.items():
        fields[name].write(text)
    assert actions.guard.limits == chosen

    actions.guard.ignore_sizes()
    assert (asks(500_000, 10_000), asks(100, 9_750)) == (False, True)
    assert actions.guard.limits == chosen


async def test_a_size_stays_with_its_instrument(window, desk):
    size = desk.ticket.form.quantity
    type_into(size, "50k")
    saved = {name: field.read() for name, field in desk.ticket.remembered().items()}

    desk.view.select_symbol("ETO")
    assert size.value == 100
    # A market that has lost the remembered instrument opens on another.
    for name, field in desk.ticket.remembered().items():
        field.write(saved[name])
    assert size.value == 100
    desk.view.select_symbol("KRU")
    assert size.value == 50_000


@pytest.mark.full_size
async def test_on_the_idx_the_limits_are_in_rupiah_and_sizes_in_lots(qapp, qtbot, tmp_path):
    qapp.setQuitOnLastWindowClosed(False)
    idx = options(tmp_path, market_options(market="idx", instruments=None))
    async with Host(idx).running() as host:
        window = await open_window(host)
        ticket = window.desks.trader.ticket
        await fill_ticket(window, "1.5k", 4_500)
        assert (ticket.send.text(), ticket.send.isEnabled()) == (
            "Buy 1,500 lots BKRJ at 4,500",
            True,
        )

        await fill_ticket(window, "25k", 4_500)
        assert ticket.preview.text().endswith(
            "25,000 lots (2,500,000 shares) is worth Rp 11,250,000,000 and 5.95% of a day's volume."
        )
        await close(window)
