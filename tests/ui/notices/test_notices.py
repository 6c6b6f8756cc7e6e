from datetime import time

import pytest
from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QTabBar

from engine.model import actions
from engine.model.orders import Side
from engine.model.parents import Algo, Tactic
from engine.model.requests import NewParent
from engine.model.sessions import Scope
from engine.model.times import date_of, instant
from tests.support.screen import (
    cells,
    click,
    confirm,
    dialog_of,
    lay_out,
    open_menu,
    pick_from,
    right_click_row,
    settle,
    type_into,
)
from ui.kit.docks import Area
from ui.notices.log import MAX_NOTICES
from ui.notices.notices import Kind


@pytest.fixture
def desk(window):
    return window.desks.trader


def shown(window):
    cards = window.desks.trader.notice_cards.cards.values()
    return [(card.title.text(), card.detail.text()) for card in cards if card.isVisible()]


def on_screen(widget):
    return QRect(widget.mapToGlobal(QPoint()), widget.size())


async def hold(script, symbol="KRU", size=10, at=10_000):
    await script.sell(size, at, symbol)
    await script.buy(size, at, symbol, firm="ALPHA")


async def test_a_fill_is_told_quietly_and_a_click_goes_to_its_order(window, desk, script):
    desk.view.select_symbol("ETO")
    desk.ticket.form.quantity.setFocus()
    await script.buy(300, at=10_000, firm="ALPHA")
    for _ in range(2):
        await script.sell(100, at=10_000)
        await settle(window)
    card = desk.notice_cards.cards[Kind.FILL]
    assert shown(window) == [("KRU order partly filled", "Bought 200 of 300 KRU at 10,000")]
    assert window.focusWidget() is desk.ticket.form.quantity
    assert desk.notices_button.text() == "Notices (1)"

    desk.addDockWidget(Area.LeftDockWidgetArea, desk.places.ticket)
    await lay_out(window)
    await settle(window)
    assert not on_screen(card).intersects(on_screen(desk.places.ticket))
    await click(window, card)

    assert (desk.view.symbol, desk.blotter.orders.only_selected().order.filled) == ("KRU", 200)
    assert (shown(window), desk.notices_button.text()) == ([], "Notices")


async def test_only_what_is_held_has_its_breakers_halts_and_stories_told(window, desk, script):
    await hold(script)
    await script.buy(10, at=90, symbol="BVW", firm="ALPHA")
    await script.halt("ETO")
    await script.announce("Etosha mills more", symbols=("ETO",))
    await script.announce("Karoo <b>strikes</b> gold", symbols=("KRU",))
    await script.trade(10, at=10_400)
    await script.act(actions.HaltTrading(scope=Scope.MARKET, name="JSE"))
    await settle(window)
    assert [notice.title for notice in desk.notices.latest] == [
        "All of JSE: halted",
        "KRU tripped the 3% dynamic breaker",
        "KRU is in the news",
        "KRU order filled",
    ]

    window.show_desk("operations")
    await click(window, desk.notices_button)
    await pick_from(window, open_menu(), "09:05:00   KRU is in the news")

    assert desk.news.table.only_selected().news.headline == "Karoo <b>strikes</b> gold"
    assert desk.news.isVisible()


@pytest.mark.full_size
async def test_a_halt_and_a_suspension_are_each_told_once(window, desk, script):
    for symbol, price in ("KRU", 9_990), ("BVW", 90):
        await script.buy(10, price, symbol, firm="ALPHA")
    await hold(script, "BVW", at=100)
    await script.halt("KRU")
    await script.act(actions.Suspend(scope=Scope.SYMBOL, name="BVW"))
    await settle(window)

    titles = [notice.title for notice in desk.notices.latest]
    assert titles == ["BVW: suspended", "KRU: halted", "BVW order filled"]


@pytest.mark.full_size
async def test_lifting_one_of_two_suspensions_is_not_told_as_a_new_one(window, desk, script):
    await hold(script)
    await script.act(actions.Suspend(scope=Scope.SYMBOL, name="KRU"))
    await script.act(actions.Suspend(scope=Scope.MARKET, name="JSE"))
    await settle(window)
    told = desk.notices.latest

    await script.act(actions.Reinstate(scope=Scope.MARKET, name="JSE"))
    await settle(window)

    assert (desk.notices.latest, told[0].title) == (told, "All of JSE: suspended")


async def test_a_price_alert_is_set_seen_removed_and_told_once(window, desk, script, host):
    for price in "10,050", "9,900":
        menu = await right_click_row(window, desk.market_watch.table, 0)
        await pick_from(window, menu, "Set a price alert on KRU")
        type_into(dialog_of(window).price, price)
        await confirm(window)
    await host.bookmark("Here")
    await host.rewind("Here")
    desk = window.desks.trader
    desk.ask_for_alert()
    dialog = dialog_of(window)
    assert cells(dialog.table, "When it", "Price") == [
        ["rises to", "10,050"],
        ["falls to", "9,900"],
    ]
    for typed, problem in ("10000", "KRU is at 10,000 now"), ("ten", "Give a price in cents"):
        type_into(dialog.price, typed)
        await click(window, dialog.ok)
        assert dialog.note.text().startswith(problem)
    dialog.table.selectRow(1)
    QTest.keyClick(dialog.table, Qt.Key.Key_Delete)
    dialog.reject()

    for price in 10_049, 10_060, 10_070, 9_890:
        await script.trade(10, at=price)
    await settle(window)

    assert shown(window) == [("KRU traded at 10,060", "Your price alert: at or above 10,050")]
    assert (len(desk.notices.latest), desk.notices.alerts.waiting) == (1, [])


async def test_the_alert_dialog_states_the_present_price(window, desk, script):
    desk.ask_for_alert("KRU")

    await script.trade(10, at=10_020)
    await settle(window)

    assert dialog_of(window).note.text().startswith("KRU is at 10,020.")
    assert dialog_of(window).price.text() == "10,000"
    dialog_of(window).reject()


@pytest.mark.full_size
async def test_a_card_leaves_the_panels_tabs_in_view(window, desk, script):
    window.resize(1_280, 720)
    desk.show_pinned(desk.pinned_chart)
    await lay_out(window)

    await hold(script)
    await settle(window)

    [tabs] = [x for x in desk.findChildren(QTabBar) if x.visibleRegion()]
    card = desk.notice_cards.cards[Kind.FILL]
    assert (card.isVisible(), on_screen(card).intersects(on_screen(tabs))) == (True, False)


async def test_many_fills_are_one_card_and_one_sound_and_a_rewind_has_none(
    window, desk, script, host, monkeypatch
):
    beeps = []
    monkeypatch.setattr(QApplication, "beep", lambda: beeps.append(1))
    await click(window, desk.notices_button)
    await pick_from(window, open_menu(), "Sound")
    await hold(script)
    await script.announce("Karoo strikes gold", symbols=("KRU",))
    await settle(window)

    for _ in range(20):
        await script.buy(1, at=10_000, firm="ALPHA")
    await script.sell(20, at=10_000)
    await settle(window)
    assert (len(shown(window)), len(desk.notices.latest), beeps) == (2, MAX_NOTICES, [1])
    assert desk.notices.latest[-1].title == "KRU is in the news"

    await host.bookmark("Here")
    await host.rewind("Here")
    await settle(window)
    notices = window.desks.trader.notices
    assert (shown(window), notices.latest, notices.sound) == ([], [], True)


async def test_an_algorithm_is_told_of_once_when_its_client_order_ends(window, desk, script, host):
    await script.sell(5_000, at=10_001)
    await script.buy(5_000, at=10_000)
    until = instant(date_of(host.venue.clock.now), time(9, 15))
    terms = {"side": Side.BUY, "size": 1_000, "account": "87654321", "until": until}
    await script.ask(NewParent, "ALPHA", tactic=Tactic(Algo.TWAP), **terms)

    await script.to("09:16")
    await settle(window)

    assert len(desk.view.trades["KRU"]) > 1
    assert shown(window) == [("KRU client order filled", "Bought 1,000 KRU at 10,001")]
    await click(window, desk.notice_cards.cards[Kind.CLIENT_ORDER])
    assert desk.blotter.clients.table.isVisible()
    assert desk.blotter.clients.table.only_selected().parent.filled == 1_000


@pytest.mark.full_size
async def test_a_scheduled_resumption_is_told_with_its_time(window, desk, script):
    await hold(script)
    await script.halt()

    later = desk.view.clock.now + 600_000
    await script.act(actions.ResumeTrading(scope=Scope.SYMBOL, name="KRU", when=later))
    await settle(window)

    assert ("KRU: resumes at 09:15:00", "Exchange initiated") in shown(window)
