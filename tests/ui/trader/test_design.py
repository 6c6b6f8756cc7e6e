"""The Trader desk's text can be read, and its tables keep useful rows, on a small screen."""

from datetime import date

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPushButton, QWidget

from gateways.api.why import Question, Subject
from tests.support.client_orders import enter_client_order, fill_form, key, open_clients, quote
from tests.support.design import design_faults
from tests.support.design.screens import SCREENS, repaint, show_on
from tests.support.screen import click, dialog_of, settle, shown_columns
from tests.support.venue import Script, market_options
from ui.review.window import open_review
from ui.trader.blotter import Tab
from ui.why.dialog import ask_why

STORY = "The board has had an offer for all of the company's shares, and is taking advice. " * 4


def rows_in_view(table):
    return table.viewport().height() // table.verticalHeader().defaultSectionSize()


async def faults_of_dialog(window, name):
    """Check the open dialog, and dismiss it."""
    await settle(window)
    dialog = dialog_of(window)
    await repaint(window, dialog)
    faults = design_faults(dialog)
    if dialog.minimumSizeHint().expandedTo(window.size()) != window.size():
        faults.append("it cannot fit the screen")
    [dismiss] = (x for x in dialog.findChildren(QPushButton) if x.text() == "Dismiss")
    parts = (x for x in dialog.findChildren(QWidget) if x.parent() is dialog and x.isVisible())
    if any(part.y() > dismiss.geometry().bottom() for part in parts):
        faults.append("its buttons are not last")
    dialog.reject()
    return [f"{name}: {fault}" for fault in faults]


async def test_beside_the_ladder_the_quote_is_whole_and_the_tables_keep_rows(window, script):
    desk = window.desks.trader
    await script.trade(10, at=10_000)
    await script.buy(123_456, at=9_990)
    for number in range(5):
        await script.announce(f"Announcement {number}", STORY, symbols=("KRU",))
    desk.centre.show_ladder()

    await show_on(window, SCREENS["720"])

    assert design_faults(desk) == []
    assert desk.quote.name.text().startswith("Karoo Resources")
    assert desk.quote.name.sizeHint().width() <= desk.quote.name.width()
    assert "Time" in shown_columns(desk.sales.table)
    assert min(map(rows_in_view, (desk.news.table, desk.blotter.orders, desk.sales.table))) >= 3
    cards = [card for card in desk.notice_cards.cards.values() if card.isVisible()]
    assert not any(card.geometry().intersects(desk.places.news.geometry()) for card in cards)

    await click(window, desk.quote.details)
    for name, table in ("schedule", desk.details.schedule), ("facts", desk.details.facts):
        await click(window, desk.details.choice.buttons[name])
        await repaint(window, table)
        assert (table.isVisible(), design_faults(desk.details)) == (True, [])


async def test_enter_on_a_call_s_banner_puts_the_indicative_price_on_the_ticket(window, script):
    desk = window.desks.trader
    await script.trade(10, at=10_400)
    await script.buy(10, at=10_400)
    await settle(window)
    desk.ticket.form.price.clear()

    QTest.keyClick(desk.auction, Qt.Key.Key_Return)

    assert desk.ticket.form.price.text() == "10,400"


@pytest.mark.full_size
async def test_every_dialog_of_the_desk_can_be_read_with_larger_text(window, script):
    desk = window.desks.trader
    view, blotter = desk.view, desk.blotter
    await show_on(window, SCREENS["720-large"])
    await quote(script, 9_995, 10_005)
    await enter_client_order(window, "20k", "twap", until="09:20:00")
    await script.buy(300, firm="ALPHA")
    await script.to("09:07")
    await settle(window)

    def cancel_fill():
        blotter.tabs.buttons[Tab.FILLS].click()
        blotter.fills.selectRow(0)
        blotter.trades.cancel_fill.click()

    def ask(subject, *terms):
        return lambda: ask_why(desk, view, Question(subject, *terms))

    faults = []
    for name, show in {
        "price alerts": desk.ask_for_alert,
        "report": blotter.ask_for_report,
        "cancel a fill": cancel_fill,
        "flatten": lambda: desk.order_actions.flatten("KRU"),
        "review": lambda: open_review(desk, view, max(view.parents)),
        "why, of an order": ask(Subject.ORDER, max(view.open_orders["KRU"])),
    }.items():
        show()
        faults += await faults_of_dialog(window, name)
    panel = await open_clients(window)
    await key(window, panel, "Return")
    faults += await faults_of_dialog(window, "change a client order")
    for algo in "manual", "pov", "iceberg":
        await click(window, panel.new)
        await fill_form(window, algo, quantity="20k")
        faults += await faults_of_dialog(window, f"new {algo} client order")
    await script.to("09:05", date(2026, 3, 3))
    desk.earlier_days.click()
    faults += await faults_of_dialog(window, "earlier days")

    assert faults == []


@pytest.mark.full_size
async def test_the_idx_s_details_and_dialogs_can_be_read(window, host):
    await host.start_new(market_options(market="idx", instruments=None))
    await show_on(window, SCREENS["720"])
    desk = window.desks.trader
    await Script(host, desk.view.symbol).buy(4_400, at=4_500)

    await click(window, desk.quote.details)
    await repaint(window)
    faults = design_faults(desk.centre, roomy=True)
    for name, show in (
        ("deal", desk.blotter.ask_for_report),
        ("advert", desk.blotter.adverts.place.click),
    ):
        show()
        faults += await faults_of_dialog(window, name)

    assert faults == []
