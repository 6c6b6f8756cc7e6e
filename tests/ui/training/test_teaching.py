"""“Why?”, the instructor's controls and rewind, on the user's own market."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from engine.model.operations.instructor import AbusePattern, ScenarioKind
from engine.model.times import MINUTE, clock_text
from tests.support.ladder import painted
from tests.support.screen import (
    cells,
    click,
    click_cell,
    confirm,
    dialog_of,
    open_tab,
    pick_from,
    press,
    send_ticket,
    settle,
    type_into,
)
from ui.trader.blotter import Tab

LEFT, CTRL = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ControlModifier


async def drag(window, to, off=0):
    ribbon, now = window.desks.ribbons[0], window.clock.view.clock.now
    start, end = (QPoint(round(ribbon._x(at)), 10) for at in (now, now + to * MINUTE))
    QTest.mousePress(ribbon, LEFT, pos=start)
    QTest.mouseMove(ribbon, end)
    QTest.mouseRelease(ribbon, LEFT, pos=end + QPoint(0, off))
    await settle(window)


async def test_one_click_says_why_on_an_order_a_fill_a_print_and_the_session(window, script):
    desk = window.desks.trader
    await script.trade(10, at=10_000)
    await script.sell(5, at=10_010)
    await script.sell(5, at=10_400)
    await send_ticket(window, 10, 10_400)

    await click_cell(window, desk.blotter.orders, 0, " ")
    assert "5 shares filled at 10,010" in dialog_of(window).reasons.text()
    await click_cell(window, desk.sales.table, 0, " ")
    assert "Your buy order took the best" in dialog_of(window).reasons.text()
    await click(window, desk.blotter.tabs.buttons[Tab.FILLS])
    await click_cell(window, desk.blotter.fills, 0, " ")
    assert dialog_of(window).answer.title == "5 shares in KRU at 10,010, 09:05:00"
    await click(window, desk.quote.state)
    assert "10,400 is 4.00% above that" in dialog_of(window).reasons.text()


async def test_operations_sees_an_uncrossing_s_table_and_curves(window, operations, script):
    await script.to("16:51")
    await script.buy(30, at=10_010)
    await script.sell(10, at=10_000)
    await script.sell(25, at=10_010)
    await script.to("17:01")
    await open_tab(window, "Trades")

    await click_cell(window, operations.trades.table, 0, " ")

    why = dialog_of(window)
    assert cells(why.table, "Price", "Volume", "Surplus") == [
        ["→ 10,010", "30", "5 offered"],
        ["10,000", "10", "20 bid"],
    ]
    assert why.curves.isVisible()
    assert not why.grab().isNull()


async def test_depth_is_on_the_trader_s_desk_only_while_it_is_revealed(window, host, script):
    await script.buy(10, at=9_990)
    await script.buy(20, at=9_988)
    ladder, teach = window.desks.trader.ladder, window.menus.teach
    assert (ladder.isVisible(), await host.runtime.desks()[0].ladder("KRU")) == (False, None)

    for revealed in True, False:
        teach.popup(QPoint())
        await pick_from(window, teach, "Reveal depth")
        await settle(window)
        assert (ladder.isVisible(), ladder.depth_switch.isChecked()) == (True, revealed)
        behind = {9_988: ["20"]} if revealed else {}
        assert painted(ladder, "bid") == {9_990: ["10"], **behind}


async def test_the_instructor_s_panel_acts_or_says_why_not(window, script):
    await click(window, window.tabs.buttons["class"])
    panel = window.desks.instructor

    await click(window, panel.scenario_buttons["extension"])
    assert panel.result.text() == "KRU is not in a call that can still be extended."
    await click(window, panel.scenario_buttons["breaker"])
    await script.to("09:05:01")
    await settle(window)
    assert panel.state.text().startswith("Volatility auction")

    panel.pattern.set(AbusePattern.MARKING_THE_CLOSE)
    await click(window, panel.scenario_buttons["abuse"])
    assert panel.result.text() == (
        "Stage marking the close in KRU: it waits for the last minute before the close."
    )


async def test_dragging_the_ribbon_back_rewinds_and_a_bookmark_returns(window, host, script):
    await script.to("12:00")
    await send_ticket(window, 10, 9_000)

    await drag(window, -60, off=300)
    assert host.bookmarks() == []
    await drag(window, -60)

    assert "10:58" < clock_text(window.clock.view.clock.now) < "11:02"
    assert cells(window.desks.trader.blotter.orders, "Size") == []
    await click(window, window.tabs.buttons["class"])
    bookmarks = window.desks.classroom.bookmarks
    assert cells(bookmarks.table, "Name", "At") == [["The original", "02 Mar 12:00:00"]]
    await click_cell(window, bookmarks.table, 0, "Name")
    await click(window, bookmarks.go)
    await click(window, window.tabs.buttons["trader"])
    assert cells(window.desks.trader.blotter.orders, "Size") == [["10"]]


async def test_a_moment_is_bookmarked_and_the_market_saved_by_keys(window, host, tmp_path):
    await press(window, Qt.Key.Key_D, CTRL)
    type_into(dialog_of(window).name, "<b>Class</b>")
    await confirm(window)
    await press(window, Qt.Key.Key_S, CTRL | Qt.KeyboardModifier.ShiftModifier)
    dialog_of(window).selectFile(str(tmp_path / "class"))
    dialog_of(window).accept()
    await settle(window)

    await host.open_stored(tmp_path / "class.sandown")
    assert [each.name for each in host.bookmarks()] == ["<b>Class</b>"]


async def test_a_bookmark_whose_name_has_moved_is_not_gone_to(window, host, script):
    rewinder = window.workspace.rewinder
    await rewinder.bookmark("Here")
    await click(window, window.tabs.buttons["class"])
    bookmarks = window.desks.classroom.bookmarks
    await click_cell(window, bookmarks.table, 0, "Name")
    await rewinder.forget("Here")
    await script.to("10:00")
    await rewinder.bookmark("Here")
    await script.to("11:00")

    await click(window, bookmarks.go)

    assert "has been deleted or replaced" in dialog_of(window).text()
    assert clock_text(host.venue.clock.now) == "11:00:00"
    assert cells(bookmarks.table, "At") == [["02 Mar 10:00:00"]]


async def test_only_one_bookmark_or_lesson_is_selected_at_a_time(window):
    for name in "One", "Two":
        await window.workspace.rewinder.bookmark(name)
    await click(window, window.tabs.buttons["class"])
    table = window.desks.classroom.bookmarks.table

    await click_cell(window, table, 0, table.rows.columns[0].title)
    QTest.keyClick(table, Qt.Key.Key_Down, Qt.KeyboardModifier.ShiftModifier)

    assert table.selected() == [table.rows.row(1)]
    await click(window, window.tabs.buttons["training"])
    path = window.desks.training.path
    QTest.keyClick(path, Qt.Key.Key_Right, Qt.KeyboardModifier.ShiftModifier)
    assert [row.text() for row in path.selectedItems()] == ["Predict the opening price"]


async def test_a_headline_is_not_sent_unseen_about_another_instrument(window):
    await click(window, window.tabs.buttons["class"])
    panel = window.desks.instructor
    type_into(panel.headline, "Karoo strikes gold")
    await click(window, window.tabs.buttons["trader"])

    view = window.desks.views[0]
    view.select_symbol(other := list(view.listings)[1])
    panel.start_scenario(ScenarioKind.NEWS)
    await settle(window)

    name = view.listings[other].instrument.name
    assert [x.news.headline for x in view.news] == [f"{name} beats forecasts"]
    assert panel.title_of(ScenarioKind.NEWS) == f"Break news in {other}, up 5%"


async def test_a_headline_is_published_once(window):
    await click(window, window.tabs.buttons["class"])
    panel = window.desks.instructor
    type_into(panel.headline, "Karoo strikes gold")

    for _ in range(2):
        await click(window, panel.scenario_buttons[ScenarioKind.NEWS])

    headlines = [x.news.headline for x in window.desks.views[0].news]
    assert (len(headlines), headlines.count("Karoo strikes gold")) == (2, 1)
