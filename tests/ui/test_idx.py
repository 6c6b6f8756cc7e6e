"""The Trader and Operations desks on an IDX market."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from app.host.host import Host
from engine.model import requests
from engine.model.orders import Side
from engine.model.trades.trade import TradeType
from tests.support.chart import drawn, texts
from tests.support.engine import cents
from tests.support.qri import Broker
from tests.support.screen import (
    cells,
    click,
    click_cell,
    confirm,
    dialog_of,
    fill_ticket,
    open_tab,
    pick_from,
    send_ticket,
    settle,
    type_into,
)
from tests.support.venue import Script, market_options, options
from ui.kit.theme import theme
from ui.operations import tile_painting
from ui.operations.alerts.sheets import AlertSheets
from ui.tables.table import Table
from ui.trader.blotter import Tab


@pytest.fixture
async def host(stack, tmp_path):
    new_market = market_options(market="idx", instruments=None)
    return await stack.enter_async_context(Host(options(tmp_path, new_market)).running())


@pytest.fixture
def script(host):
    return Script(host, "BKRJ")


@pytest.fixture
def desk(window):
    return window.desks.trader


async def test_the_desk_counts_in_rupiah_and_lots(window, desk, host, script):
    await script.sell(300, 4_500)
    await send_ticket(window, 12, 4_500)

    assert [order.size for order in host.venue.state.orders.values()] == [1_200]
    assert (desk.ticket.send.text(), desk.ticket.worth.text()) == (
        "Buy 12 lots BKRJ at 4,500",
        "Rp 5,400,000",
    )
    assert cells(desk.blotter.orders, "Lots", "Filled") == [["12", "3"]]
    assert cells(desk.sales.table, "Lots") == [["3"]]
    assert desk.quote.bid.detail.text() == "× 9 lots"
    assert [each.text() for each in desk.ticket.limit.figures.values()] == [
        "Rp 0",
        "+Rp 1,350,000",
        "+Rp 5,400,000",
        "Rp 50,000,000,000",
    ]
    assert (window.clock.zone.text(), window.size().toTuple()) == ("Jakarta time", (1366, 768))


async def test_the_ticket_steps_along_the_ticks_and_offers_the_markets_own_orders(window, desk):
    form = desk.ticket.form
    await fill_ticket(window, 1, 4_990)
    seen = []
    for key in Qt.Key.Key_Up, Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_Down:
        QTest.keyClick(form.price, key)
        seen.append(form.price.text())

    assert seen == ["5,000", "5,025", "5,000", "4,990"]
    assert [
        [x for x, item in menu.items.items() if not menu.view().isRowHidden(item.row())]
        for menu in (form.type, form.tif)
    ] == [
        ["limit", "market", "cross"],
        ["DAY", "SES", "IOC", "FOK"],
    ]


@pytest.mark.parametrize("typed", ["4.000", "4.500"])
async def test_a_point_that_may_separate_thousands_is_not_guessed_at(window, desk, typed):
    await fill_ticket(window, 1, typed)

    assert desk.ticket.preview.text() == "Give the price in rupiah, such as 4,500."


async def test_the_price_limits_and_the_lunch_break_are_shown(window, desk, script):
    await fill_ticket(window, 1, 5_650)
    plot = await drawn(window, desk.chart)
    assert desk.ticket.preview.text().startswith("Today's prices run from 3,380 to 5,625")
    assert texts(plot.labels.tags) == ["4,500"]
    assert texts(plot.labels.pins) == ["↑ limit 5,625 +25.00%", "↓ limit 3,380 −24.89%"]

    await script.to("11:45:00")
    await settle(window)
    assert (desk.quote.session.text(), desk.quote.countdown.text()) == (
        "LUNCH BREAK",
        "Ends in 1:45:00",
    )


async def test_an_advertisement_is_placed_amended_and_withdrawn(window, desk):
    adverts = desk.blotter.adverts
    await click(window, desk.blotter.tabs.buttons[Tab.ADVERTS])
    await click(window, adverts.place)
    type_into(dialog_of(window).quantity, "12,345")
    await click(window, dialog_of(window).ok)
    await click_cell(window, adverts.table, 0, "Firm")
    await click(window, adverts.act)
    type_into(dialog_of(window).price, "4,510")
    await click(window, dialog_of(window).ok)
    assert cells(adverts.table, "Firm", "Shares", "Price", "Status") == [
        ["ALPHA", "12,345", "4,510", "Amended"]
    ]

    await click(window, adverts.withdraw)
    assert cells(adverts.table, "Status") == [["Withdrawn"]]


async def test_a_wild_price_is_neither_advertised_nor_accepted_unconfirmed(window, desk, script):
    await click(window, desk.blotter.tabs.buttons[Tab.ADVERTS])
    await click(window, desk.blotter.adverts.place)
    dialog = dialog_of(window)
    type_into(dialog.quantity, "1000")
    type_into(dialog.price, "450")
    assert (dialog.ok.isEnabled(), dialog.confirm_box.text()) == (False, "Yes, I mean 450")
    dialog.close()

    await script.report(TradeType.NEGOTIATED, 1_000, at=450, to="ALPHA")
    await click(window, desk.blotter.tabs.buttons[Tab.REPORTS])
    await click_cell(window, desk.blotter.reports, 0, "With")
    await click(window, desk.blotter.trades.answer)

    dialog = dialog_of(window)
    assert (dialog.ok.isEnabled(), dialog.confirm_box.text()) == (False, "Yes, I mean 450")


async def test_an_advertisement_becomes_a_deal_that_is_confirmed_and_then_matched(
    window, desk, script
):
    await script.to("12:00:00")
    await script.ask(requests.Advertise, "BRAVO", side=Side.BUY, size=1_250, price=cents(4_510))
    blotter, seen = desk.blotter, []
    await click(window, blotter.tabs.buttons[Tab.ADVERTS])
    await click_cell(window, blotter.adverts.table, 0, "Firm")
    await click(window, blotter.adverts.act)
    assert "once BRAVO accepts it and BKRJ is trading" in await confirm(window)

    answer = {"trade_id": 1, "accept": True, "own": requests.Leg("20000001")}
    for step in (
        settle(window),
        script.ask(requests.AnswerTrade, "BRAVO", **answer),
        script.to("13:30:00"),
    ):
        await step
        await settle(window)
        seen += cells(blotter.reports, "Side", "Shares", "With", "Status")

    assert seen == [["Sell", "1,250", "BRAVO", x] for x in ("Unconfirmed", "Confirmed", "Matched")]


async def test_operations_sets_a_limit_and_the_ticket_keeps_to_it(window, desk, operations):
    await open_tab(window, "Limits")
    await click_cell(window, operations.limits.table, 0, "Firm")
    await click(window, operations.limits.change)
    type_into(dialog_of(window).limit, "1,000,000")
    await confirm(window)
    assert cells(operations.limits.table, "Firm", "Trading limit")[0] == ["ALPHA", "1,000,000"]

    await click(window, window.tabs.buttons["trader"])
    await send_ticket(window, 2, 4_500)
    assert "past its trading limit of Rp 1,000,000" in desk.ticket.preview.text()
    assert (desk.ticket.limit.bar.value(), desk.ticket.send.isEnabled()) == (90, False)
    assert list(desk.view.limits) == ["ALPHA"]


async def test_the_connections_desk_raises_a_qri_fault(window, host, stack):
    broker = await Broker.connect(host.endpoints()["qri"]["port"], "BRAVOQR1")
    stack.callback(broker.close)
    await broker.log_on()
    await click(window, window.tabs.buttons["connections"])
    logins = window.desks.connections.logins
    logins.table.select("BRAVOQR1")
    await click(window, logins.switches)
    await pick_from(window, logins.switch_menu, "Raise: Broadcast table full")

    assert (await broker.receive())[58] == "Broadcast Buffer Full"


async def test_the_file_menu_offers_each_exchange(window, host):
    for name, zone in ("jse", "Johannesburg time"), ("idx", "Jakarta time"):
        window.menus.ask_for_new_market()
        dialog = dialog_of(window)
        await click(window, dialog.market.buttons[name])
        await click(window, dialog.crowd.buttons[False])
        await click(window, dialog.ok)

        assert (window.clock.zone.text(), name.upper() in host.endpoints()["fast"]) == (zone, True)


async def test_no_tile_is_left_beyond_the_edge_of_a_narrowed_board(window, operations):
    tiles = operations.board.tiles
    window.resize(1_900, 1_100)
    await settle(window)

    for width in 1_450, 1_290, 330:
        tiles.resize(width, 600)
        places = [tiles.visualRect(tiles.model().index(row, 0)) for row in range(24)]
        assert max(place.right() for place in places) < tiles.viewport().width()


@pytest.mark.full_size
async def test_a_tile_s_long_symbol_keeps_clear_of_its_change(
    window, operations, script, monkeypatch
):
    drawn_lines = []
    await script.trade(100, at=80, symbol="BKRJ-W")
    await settle(window)
    monkeypatch.setattr(tile_painting, "draw_text", lambda *x, **y: drawn_lines.append((*x, y)))
    board = operations.board.tiles
    board.resize(theme.scaled(118), 5_000)

    board.grab()

    at = [line[2] for line in drawn_lines].index("BKRJ-W")
    (_, room, symbol, _, style), (_, line, change, *_) = drawn_lines[at : at + 2]
    assert theme.width(symbol, **style) <= room.width()
    assert room.width() + theme.width(change, small=True) < line.width()


async def test_an_alert_counts_lots_and_each_table_has_its_optional_columns(window, script):
    await script.sell(1_200, 4_500, firm="ALPHA")
    await script.buy(1_200, 4_500, firm="ALPHA")
    window.show_desk("operations")
    operations = window.desks.operations
    await settle(window)

    [alert] = operations.view.alerts.values()
    sheets = AlertSheets(operations.view)
    sheets.show_alerts([alert])
    assert alert.text == "ALPHA traded 12 lots with itself at 4,500"
    assert ["Size", "12 lots"] in cells(sheets.evidence, "Evidence", "Value")
    for table in window.findChildren(Table):
        assert set(table.optional_columns) <= {column.title for column in table.rows.columns}
