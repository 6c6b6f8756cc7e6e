import csv
from datetime import date

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from engine.model.orders import Side
from engine.model.requests import NewParent
from gateways.desk import look_up
from tests.support.classroom import until
from tests.support.screen import cells, click, click_cell, dialog_of, press, settle, type_into
from ui.earlier_days import tabs
from ui.review.window import ReviewWindow

TUESDAY, WEDNESDAY, THURSDAY = (date(2026, 3, day) for day in (3, 4, 5))


def titles(dialog):
    return [button.text() for button in dialog.tabs.buttons.values()]


async def test_a_trader_reads_and_exports_a_past_day_and_can_change_nothing(
    window, host, script, tmp_path
):
    button = window.desks.trader.earlier_days
    await press(window, Qt.Key.Key_L, Qt.KeyboardModifier.ControlModifier)
    assert "first day" in dialog_of(window).pages["Orders"].table.empty_text
    assert not button.isVisible()
    dialog_of(window).reject()
    await script.sell(10, at=10_000, firm="BRAVO")
    await script.buy(10, at=10_000, firm="ALPHA")
    await script.buy(20, at=9_900, firm="ALPHA")
    await script.buy(30, at=9_800, firm="ALPHA", tif="GTC")
    await script.announce("<b>Monday</b>", "The story")
    await script.to("09:05", WEDNESDAY)

    await click(window, button)
    dialog = dialog_of(window)
    orders = dialog.pages["Orders"].table
    assert dialog.heading.text() == "Tuesday 3 March 2026"
    assert cells(orders, "Time", "Size", "Status") == [["2 Mar", "30", "Carried"]]
    assert not dialog.later.isEnabled()

    await click(window, dialog.earlier)
    assert dialog.heading.text() == "Monday 2 March 2026"
    assert titles(dialog) == ["Orders (3)", "Fills (1)", "Reports", "News (1)", "Client orders"]
    assert cells(orders, "Size", "Status", "Why") == [
        ["30", "Carried", "It was still open when the day ended."],
        ["20", "Expired", "The trading day ended."],
        ["10", "Filled", ""],
    ]

    await click_cell(window, orders, 0, "Size")
    for key in Qt.Key.Key_Delete, Qt.Key.Key_Return:
        QTest.keyClick(orders, key)
    await script.to("09:05", THURSDAY)
    await settle(window)
    assert [order.size for order in host.venue.state.orders.values()] == [30]
    assert (dialog_of(window).heading.text(), dialog.day.count()) == ("Monday 2 March 2026", 3)

    await click(window, dialog.tabs.buttons["News"])
    await click_cell(window, dialog.pages["News"].table, 0, "Headline")
    assert dialog.description.toPlainText() == "<b>Monday</b>\n\nThe story"

    await click(window, dialog.tabs.buttons["Fills"])
    await click(window, dialog.export)
    dialog_of(dialog).fileSelected.emit(str(path := tmp_path / "fills.csv"))
    await settle(window)
    [row] = csv.DictReader(path.read_text("utf-8-sig").splitlines())
    assert (row["Day"], row["Size"], row["Price"]) == ("2026-03-02", "10", "10000")


async def test_operations_searches_a_past_day_with_its_alerts(window, operations, script):
    await script.sell(10, at=10_000, firm="BRAVO")
    await script.buy(10, at=10_000, firm="BRAVO")
    await script.buy(20, at=9_900, firm="ALPHA")
    await script.to("09:05", TUESDAY)

    await click(window, operations.earlier_days)
    dialog = dialog_of(window)
    assert titles(dialog) == ["Orders (3)", "Trades (1)", "News", "Alerts (1)", "Client orders"]
    assert cells(dialog.pages["Alerts"].table, "Alert") == [
        ["BRAVO traded 10 with itself at 10,000"]
    ]
    assert cells(operations.alerts.table, "Time", "Review") == [["2 Mar", "Open"]]

    type_into(dialog.search, "alpha\r")
    await settle(window)
    assert titles(dialog) == ["Orders (1)", "Trades", "News", "Alerts", "Client orders"]
    assert cells(dialog.pages["Orders"].table, "Firm", "Status") == [["ALPHA", "Expired"]]


async def test_a_long_day_fills_in_batches_and_says_what_it_leaves_out(window, script, monkeypatch):
    monkeypatch.setattr(tabs, "_ROWS_AT_ONCE", 1)
    for module in tabs, look_up:
        monkeypatch.setattr(module, "MAX_ROWS", 3)
    for size in 1, 2, 3, 4:
        await script.buy(size, at=9_900, firm="ALPHA")
    await script.to("09:05", TUESDAY)

    await click(window, window.desks.trader.earlier_days)

    dialog = dialog_of(window)
    await until(lambda: cells(dialog.pages["Orders"].table, "Size") == [["4"], ["3"], ["2"]])
    assert dialog.note.text() == "Only the newest 3 orders are shown. Search for the others."


async def test_a_weekends_notice_is_listed_under_friday_with_its_own_date(window, script):
    await script.to("10:00", date(2026, 3, 7))
    await script.announce("Maintenance")
    await script.to("09:05", date(2026, 3, 9))

    await click(window, window.desks.trader.earlier_days)

    dialog = dialog_of(window)
    news = dialog.pages["News"].table
    assert dialog.heading.text() == "Friday 6 March 2026"
    assert cells(news, "Day") == [["2026-03-07"]]
    assert not news.isColumnHidden(len(news.rows.columns) - 1)


async def test_a_past_day_lists_the_firms_client_orders_and_opens_their_reviews(window, script):
    terms = {"side": Side.BUY, "size": 100, "account": "55555555"}
    await script.ask(NewParent, "BRAVO", **terms)
    [entered] = await script.ask(NewParent, "ALPHA", **terms)
    await script.sell(40, at=10_000)
    await script.buy(40, at=10_000, firm="ALPHA", parent=entered.parent.id)
    await script.to("09:05", TUESDAY)
    await settle(window)
    await click(window, window.desks.trader.earlier_days)
    dialog = dialog_of(window)
    table = dialog.pages["Client orders"].table
    await click(window, dialog.tabs.buttons["Client orders"])
    assert cells(table, "Firm", "Filled", "Status") == [["ALPHA", "40", "Expired"]]

    await click_cell(window, table, 0, "Size")
    QTest.keyClick(table, Qt.Key.Key_Return)
    await settle(window)

    [opened] = dialog.findChildren(ReviewWindow)
    assert [fill.size for fill in opened.review.fills] == [40]
    assert dialog.isVisible()
