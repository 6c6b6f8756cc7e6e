import asyncio

from PySide6.QtCore import QDate, QTime
from PySide6.QtWidgets import QFileDialog

from app.window.launch import open_window
from tests.support.engine import THREE
from tests.support.screen import (
    cells,
    click,
    close,
    dialog_of,
    lay_out,
    open_tab,
    send_ticket,
    settle,
    type_into,
)
from ui.kit.theme import theme


async def test_the_speed_buttons_drive_the_clock(window, host):
    await click(window, window.clock.speed.buttons[60])
    assert host.venue.clock.speed == 60

    for speed in 0, 60:
        window.clock.stop_or_run()
        await settle(window)
        assert host.venue.clock.speed == window.clock.speed.value == speed


async def test_next_session_steps_through_the_close_and_into_tomorrow(window):
    seen = []
    for _ in range(8):
        await click(window, window.clock.next)
        seen.append(window.desks.trader.quote.session.text().lower())

    assert seen == [
        "closing auction",
        "closing price publication",
        "closing price cross",
        "eod volume auction",
        "post close",
        "closed",
        "start of trading",
        "opening auction",
    ]
    assert window.clock.date.text() == "Tue 3 Mar 2026"


async def test_a_jump_goes_forward_only(window):
    await click(window, window.clock.jump)
    dialog = dialog_of(window)

    dialog.when.setTime(QTime(8, 0))
    await click(window, dialog.ok)
    assert "cannot go back" in dialog.note.text()
    dialog.when.setTime(QTime(14, 30))
    await click(window, dialog.ok)

    assert window.clock.time.text() == "14:30:00"


async def test_the_file_menu_starts_a_new_market_and_opens_the_old_one(window, host):
    old = host.venue.market.journal.path
    await send_ticket(window, 100, 9_990)
    window.menus.ask_for_new_market()
    dialog = dialog_of(window)
    type_into(dialog.instruments, str(THREE))

    dialog.day.setDate(QDate(2026, 3, 8))
    await click(window, dialog.ok)
    assert "not a trading day" in dialog.note.text()
    dialog.day.setDate(QDate(2026, 3, 9))
    await click(window, dialog.ok)

    assert (window.clock.date.text(), cells(window.desks.trader.blotter.orders)) == (
        "Mon 9 Mar 2026",
        [],
    )
    assert window.desks.trader.auction.isVisible()
    window.menus.ask_for_stored_market()
    chooser = window.findChild(QFileDialog)
    chooser.fileSelected.emit(str(old))
    chooser.close()
    await settle(window)
    assert cells(window.desks.trader.blotter.orders, "Price") == [["9,990"]]


async def test_the_layout_and_theme_are_remembered(qapp, host):
    first = await open_window(host)
    first.desks.trader.docks[1].close()
    first.restyle("light", 15)
    await close(first)
    theme.apply("dark", 13)

    second = await open_window(host)

    assert (theme.name, theme.size) == ("light", 15)
    hidden = [dock.objectName() for dock in second.desks.trader.docks if not dock.isVisible()]
    assert hidden == ["News", "Pinned chart", "Pinned ladder"]
    second.desks.reset_layout("trader")
    assert second.desks.trader.docks[1].isVisible()
    await close(second)


async def test_it_fits_a_small_screen_with_no_sideways_scrolling(window, script):
    await script.trade(10, at=10_400)
    for name, page in window.desks.pages.items():
        await click(window, window.tabs.buttons[name])
        await lay_out(window)

        assert window.size().toTuple() == (1366, 768)
        tables = [
            table
            for table in page.findChildren(type(window.desks.trader.sales.table))
            if table.isVisible()
        ]
        assert {table.horizontalScrollBar().maximum() for table in tables} == (
            set() if name == "market" else {0}
        )
    await click(window, window.tabs.buttons["operations"])
    operations = window.desks.operations
    side = operations.control.width()
    for name in operations.tabs.buttons:
        await open_tab(window, name)
        await asyncio.sleep(0)

        assert (name, operations.control.width(), window.width()) == (name, side, 1366)


async def test_a_change_of_theme_keeps_the_panels_sizes_and_text_stops_growing_at_the_window(
    window,
):
    widths = [dock.width() for dock in window.desks.trader.docks]

    window.restyle("light", 13)
    await settle(window)
    assert [dock.width() for dock in window.desks.trader.docks] == widths
    window.restyle("dark", 20)
    assert theme.size == 15


async def test_a_floating_panel_leaves_with_its_desk(window):
    dock = window.desks.trader.docks[2]
    dock.setFloating(True)

    for name, shown in ("operations", False), ("trader", True):
        window.show_desk(name)
        assert dock.isVisible() == shown


async def test_every_menu_fits_the_smallest_screen(window):
    window.resize(1366, 768)
    await settle(window)

    assert window.menus.width() >= window.menus.sizeHint().width()
