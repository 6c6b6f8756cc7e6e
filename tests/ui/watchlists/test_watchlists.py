import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.support.screen import (
    cells,
    click,
    confirm,
    dialog_of,
    open_menu,
    pick_from,
    press,
    right_click_row,
    settle,
    type_into,
)
from tests.support.venue import market_options
from ui.watchlists.lists import MAX_LISTS, MAX_SYMBOLS, Watchlists

CTRL_SHIFT = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier


def listed(window):
    return [symbol for [symbol] in cells(window.desks.trader.market_watch.table, "Symbol")]


async def name_it(window, name):
    type_into(dialog_of(window).name, name)
    await confirm(window)


async def test_a_list_is_made_filled_renamed_and_deleted(window):
    watch, view = window.desks.trader.market_watch, window.desks.trader.view
    await pick_from(window, await right_click_row(window, watch.table, 2), "Add ETO to a new")
    await name_it(window, "Mills  & mines")
    assert (listed(window), view.symbol, watch.table.selected()) == (["ETO"], "KRU", [])

    await click(window, watch.add)
    watch.find_instrument()
    QTest.keyClicks(watch.filter, "baviaans\r")
    assert (listed(window), view.symbol) == (["ETO", "KRU"], "BVW")
    await press(window, Qt.Key.Key_A, CTRL_SHIFT)
    QTest.keyClick(open_menu(), Qt.Key.Key_Return)
    assert (listed(window), watch.table.only_selected().symbol) == (["ETO", "KRU", "BVW"], "BVW")
    QTest.keyClick(watch.table, Qt.Key.Key_Delete)

    await press(window, Qt.Key.Key_W, CTRL_SHIFT)
    await pick_from(window, open_menu(), "Rename")
    await name_it(window, "<b>Mine")
    assert watch.watchlists.lists == {"<b>Mine": ["ETO", "KRU"]}
    await click(window, watch.lists_button)
    await pick_from(window, open_menu(), "Delete")
    assert "It has 2 instruments" in await confirm(window)
    assert (listed(window), watch.table.only_selected().symbol) == (["KRU", "BVW", "ETO"], "BVW")


async def test_a_market_that_lacks_a_symbol_leaves_it_on_the_list(window, host, tmp_path):
    watchlists = window.desks.trader.market_watch.watchlists
    watchlists.create("Mine")
    for symbol in "ETO", "KRU":
        watchlists.add("Mine", symbol)
    (other := tmp_path / "other.csv").write_text("symbol,previous_close\nKRU,100\nNEW,200\n")

    await host.start_new(market_options(instruments=other))
    await settle(window)
    watch = window.desks.trader.market_watch
    watch.watchlists.show("Mine")
    watch.watchlists.add("Mine", "NEW")
    assert listed(window) == ["KRU", "NEW"]
    assert watch.note.text() == "1 instrument of other markets not shown"
    await host.bookmark("Here")
    await host.rewind("Here")
    await settle(window)

    assert window.desks.trader.market_watch.watchlists.lists == {"Mine": ["ETO", "KRU", "NEW"]}
    assert listed(window) == ["KRU", "NEW"]


@pytest.mark.parametrize(
    ("name", "problem"),
    [
        ("", "A watchlist needs a name of 1 to 24 characters."),
        ("banks", "The name “Banks” is taken."),
        ("all instruments", "The name “All instruments” is taken."),
    ],
)
def test_a_name_must_be_new(name, problem):
    watchlists = Watchlists()
    for taken in "Banks", "Mines":
        watchlists.create(taken)

    assert (watchlists.create(name), watchlists.rename("Mines", name)) == (problem, problem)
    assert list(watchlists.lists) == ["Banks", "Mines"]


def test_lists_have_limits():
    watchlists = Watchlists()

    made = [watchlists.create(str(number)) for number in range(MAX_LISTS + 1)]
    added = [watchlists.add("0", f"S{number}") for number in range(MAX_SYMBOLS + 1)]

    assert list(filter(None, made + added)) == [
        "You have 20 watchlists, which is the most. Delete one first.",
        "“0” has 200 instruments, which is the most. Remove one first.",
    ]
