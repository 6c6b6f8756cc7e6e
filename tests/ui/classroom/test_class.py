import csv
import shutil
from datetime import date

import pytest
from PySide6.QtCore import Qt

from engine.model.indices import points_text
from engine.model.orders import Side
from engine.model.requests import NewParent
from gateways.api.classroom import EndClass, EndLesson, Rank, Ranking, RunLesson, SeatRole, SetRole
from tests.support.classroom import Trainee, until
from tests.support.design import design_faults
from tests.support.grades import attempts_in
from tests.support.ladder import click_price, painted
from tests.support.paths import ROOT
from tests.support.screen import (
    caught_up,
    cells,
    class_desk,
    click,
    click_cell,
    confirm,
    dialog_of,
    open_tab,
    pick_from,
    press,
    right_click_row,
    send_ticket,
    settle,
    type_into,
)
from ui.review.window import ReviewWindow

EXAMPLE = ROOT / "docs/examples/join-the-queue.toml"


def tabs(window):
    return [button.text() for button in window.tabs.buttons.values() if button.isVisible()]


def offered(window):
    menus = (each.menu() for each in window.menus.actions()[:3] if each.isEnabled())
    return {x.text().replace("&", "") for menu in menus for x in menu.actions() if x.isEnabled()}


async def test_an_instructor_hosts_watches_caps_and_removes_a_seat(window, stack, tmp_path):
    desk = await class_desk(window)
    await click(window, desk.invitation.host)
    dialog_of(window).address.set("127.0.0.1")
    await confirm(window)
    await class_desk(window)
    ann = Trainee(desk.invitation.address.text(), "<b>Ann</b>", desk.invitation.code.text())
    stack.push_async_callback(ann.connection.close)
    await ann.connection.connect()
    await ann.open()
    await ann.buy(100, 9_900)

    await class_desk(window)
    await click_cell(window, desk.seats.table, 0, "Seat")
    assert cells(desk.seats.table, "Seat", "State", "Orders") == [["<b>Ann</b>", "Connected", "1"]]
    assert cells(desk.holdings.orders, "Side", "Size") == [["Buy", "100"]]

    await click(window, desk.seats.cap)
    type_into(dialog_of(window).order_value, "5,000")
    await confirm(window)
    assert "the cap on an order is R 5,000.00" in (await ann.buy(100, 9_900)).problem

    await click(window, desk.seats.remove)
    assert "orders are cancelled" in await confirm(window)
    await click(window, desk.seats.export)
    dialog_of(window).fileSelected.emit(str(path := tmp_path / "class.csv"))
    await settle(window)
    [row] = csv.DictReader(path.read_text("utf-8-sig").splitlines())
    assert (row["Seat"], row["Desk"], row["Open orders"]) == ("<b>Ann</b>", "removed", "0")


async def test_a_trainee_has_the_trader_desk_and_nothing_of_the_instructors(
    join_class, host, script
):
    window = await join_class("Ann")
    await script.sell(100, 10_000)
    await send_ticket(window, 100, 10_000)
    await host.instructor_service.change(Rank(Ranking.PROFIT))

    assert window.desks.trader.ticket.result.text() == "Buy 100 KRU: filled, 100 at 10,000."
    assert tabs(window) == ["Trader", "Training", "Class", "Market"]
    assert not window.clock.speed.isVisible()
    assert not offered(window) & {"New market…", "Host a class…", "Rewind…", "Play a tour"}
    assert "Leave the class" in offered(window)
    desk = await class_desk(window)
    assert cells(desk.leaderboard.table, "#", "Seat") == [["1", "Ann (you)"]]
    assert desk.instrument.text().startswith("KRU  ")
    assert design_faults(desk) == []


async def test_a_seat_that_is_cut_off_says_so_and_comes_back_by_itself(join_class, wire, script):
    window = await join_class("Ann", wire.address)
    await send_ticket(window, 300, 9_900)
    desks = window.desks

    wire.unplug()
    await until(window.banner.isVisible)
    await settle(window)
    ticket = desks.trader.ticket
    assert "connection to the class is lost" in window.banner.text.text()
    assert (ticket.send.isEnabled(), ticket.form.isEnabled()) == (False, False)

    await script.sell(100, 9_900)
    wire.plug_in()
    await until(lambda: window.desks is not desks)
    await caught_up(window)
    assert not window.banner.isVisible()
    assert cells(window.desks.trader.blotter.orders, "Size", "Filled") == [["300", "100"]]
    await send_ticket(window, 100, 9_800)


async def test_a_seat_is_given_the_operations_desk(join_class, host):
    window = await join_class("Ann")

    await host.instructor_service.change(SetRole("Ann", SeatRole.OPERATIONS))
    await caught_up(window)
    await press(window, Qt.Key.Key_F9)

    assert tabs(window) == ["Operations", "Training", "Class", "Market"]
    assert host.venue.state.listings["KRU"].session == "halt"
    assert host.venue.audit(1)[0].author == "Ann"


async def test_an_instructor_who_has_joined_has_every_desk(join_class, join, host, script):
    window, _ = await join_class("", code=host.token), await join("Ann")
    await script.to("09:20")

    for name in window.tabs.buttons:
        await click(window, window.tabs.buttons[name])
    assert cells(window.desks.classroom.seats.table, "Seat") == [["Ann"]]
    window.menus.ask_to_rewind()
    await confirm(window)
    await window.classes.seat.wait_for_tasks()
    await settle(window)

    assert window.clock.time.text() == "09:15:00"


async def test_the_file_menu_joins_a_class_and_leaves_it_for_home(window, hosted, stack):
    window.menus.ask_to_join()
    dialog = dialog_of(window)
    for field, text in (dialog.address, hosted.address), (dialog.name, "Ann"), (dialog.code, "X"):
        type_into(field, text)
    await confirm(window)
    assert dialog.note.text() == "That is not this class's join code."

    type_into(dialog.code, hosted.classroom.roster.code)
    await confirm(window)
    assert window.status.who.text().startswith("Ann (ANN)")

    await hosted.instructor_service.change(EndClass())
    await until(window.banner.isVisible)
    assert window.banner.text.text() == "The instructor has ended the class."
    await click(window, window.banner.leave)
    assert "(ALPHA)" in window.status.who.text()
    assert not window.banner.isVisible()


@pytest.fixture
async def run_lesson(host):
    (folder := host.folder.path / "lessons").mkdir()
    shutil.copy(EXAMPLE, folder)
    return RunLesson(EXAMPLE.stem)


async def test_a_seat_trades_on_its_ladder_and_only_the_instructor_switches_depth(
    join_class, window, script
):
    await script.buy(300, at=9_999)
    seat = await join_class("Ann")
    await press(seat, Qt.Key.Key_K, Qt.KeyboardModifier.ControlModifier)
    ladder = seat.desks.trader.ladder
    await click(seat, ladder.arm)
    await click_price(seat, ladder, 9_999, "bid")
    await click(seat, ladder.depth_switch)
    await caught_up(seat)
    assert painted(ladder, "orders") == {9_999: ["B 100"]}

    window.desks.trader.centre.show_ladder()
    await click(window, window.desks.trader.ladder.depth_switch)
    await caught_up(seat)

    assert painted(ladder, "orders") == {9_999: ["B 100", "#2"]}
    assert (await class_desk(window)).depth_note.text() == "All see depth"


async def begin(window):
    await click(window, window.guide.panel.main)
    await until(lambda: window.guide.panel.text.text().startswith("Bid for"))


async def lesson_results(host):
    return [
        (x.results[0].starts, x.results[0].percent)
        for x in (await host.instructor_service.roll()).seats
    ]


@pytest.mark.full_size
async def test_a_lesson_for_the_class_is_the_same_for_each_and_is_scored(
    join_class, host, run_lesson
):
    ann, bob = await join_class("Ann"), await join_class("Bob")

    await host.instructor_service.change(run_lesson)
    for window in ann, bob:
        await caught_up(window)
        await begin(window)
    assert ann.guide.panel.text.text() == bob.guide.panel.text.text()

    size, venue = ann.guide.panel.text.text().split()[2].rstrip(","), ann.guide.coach.venue
    await send_ticket(ann, size, venue.state.listings["KRU"].quote.bid.price // 1_000 + 1)
    await venue.retime(3_600)
    await until(lambda: ann.guide.coach.progress().attempt)
    await host.instructor_service.change(EndLesson())
    await until(lambda: bob.guide.coach.progress().attempt)
    for window in ann, bob:
        await caught_up(window)

    assert await lesson_results(host) == [(1, 100), (1, 0)]
    assert not host.venue.state.orders
    await click(ann, ann.guide.panel.main)
    assert ann.desks.training.lesson.debrief.verdict.text().startswith("Passed")


@pytest.mark.full_size
async def test_a_lesson_that_is_left_waits_and_its_score_outlasts_a_cut(
    join_class, host, wire, run_lesson
):
    window = await join_class("Ann", wire.address)
    await host.instructor_service.change(run_lesson)
    await caught_up(window)

    await click(window, window.guide.leave)
    assert window.banner.text.text() == "You have not finished “Get to the front of the queue”."
    await click(window, window.banner.begin)
    assert not window.banner.isVisible()

    wire.unplug()
    await begin(window)
    await click(window, window.guide.panel.finish)
    await until(window.banner.isVisible)
    assert await lesson_results(host) == [(2, None)]
    wire.plug_in()
    await until(lambda: host.hosting.classroom.roster.seats[0].results[0].percent == 0)
    await caught_up(window)


@pytest.mark.full_size
async def test_a_seat_that_is_ended_at_the_briefing_has_not_attempted_it(
    join_class, window, host, run_lesson
):
    ann, bob = await join_class("Ann"), await join_class("Bob")
    await host.instructor_service.change(run_lesson)
    for each in ann, bob:
        await caught_up(each)
    await begin(bob)
    await click(bob, bob.guide.leave)
    await caught_up(bob)
    desk = await class_desk(window)
    assert cells(desk.seats.table, "Lesson") == [["Not attempted"], ["Started"]]
    assert desk.lesson.lessons.currentText() == "Get to the front of the queue"

    await host.instructor_service.change(EndLesson())
    await until(lambda: ann.guide.coach.run.finished)
    await caught_up(ann)

    panel = ann.guide.panel
    assert (panel.text.text()[:14], panel.main.text()) == ("Not attempted.", "Leave")
    assert (attempts_in(ann.gradebook), await lesson_results(host)) == (
        [],
        [(1, None), (1, None)],
    )
    await class_desk(window)
    assert cells(desk.seats.table, "Lesson") == [["Not attempted"], ["Not finished"]]


async def test_the_seat_panel_never_shows_the_seat_that_was_picked_before(window, join):
    await (await join("Ann")).buy(100, 9_900)
    await join("Bob")
    desk = await class_desk(window)
    await click_cell(window, desk.seats.table, 0, "Seat")

    desk._show_seat()
    desk.seats.table.select("Bob")
    assert (desk.holdings.seat_name.text(), cells(desk.holdings.orders, "Size")) == ("Bob", [])
    desk.seats.table.clearSelection()
    await settle(window)

    assert (desk.holdings.seat_name.text(), cells(desk.holdings.orders, "Size")) == ("", [])


async def test_a_trainee_sees_the_hosts_index_and_its_own_earlier_day(join_class, host, script):
    await script.trade(100, 10_100)
    window = await join_class("Ann")
    await script.sell(100, 10_200)
    await send_ticket(window, 100, 10_200)
    await script.to("09:05", date(2026, 3, 3))
    await caught_up(window)

    line = window.desks.trader.index
    assert line.value.text() == points_text(host.venue.state.indices.main.value) != "1,000.00"
    assert line.change.text() == "0.00%"
    await click(window, window.desks.trader.earlier_days)
    pages = dialog_of(window).pages
    assert list(pages) == ["Orders", "Fills", "Reports", "News", "Client orders"]
    assert cells(pages["Fills"].table, "Side", "Price") == [["Buy", "10,200"]]


@pytest.mark.full_size
async def test_the_instructor_and_operations_review_a_seat_s_client_order(window, join_class):
    async def review_from(table):
        await click_cell(window, table, 0, "Side")
        await pick_from(window, await right_click_row(window, table, 0), "Review its client order")
        [review] = [x for x in window.findChildren(ReviewWindow) if x.isVisible()]
        parent = review.review.costs.parent
        review.close()
        return parent.size, parent.account

    seat = await join_class("Ann")
    view = seat.desks.trader.view
    terms = {"symbol": "KRU", "side": Side.BUY, "size": 500, "account": "55555555"}
    await view.desk.send(NewParent(owner=view.member.owner(), **terms))
    await caught_up(seat)
    view.work(next(iter(view.parents)))
    await send_ticket(seat, 100, 9_990)
    await caught_up(seat)

    desk = await class_desk(window)
    await click_cell(window, desk.seats.table, 0, "Seat")
    assert await review_from(desk.holdings.orders) == (500, "55555555")

    window.show_desk("operations")
    await open_tab(window, "Orders")
    assert await review_from(window.desks.operations.orders.table) == (500, "55555555")
