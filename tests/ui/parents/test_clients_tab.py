"""The Clients tab: its form, its commands, and the order that the ticket works."""

from datetime import date

import pytest
from PySide6.QtCore import QCoreApplication, QPoint
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QMenu

from engine.model.orders import Capacity
from engine.model.parents import Algo, Parent, Tactic
from engine.model.requests import ChangeParent, MassCancel
from tests.support.client_orders import (
    buttons,
    enter_client_order,
    fill_form,
    key,
    open_clients,
    quote,
)
from tests.support.engine import cents
from tests.support.parents import new_parent
from tests.support.screen import cells, click, confirm, pick_from, send_ticket, settle
from ui.review.window import ReviewWindow


def only_parent(host):
    [parent] = host.venue.state.parents.values()
    return parent


def own_orders(host):
    return host.venue.state.orders_of("ALPHA")


@pytest.mark.full_size
async def test_the_form_says_what_it_lacks_and_what_is_unwise(window, script):
    await quote(script, 9_995, 10_005)
    panel = await open_clients(window)
    await click(window, panel.give_first)
    assert panel.invitation.text().startswith("This market has no crowd")

    await click(window, panel.new)
    said = []
    for fields in (
        {"quantity": "lots"},
        {"quantity": "20k", "limit": "1,00"},
        {"limit": "9,900", "until": "09:00:00"},
        {"until": "10:05:00", "account": "123"},
        {"account": "12345678", "algo": "pov", "percent": 60},
        {"percent": 2},
    ):
        dialog = await fill_form(window, **fields)
        said.append((dialog.note.text(), dialog.ok.isEnabled()))

    assert said == [
        ("Give the size as a whole number of shares, such as 500, 5,000 or 5k.", False),
        ("Give the limit in cents, such as 10,000, or leave it empty.", False),
        ("The end time has passed.", False),
        ("The client account must be eight digits.", False),
        ("The percentage of volume must be from 1 to 50.", False),
        (
            "20,000 to buy, worth about R 2,000,000.00, is 6% of the volume expected by the end "
            "time. At 2% it is unlikely to finish. Nothing trades until the price falls to 9,900.",
            True,
        ),
    ]
    await fill_form(window, limit="99,000")
    assert "99,000 is +890.00% from" in dialog.note.text()
    assert (dialog.confirm_box.isVisible(), dialog.ok.isEnabled()) == (True, False)
    await fill_form(window, quantity="200k", limit="10,100")
    assert dialog.note.text().count("R 20,200,000.00") == 2
    dialog.reject()


async def test_keys_and_the_menu_pause_resume_change_take_over_and_cancel(window, host, script):
    await quote(script, 9_995, 10_005)
    panel = await enter_client_order(window, "6k", "iceberg", limit=9_990)
    await script.to("09:05:10")
    assert [order.size for order in own_orders(host)] == [300]

    await key(window, panel, "Space")
    await script.to("09:05:20")
    assert (cells(panel.table, "Status"), own_orders(host)) == ([["On hold"]], [])
    rows = panel.table.rows
    assert "Paused" in [column.exported(rows.row(0)) for column in rows.columns]

    await key(window, panel, "Return")
    dialog = await fill_form(window, quantity="8k")
    assert dialog.form.clip.text() == "300"  # The order's own clip is not suggested afresh.
    await fill_form(window, quantity="6k", limit=" ", clip=800)
    await script.ask(ChangeParent, "ALPHA", parent_id=only_parent(host).id, size=7_000)
    assert "It stays on hold" in await confirm(window)
    assert (only_parent(host).size, only_parent(host).limit) == (7_000, None)

    mouse = QContextMenuEvent.Reason.Mouse
    QCoreApplication.sendEvent(
        panel.table.viewport(), QContextMenuEvent(mouse, *[QPoint(9, 9)] * 2)
    )
    await pick_from(window, panel.table.findChild(QMenu), "Release")
    await script.to("09:05:30")
    assert [(order.size, order.price) for order in own_orders(host)] == [(800, cents(9_995))]

    await key(window, panel, "W")
    await send_ticket(window, 100, 9_900)
    assert only_parent(host).tactic == Tactic(Algo.MANUAL)
    assert [(order.size, order.capacity) for order in own_orders(host)] == [(100, Capacity.AGENCY)]

    await key(window, panel, "Delete")
    await confirm(window)
    assert own_orders(host) == []
    assert panel.details.activity.text().startswith("Cancelled at 09:05:30, with 7,000 undone.")
    assert list(buttons(panel)) == ["Leave", "Review"]
    assert window.desks.trader.ticket.client_line.text().startswith("Press Leave")


@pytest.mark.full_size
async def test_orders_are_the_clients_only_while_the_banner_says_so(window, host, script):
    desk = window.desks.trader
    panel = await enter_client_order(window, 1_000)
    number = only_parent(host).id
    await send_ticket(window, 100, 9_900)

    desk.view.select_symbol("BVW")
    assert desk.banner.state.text() == "Orders in BVW are not the client's"
    await send_ticket(window, 1, 100)
    await click(window, desk.banner.back)
    assert desk.view.symbol == "KRU"

    worked = desk.remembered()["clients/worked"]
    saved = worked.read()
    await click(window, buttons(panel)["Leave"])
    await send_ticket(window, 200, 9_900)
    assert not desk.banner.isVisible()
    assert [order.parent for order in own_orders(host)] == [number, 0, 0]

    worked.write(saved)
    assert desk.banner.isVisible()
    await script.to("09:05", date(2026, 3, 3))
    await settle(window)
    assert not desk.banner.isVisible()
    assert panel.give_first.isVisible()


@pytest.mark.full_size
async def test_a_hidden_tab_asks_for_no_costs_and_catches_up(window, host, script, monkeypatch):
    desk = window.desks.trader.view.desk
    queries, costs = [], desk.costs
    monkeypatch.setattr(desk, "costs", lambda: queries.append("costs") or costs())
    await quote(script, 9_995, 10_005)
    await host.venue.submit(new_parent("KRU", 400, "iceberg", clip=400, limit=10_005))
    await script.to("09:06")
    await settle(window)
    assert queries == []

    panel = await open_clients(window)

    assert cells(panel.table, "Done", "Arrival bp") == [["400", "+5.0"]]


async def test_a_paused_algorithms_order_is_worked_by_hand_until_it_resumes(window, host, script):
    banner = window.desks.trader.banner
    await quote(script, 9_995, 10_005)
    panel = await enter_client_order(window, "6k", "twap")
    await key(window, panel, "Space")
    await key(window, panel, "W")
    await send_ticket(window, 500, 10_005)
    assert cells(panel.table, "Done", "Status") == [["500", "On hold"]]
    assert banner.isVisible()

    await key(window, panel, "Space")
    assert window.desks.trader.ticket.form.quantity.value == 100  # The client's 500 is not kept.
    assert (cells(panel.table, "Status"), banner.isVisible()) == ([["TWAP"]], False)


@pytest.mark.full_size
async def test_a_rushed_orders_gain_against_vwap_is_not_green(window, script):
    await quote(script, 9_995, 10_005)
    panel = await enter_client_order(window, "6k")
    await send_ticket(window, 5_000, 10_005)
    await script.ask(MassCancel, "BRAVO")
    await script.trade(500, at=10_100)
    await settle(window)

    assert panel.table.only_selected().against_vwap.bp < -1
    [column] = [x for x in panel.table.rows.columns if x.title == "VWAP bp"]
    assert column.tone(panel.table.only_selected()) == "muted"


@pytest.mark.full_size
async def test_a_notice_of_an_earlier_days_client_order_opens_its_review(window, script):
    desk = window.desks.trader
    posted = []
    desk.notices.posted.connect(posted.extend)
    await quote(script, 9_995, 10_005)
    await enter_client_order(window, 100)
    await send_ticket(window, 100, 10_005)
    await script.to("09:05", date(2026, 3, 3))
    await settle(window)

    desk.notices_button.opened.emit(next(x for x in posted if isinstance(x.subject, Parent)))
    await settle(window)

    assert window.findChild(ReviewWindow).heading.text() == "Buy 100 KRU"
