import csv

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from engine.model.times import DAY
from tests.support.engine import pegged, stop
from tests.support.screen import (
    cells,
    click,
    click_cell,
    confirm,
    dialog_of,
    more,
    open_tab,
    press,
    settle,
    type_into,
)


async def test_a_market_is_halted_and_resumed_and_the_desk_says_what_stays_halted(
    window, operations, script
):
    await script.halt("BVW", reason=2)
    await click(window, operations.control.scope.buttons["market"])

    await click(window, operations.control.halt)
    assert operations.result_line.label.text() == "Halt JSE: done. It affected 2 instruments."
    await click(window, operations.control.resume)

    assert operations.result_line.label.text().endswith("Another halt still holds BVW.")
    assert cells(operations.board.table, "Session", "Note") == [
        ["Re-open", ""],
        ["Halted", "Announcement expected"],
        ["Trading", ""],
    ]


async def test_the_board_shows_the_room_to_each_breaker_and_the_time_left(
    window, operations, script
):
    await script.trade(10, at=10_000)
    await script.trade(10, at=10_200)
    await settle(window)

    assert cells(operations.board.table, "Next in", "Dynamic", "Static")[0] == [
        "7:45:00",
        "3.0%",
        "8.0%",
    ]


async def test_the_book_shows_owners_and_what_is_out_of_sight(window, operations, script):
    await script.buy(10, tif="ATC", at=9_999, firm="ALPHA")
    await script.buy(10, **stop(10_100), firm="BRAVO")
    await script.buy(400_000, **pegged(mes=360_000))
    await script.buy(10, at=9_990)
    for _ in range(2):
        await settle(window)

    assert cells(operations.book.tables["buy"], "Firm", "State") == [
        ["CEDAR", ""],
        ["ALPHA", "Parked"],
        ["BRAVO", "Unelected"],
        ["CEDAR", "Hidden"],
    ]


@pytest.mark.parametrize(("key", "left"), [(Qt.Key.Key_Escape, 2), (Qt.Key.Key_Return, 1)])
async def test_cancelling_an_order_asks_once(window, operations, script, host, key, left):
    await script.buy(10, at=9_980, firm="ALPHA")
    await script.buy(20, at=9_990, firm="BRAVO")
    for _ in range(2):
        await settle(window)
    bids = operations.book.tables["buy"]
    await click_cell(window, bids, 1, "Firm")

    QTest.keyClick(bids, Qt.Key.Key_Delete)
    await settle(window)
    question = dialog_of(window)
    assert question.note.text().endswith("It is ALPHA's, to buy 10 KRU at 9,980.")
    QTest.keyClick(question, key)
    await settle(window)

    assert len(host.venue.state.orders) == left


async def test_an_order_is_entered_found_and_amended_for_a_member(window, operations, script):
    orders = operations.orders
    await script.sell(5, at=10_100)
    await open_tab(window, "Orders")
    await click(window, orders.order_tools.enter)
    type_into(dialog_of(window).order.quantity, "30")
    await confirm(window)
    QTest.keyClicks(orders.search, "alpha\r")
    await click_cell(window, orders.table, 0, "Firm")

    await click(window, orders.order_tools.amend)
    type_into(dialog_of(window).fields.quantity, "25")
    await confirm(window)

    assert cells(orders.table, "Firm", "Via", "Size") == [["ALPHA", "Ops", "25 (was 30)"]]
    assert cells(window.desks.trader.blotter.orders, "Size") == [["25 (was 30)"]]


async def test_a_trade_is_corrected_and_the_high_amended(window, operations, script, host):
    await script.trade(10, at=10_100)
    await open_tab(window, "Trades")
    await click_cell(window, operations.trades.table, 0, "Price")

    await click(window, operations.trades.correct)
    type_into(dialog_of(window).price, "10010")
    await confirm(window)
    await more(window, "Amend KRU's open")
    await click(window, dialog_of(window).statistic.buttons["high"])
    type_into(dialog_of(window).price, "10050")
    await confirm(window)

    today = host.venue.state.listings["KRU"].statistics
    assert (today.last, today.high) == (10_010_000, 10_050_000)


async def test_a_session_is_extended_a_marker_set_and_reporting_halted(window, operations):
    await more(window, "Extend or shorten")
    await confirm(window)
    await more(window, "Ex-markers")
    await confirm(window)
    await more(window, "Halt trade reporting")

    assert cells(operations.board.table, "Next in", "Note")[0] == [
        "7:50:00",
        "Reporting halted; XD",
    ]


async def test_a_firm_is_suspended_and_reinstated(window, operations, script):
    members = operations.members
    await script.buy(10, at=9_990, firm="BRAVO")
    await open_tab(window, "Members")
    await click_cell(window, members.table, 1, "Firm")

    await click(window, members.suspend)
    assert (await confirm(window)).startswith("It deletes 1 order of 1 firm.")
    assert cells(members.table, "Firm", "Standing")[0] == ["BRAVO", "Firm suspended"]
    await click(window, members.suspend)

    assert cells(members.table, "Standing")[1] == ["Active"]


async def test_a_participant_is_added_and_given_a_login_that_works(window, operations, connect):
    await open_tab(window, "Members")
    await click(window, operations.members.add)
    typed = {"firm": "ACME", "group": "EQ", "trader": "7", "account": "12345678"}
    for name, text in typed.items():
        type_into(getattr(dialog_of(window), name), text)
    await confirm(window)
    await open_tab(window, "Logins")

    await click(window, operations.logins.issue)
    type_into(dialog_of(window).comp_id, "ACME1")
    QTest.keyClick(dialog_of(window).member, Qt.Key.Key_End)
    await confirm(window)

    password = dialog_of(window).text().split()[-1]
    await (await connect("ACME1")).log_on({554: password})
    operations.logins.read()
    await settle(window)
    assert ["ACME1", "ACME", "Logged on"] in cells(
        operations.logins.table, "CompID", "Firm", "State"
    )


async def test_a_click_on_an_alert_goes_to_the_place(window, operations, script):
    await script.trade(10, at=2_500, symbol="ETO")

    await click_cell(window, operations.alerts.table, 0, "Alert")
    assert (operations.view.symbol, operations.tabs.choice.value) == ("ETO", "Alert")
    await click(window, operations.alerts.detail.place)

    assert operations.tabs.choice.value == "Trades"
    assert [trade.id for trade in operations.trades.table.selected()] == [1]


async def test_the_audit_trail_is_filtered_and_exported_as_text(window, operations, tmp_path):
    audit, path = operations.audit, tmp_path / "trail.csv"
    await open_tab(window, "Audit")
    type_into(audit.author, "=1+1")
    type_into(operations.control.audit_note, "Rumour")
    await click(window, operations.control.halt)
    await click(window, operations.control.resume)
    type_into(audit.filter, "rumour")

    await click(window, audit.export)
    dialog_of(window).selectFile(str(path))
    dialog_of(window).accept()
    await settle(window)

    with path.open(encoding="utf-8-sig", newline="") as file:
        [row] = csv.DictReader(file)
    assert [row[title] for title in ("Time", "Author", "Action", "Reason")] == [
        "2026-03-02 09:05:00",
        "'=1+1",
        "Halt",
        "Exchange initiated: Rumour",
    ]


async def test_the_story_gains_no_children_as_news_arrives(window, operations):
    form, story = operations.announce, window.desks.trader.news.story
    await open_tab(window, "News")
    children = len(story.children())

    type_into(form.headline, "Results")
    form.text.setPlainText("Profit is up.")
    await click(window, form.send)

    assert story.toPlainText() == "Results. Profit is up."
    assert len(story.children()) == children


async def test_a_refused_announcement_keeps_its_text_and_markup_stays_text(window, operations):
    form, markup = operations.announce, "<b>Bold</b> & <img src=x>"
    await open_tab(window, "News")
    type_into(form.headline, markup)
    form.text.setPlainText(markup)
    type_into(form.symbols, "kru nope")

    await click(window, form.send)
    assert operations.result_line.label.text() == "'nope' is not listed."
    assert form.headline.text() == markup
    type_into(form.symbols, "kru")
    await click(window, form.send)

    news = window.desks.trader.news
    assert cells(news.table, "About", "Headline") == [["KRU", markup]]
    assert markup in news.story.toPlainText()
    assert "<b>" not in news.table.rows.index(0, 0).data(Qt.ItemDataRole.ToolTipRole)
    assert {label.textFormat() for label in window.findChildren(QLabel) if label.text()} == {
        Qt.TextFormat.PlainText
    }


async def test_the_scope_narrows_when_an_instrument_is_looked_for_and_after_an_action(
    window, operations
):
    control = operations.control
    await click(window, control.scope.buttons["market"])
    QTest.keyClicks(operations.board.listings.filter, "KRU\r")
    assert control.halt.text() == "Halt KRU"

    await click(window, control.scope.buttons["market"])
    await more(window, "Extend or shorten")
    await click(window, dialog_of(window).moves_close.buttons[True])

    assert "KRU's continuous trading will end at 16:55:00." in await confirm(window)
    assert control.halt.text() == "Halt KRU"


async def test_in_a_question_typing_is_the_reason_and_f9_still_halts(window, operations):
    await click(window, operations.control.suspend)
    question = dialog_of(window)

    QTest.keyClicks(question.focusWidget(), "fat finger")
    await press(window, Qt.Key.Key_F9, within=question)

    assert (question.isVisible(), question.audit_note.text()) == (True, "fat finger")
    assert cells(operations.board.table, "Session")[0] == ["Halted"]


async def test_f9_halts_from_an_amendment_and_not_from_another_desk(window, operations, script):
    await script.sell(5, at=10_100)
    await open_tab(window, "Orders")
    await click_cell(window, operations.orders.table, 0, "Firm")
    await click(window, operations.orders.order_tools.amend)
    window.show_desk("connections")
    await press(window, Qt.Key.Key_F9, within=dialog_of(window))
    assert cells(operations.board.table, "Session")[0] == ["Trading"]

    window.show_desk("operations")
    await press(window, Qt.Key.Key_F9, within=dialog_of(window))

    assert cells(operations.board.table, "Session")[0] == ["Halted"]


async def test_an_order_never_goes_to_an_instrument_that_came_to_the_front_behind_its_dialog(
    window, operations, host
):
    await open_tab(window, "Orders")
    await click(window, operations.orders.order_tools.enter)
    type_into(dialog_of(window).order.quantity, "30")
    await settle(window)

    operations.view.select_symbol("BVW")
    dialog_of(window).ok.click()
    await settle(window)

    assert not host.venue.state.orders
    assert "BVW has come to the front" in dialog_of(window).note.text()


async def test_the_book_lets_go_of_yesterday_s_orders_and_dates_those_that_stay(
    window, operations, script, host
):
    await script.sell(5, at=10_100)
    await script.buy(5, at=9_900, symbol="BVW", tif="GTC")
    await settle(window)
    assert len(cells(operations.book.tables["sell"], "Firm")) == 1

    host.venue.market.run_until(host.venue.clock.now + DAY)
    host.venue.market.commit()
    await settle(window)

    assert cells(operations.book.tables["sell"], "Firm") == []
    await open_tab(window, "Orders")
    assert cells(operations.orders.table, "Symbol", "Time") == [["BVW", "2 Mar"]]
