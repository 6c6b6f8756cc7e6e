"""Each type of order is sent from the ticket, and shown in the blotter."""

import csv
from datetime import date

import pytest
from PySide6.QtCore import QDate, QTime

from engine.model.actions import CancelTrades
from engine.model.orders import OrderType, Peg
from tests.support.screen import (
    cells,
    click,
    click_cell,
    dialog_of,
    fill_ticket,
    open_tab,
    send_ticket,
    settle,
    type_into,
)


@pytest.fixture
async def desk(window, script):
    """BVW has an MRS of 300, a last trade at 100, and is quoted 95 to 105."""
    await script.trade(10, at=100, symbol="BVW")
    await script.buy(1_000, at=95, symbol="BVW")
    await script.sell(1_000, at=105, symbol="BVW")
    window.desks.trader.view.select_symbol("BVW")
    await settle(window)
    return window.desks.trader


def blotter(desk, *more):
    return cells(desk.blotter.orders, "Type", "Price", "Validity", "Status", *more)


async def test_a_stop_limit_waits_and_is_elected(window, desk, script):
    await send_ticket(window, 50, 104, style="stop_limit", stop=102)
    assert desk.ticket.send.text() == "Buy 50 BVW at 104 stop 102"
    assert blotter(desk, "Why") == [
        ["Stop 102", "104", "DAY", "Unelected", "It waits, unseen, for a trade at 102 or above."]
    ]

    await script.trade(10, at=103, symbol="BVW")
    await settle(window)

    assert blotter(desk, "Why") == [
        ["Stop 102", "104", "DAY", "Open", "A last price of 103 elected it."]
    ]


async def test_the_ticket_warns_of_a_stop_that_is_already_past_its_trigger(window, desk):
    await fill_ticket(window, 50, style="stop", stop=99)

    assert desk.ticket.preview.text().endswith(
        "elected at once. Buys 50 at 105 now. 50 is 25% of a day's volume."
    )


async def test_a_pegged_limit_hides_and_trades_half_a_tick_inside(window, desk, script):
    await fill_ticket(window, 100, style="pegged_limit", stop=99)
    assert "minimum reserve size, 300" in desk.ticket.preview.text()
    await click(window, desk.ticket.form.peg.buttons["primary"])
    await click(window, desk.ticket.form.opt_in)

    await send_ticket(window, 700, style="pegged_limit", stop=99)
    await script.sell(300, symbol="BVW")
    await settle(window)

    assert desk.ticket.preview.text().startswith("Hides at 95.5")
    assert blotter(desk, "Filled", "Average") == [
        ["Peg 99", "bid", "DAY+EOD", "Hidden", "300", "95.5"]
    ]
    assert desk.quote.bid.detail.text() == "× 1,000"


@pytest.mark.parametrize("tif", ["GFX", "GFA", "ATC", "CPX", "GDX"])
async def test_an_order_for_a_later_session_is_parked(window, desk, tif):
    await send_ticket(window, 50, 110, tif=tif)

    assert desk.ticket.preview.text().startswith("Is parked")
    assert blotter(desk) == [["Limit", "110", tif, "Parked"]]


async def test_orders_with_a_time_a_date_or_no_end_and_what_is_left_tomorrow(window, desk, script):
    form = desk.ticket.form
    await send_ticket(window, 1, 90, tif="GTC")
    form.date.setDate(QDate(2026, 3, 4))
    await send_ticket(window, 2, 90, tif="GTD")
    form.time.setTime(QTime(9, 10))
    await send_ticket(window, 3, 90, tif="GTT")

    await script.to("09:10")
    await settle(window)
    assert [row[2:] for row in blotter(desk)] == [
        ["GTT 09:10", "Expired"],
        ["GTD 4 Mar", "Open"],
        ["GTC", "Open"],
    ]
    await script.to("08:40", date(2026, 3, 3))
    await send_ticket(window, 4, 90, tif="OPG")
    assert cells(desk.blotter.orders, "Time", "Validity") == [
        ["08:40:00", "OPG"],
        ["2 Mar", "GTD 4 Mar"],
        ["2 Mar", "GTC"],
    ]


async def test_a_book_over_sends_both_legs_past_a_hidden_order(window, desk, script):
    await script.sell(500, symbol="BVW", type=OrderType.PEGGED, peg=Peg.MID, min_size=300)

    await send_ticket(window, 500, 101, style="book_over", seller="10000002")

    assert cells(desk.blotter.orders, "Side", "Type", "Status", "Average") == [
        ["Sell", "EHL", "Filled", "101"],
        ["Buy", "EHL", "Filled", "101"],
    ]
    [trade] = desk.view.trades["BVW"].values()
    assert {trade.buyer.account, trade.seller.account} == {"10000002", "10000001"}


async def test_a_lone_ehl_order_expires_with_its_reason(window, desk, script):
    await send_ticket(window, 50, 100, style="ehl")
    await script.to("09:05:02")
    await settle(window)

    assert blotter(desk, "Why") == [["EHL", "100", "GTT", "Expired", "EHL expiry time reached."]]


async def test_a_cross_must_be_inside_the_spread(window, desk):
    await fill_ticket(window, 500, 105, style="cross")
    assert (
        desk.ticket.preview.text() == "A cross must be above the bid, 95, and below the offer, 105."
    )

    await send_ticket(window, 500, 104, style="cross")

    assert blotter(desk) == [["Cross", "104", "DAY", "Filled"]] * 2
    assert cells(desk.sales.table, "Size", "Type")[0] == ["500", "XT"]


async def test_the_menus_grey_what_is_not_taken_and_say_why(window, desk, script):
    def greyed(menu):
        listed = (x for x in menu.items.items() if not menu.view().isRowHidden(x[1].row()))
        return [str(value) for value, item in listed if not item.isEnabled()]

    form = desk.ticket.form
    assert (greyed(form.type), greyed(form.tif)) == ([], ["OPG"])
    await script.to("16:55")
    await settle(window)

    assert greyed(form.type) == ["pegged", "pegged_limit", "ehl", "book_over", "cross"]
    assert greyed(form.tif) == ["IOC", "FOK", "OPG", "GFX"]
    assert "no session left today" in form.tif.items["GFX"].toolTip()


async def test_an_unelected_stop_s_trigger_is_amended_and_its_account_is_greyed(window, desk):
    await send_ticket(window, 50, style="stop", stop=102, tif="GTT")
    await click_cell(window, desk.blotter.orders, 0, "Symbol")
    await click(window, desk.blotter.amend)
    amendment = desk.ticket.amendment
    fields = amendment.fields

    assert (fields.price.isVisible(), fields.account.isEnabled()) == (False, False)
    fields.time.setTime(QTime(11, 0))
    type_into(fields.stop, "103")
    assert "back of the queue" in amendment.note.text()
    await click(window, amendment.ok)

    assert blotter(desk) == [["Stop 103", "market", "GTT 11:00", "Unelected"]]


async def test_mass_cancel_counts_what_each_choice_would_take(window, desk, script):
    await send_ticket(window, 50, 90)
    await send_ticket(window, 50, 90, tif="ATC")
    await script.buy(10, at=9_000, firm="ALPHA")

    await click(window, desk.blotter.cancel_all)
    menu = desk.blotter.mass_cancel
    assert [action.text() for action in menu.actions()] == [
        "Cancel 2 orders in BVW",
        "Cancel 2 orders in ZA03",
        "Cancel 3 orders of trader 10001",
        "Cancel 3 orders of all ALPHA",
    ]
    menu.actions()[1].trigger()
    menu.close()
    await settle(window)

    assert cells(desk.blotter.orders, "Status") == [["Open"], ["Cancelled"], ["Cancelled"]]


async def test_the_details_show_reference_data_the_schedule_and_tolerances(window, desk):
    desk.view.select_symbol("KRU")

    await click(window, desk.quote.details)

    facts = dict(cells(desk.details.facts, "Reference", ""))
    assert [facts[name] for name in ("MRS", "EMS", "Liquidity")] == [
        "360,000 shares",
        "120,000 shares",
        "1, high",
    ]
    schedule = cells(desk.details.schedule, "From", "Session", "Static", "Dynamic")
    assert ["09:00", "Continuous trading", "10%", "3%"] in schedule
    assert ["", "Futures close-out", "15%", "2%"] in schedule
    assert desk.details.isVisible()


@pytest.mark.parametrize(
    ("kind", "day"),
    [
        ("close_out", "Thu 19 Mar 2026"),
        pytest.param("early_close", "Thu 24 Dec 2026", marks=pytest.mark.full_size),
    ],
)
async def test_the_clock_jumps_to_the_next_special_day(window, kind, day):
    await click(window, window.clock.jump)
    dialog = dialog_of(window)

    await click(window, dialog.days[kind])
    await click(window, dialog.ok)

    assert (window.clock.date.text(), window.clock.time.text()) == (day, "08:30:00")


async def test_a_stop_in_a_call_says_that_it_will_be_tested_after_the_uncrossing(window, script):
    desk = window.desks.trader
    await script.trade(10, at=10_148)
    await script.trade(10, at=10_500)
    await fill_ticket(window, 100, style="stop", stop=10_100)
    said = "It will be tested after the uncrossing, and elected if the last price is then 10,100"
    assert desk.ticket.preview.text() == f"{said} or above."

    await click(window, desk.ticket.send)

    assert cells(desk.blotter.orders, "Why") == [[f"{said} or above."]]


async def test_an_order_whose_fill_is_cancelled_shows_and_exports_its_entered_size(
    window, script, tmp_path
):
    await script.sell(84_549, at=10_000)
    await send_ticket(window, 90_000, 10_000)
    await script.act(CancelTrades(ids=(1,)))
    window.show_desk("operations")
    await open_tab(window, "Orders")

    for table in window.desks.trader.blotter.orders, window.desks.operations.orders.table:
        assert cells(table, "Size")[0] == ["5,451 (was 90,000)"]
        table.ask_to_export()
        dialog_of(window).selectFile(str(path := tmp_path / f"{id(table)}.csv"))
        dialog_of(window).accept()
        await settle(window)
        row = next(csv.DictReader(path.read_text("utf-8-sig").splitlines()))
        assert (row["Size"], list(row.items())[-4]) == ("5451", ("Entered size", "90000"))
