import csv
import sys
from contextlib import closing

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QShortcut
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialog, QFileDialog, QLabel, QMenu

from app.store.journal import Journal
from app.window.launch import log_fault
from gateways.api.training import LessonMode
from tests.support.classroom import until
from tests.support.screen import cells, click, click_cell, dialog_of, send_ticket, settle
from tests.support.venue import market_options
from ui.tables.table import Table
from ui.trader.blotter import Tab


def choose(window, text):
    actions = (x for menu in window.menus.findChildren(QMenu) for x in menu.actions())
    [action] = [each for each in actions if each.text().replace("&", "").startswith(text)]
    action.trigger()


async def pick_file(window, path):
    [chooser] = [each for each in window.findChildren(QFileDialog) if each.isVisible()]
    chooser.selectFile(str(path))
    chooser.accept()
    await settle(window)


async def test_an_old_market_can_be_deleted_and_the_open_one_cannot(window, host):
    old = host.venue.market.journal.path
    await host.start_new(market_options())
    choose(window, "Stored markets")
    dialog = dialog_of(window)
    states = [state for (state,) in cells(dialog.table, "State")]

    await click_cell(window, dialog.table, states.index("Open now"), "Market")
    assert not dialog.delete.isEnabled()
    await click_cell(window, dialog.table, states.index(""), "Market")
    await click(window, dialog.delete)
    assert old.exists()
    await click(window, dialog.findChild(QDialog).ok)

    assert cells(dialog.table, "Market", "State") == [["jse-2026-03-02-2", "Open now"]]
    assert not list(old.parent.glob(f"{old.name}*"))
    assert "open in another" in await window.workspace.markets.delete("jse-2026-03-02-2")
    assert "no market called" in await window.workspace.markets.delete("../current")


async def test_a_blotter_exports_its_numbers_as_numbers(window, script, tmp_path):
    blotter, path = window.desks.trader.blotter, tmp_path / "out.csv"
    await script.sell(2_000, at=10_010)
    await send_ticket(window, 1_500, 10_010)
    await script.trade(10, at=9_990)

    await click(window, blotter.tabs.buttons[Tab.POSITIONS])
    await click(window, blotter.export)
    await pick_file(window, path)

    with path.open(encoding="utf-8-sig", newline="") as file:
        [row] = csv.DictReader(file)
    assert (row["Position"], row["Average"], row["Unrealised"]) == ("1500", "10010", "-300.00")
    assert window.status.problem.text() == f"Saved 1 row to {path}."


async def test_every_table_exports_and_no_cell_is_a_formula(window, script, tmp_path):
    await script.announce("=HYPERLINK(1);+2")
    await script.trade(10, at=9_990)
    await settle(window)
    written, tables = [], window.findChildren(Table)

    for number, table in enumerate(tables):
        QTest.keyClick(table, Qt.Key.Key_E, Qt.KeyboardModifier.ControlModifier)
        await pick_file(window, path := tmp_path / f"{number}.csv")
        written += path.read_text("utf-8-sig").replace("\n", ",").replace(";", ",").split(",")

    assert len(tables) > 15
    assert "'=HYPERLINK(1)" in written
    assert [cell for cell in written if cell.strip('"').startswith(("=", "+", "@"))] == []


async def test_a_fault_in_a_panel_is_logged_and_shown_and_the_rest_carry_on(
    window, script, monkeypatch
):
    desk = window.desks.trader
    monkeypatch.setattr(sys, "excepthook", log_fault)
    monkeypatch.setattr(desk.market_watch.table.rows, "put", lambda _: 1 / 0)

    await script.sell(10, at=10_000)
    await send_ticket(window, 10, 10_000)
    await until(window.faults.isVisible)

    assert window.faults.text.text() == "A panel failed: ZeroDivisionError('division by zero')"
    assert cells(desk.blotter.orders, "Status") == [["Filled"]]
    await click(window, window.faults.log)
    assert dialog_of(window).text.toPlainText().count("ZeroDivisionError") in (1, 2)
    dialog_of(window).close()
    await click(window, window.faults.dismiss)
    await script.trade(10, at=10_000)
    await settle(window)
    assert not window.faults.isVisible()


async def test_a_fault_in_a_lesson_is_shown_and_leaves_the_market_running(
    window, host, monkeypatch
):
    await window.lesson_service.begin("runaway", LessonMode.ATTEMPT, 1)
    sitting = window.lesson_service.session
    monkeypatch.setattr(sitting.run.market, "run_until", lambda *_: 1 / 0)

    await click(window, window.guide.panel.main)
    await until(window.faults.isVisible)
    assert await window.lesson_service.leave() is None
    window.show_desk("trader")
    await send_ticket(window, 10, 10_000)

    assert "ZeroDivisionError" in window.faults.text.text()
    assert (len(host.venue.state.orders), host.venue.clock.fault) == (1, None)


async def test_the_sheet_of_keys_has_every_shortcut(window):
    keys = {x.key().toString() for x in window.findChildren(QShortcut)}
    keys |= {x.shortcut().toString() for x in window.findChildren(QAction)} - {""}

    choose(window, "Keyboard shortcuts")

    sheet = dialog_of(window)
    assert {"F9", "Ctrl+J"} <= keys <= {label.text() for label in sheet.findChildren(QLabel)}
    assert sheet.width() < 1366
    assert sheet.height() < 700


async def test_enter_on_a_position_that_is_not_selected_does_nothing(window, script):
    await script.sell(10, at=10_010)
    await send_ticket(window, 10, 10_010)
    table = window.desks.trader.blotter.positions

    table.activated.emit(table.rows.index(0, 0))

    assert (table.selected(), window.faults.isVisible()) == ([], False)


async def test_fixed_sizes_follow_the_text_size(window):
    arm = window.desks.trader.ladder.arm
    standard = arm.maximumWidth()

    window.restyle("dark", 15)

    assert (standard, arm.maximumWidth()) == (62, 72)
    window.restyle("dark", 13)


async def test_the_file_menu_backs_up_the_running_market(window, script, tmp_path):
    await script.trade(5, at=10_000)

    choose(window, "Back up market")
    await pick_file(window, path := tmp_path / "monday.sandown")

    assert window.status.problem.text().startswith(f"Backed up to {path}")
    with closing(Journal(path)) as journal:
        assert len(journal.load_exchange().state.today.trades) == 1


async def test_no_menu_is_empty_before_it_opens(window):
    """macOS hides an empty menu, which could then never fill itself."""
    menus = [menu for menu in window.menus.findChildren(QMenu) if menu.title()]

    assert {"&Teach", "&Panels"} <= {menu.title() for menu in menus}
    assert [menu.title() for menu in menus if menu.isEmpty()] == []
