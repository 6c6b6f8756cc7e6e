"""The manual in the window, used from the keyboard."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QTextCursor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.support.screen import click, press, settle
from ui.help.lists import Contents
from ui.help.page_view import PageView
from ui.help.pages import Address, page_names, read_page
from ui.kit.theme import theme
from ui.shell.manual_host import DESK_PAGES

Key, Modifier = Qt.Key, Qt.KeyboardModifier


def key(code, modifier=Modifier.NoModifier):
    QTest.keyClick(QApplication.focusWidget(), code, modifier)


def top_line(page):
    return page.cursorForPosition(QPoint(0, 12)).block().text()


def current_match(page):
    [current] = [x for x in page.extraSelections() if x.format.background().color().alpha() == 255]
    return QTextCursor(current.cursor)


async def test_the_manual_opens_at_the_desks_page_while_the_market_trades(
    window, operations, script
):
    operations.board.listings.filter.setFocus()

    await press(window, Key.Key_F1, Modifier.ShiftModifier)
    manual = window.help.manual
    key(Key.Key_F9)
    await script.trade(5, at=10_010)
    await settle(window)

    assert (manual.window(), window.desks.isVisible()) == (window, False)
    assert top_line(manual.page) == manual.contents.currentItem().text(0) == "Operations"
    assert manual.contents.topLevelItemCount() == len(page_names())
    assert (operations.view.listing.statistics.volume, operations.view.listing.phase.halts) == (
        5,
        (),
    )
    key(Key.Key_Escape)
    assert (manual.isVisible(), window.focusWidget()) == (False, operations.board.listings.filter)

    await click(window, window.tabs.buttons["training"])
    await press(window, Key.Key_F1, Modifier.ShiftModifier)
    assert manual.page.address == DESK_PAGES["training"]
    await click(window, window.tabs.buttons["trader"])
    assert (manual.isVisible(), window.desks.trader.isVisible()) == (False, True)


async def test_a_search_a_link_and_the_history_work_from_the_keyboard(window):
    await press(window, Key.Key_F1, Modifier.ShiftModifier)
    manual, page = window.help.manual, window.help.manual.page
    opened_at = page.address

    QTest.keyClicks(QApplication.focusWidget(), "stop elects")
    assert page.address == manual.results.hits[0].section.address
    assert current_match(page).selectedText().lower().startswith("stop")
    assert page.viewport().rect().contains(page.cursorRect(current_match(page)))
    assert "elected" in {x.cursor.selectedText() for x in page.extraSelections()}
    key(Key.Key_Down)
    assert page.address == manual.results.hits[1].section.address
    key(Key.Key_Escape)
    assert (manual.contents.isVisible(), page.extraSelections()) == (True, [])
    key(Key.Key_Left, Modifier.AltModifier)
    assert (page.address, manual.back.isEnabled()) == (opened_at, False)

    QTest.keyClicks(manual.query, "cancel a trade")
    assert current_match(page).selectedText() == "cancel a trade"

    manual.open_at(Address("docs/glossary.md", "trade-types"))
    for code in Key.Key_Return, Key.Key_Tab, Key.Key_Return:
        key(code)
    assert (manual.title.text(), top_line(page)) == ("Rule book", "Trades off the book")
    key(Key.Key_Left, Modifier.AltModifier)
    assert (manual.title.text(), top_line(page)) == ("Glossary", "Trade types")
    key(Key.Key_Right, Modifier.AltModifier)
    assert top_line(page) == "Trades off the book"


def test_the_contents_parse_the_pages_one_at_a_time_after_opening(qtbot):
    contents = Contents()
    qtbot.addWidget(contents)
    pages = [contents.topLevelItem(row) for row in range(contents.topLevelItemCount())]
    assert [page.text(0) for page in pages] == [
        read_page(x).sections[0].title for x in page_names()
    ]
    assert not any(page.childCount() for page in pages)

    contents.follow(DESK_PAGES["operations"])
    assert contents.currentItem().text(0) == "Operations"

    qtbot.waitUntil(lambda: pages[0].childCount() > 0)


def test_a_page_keeps_its_place_and_its_picture_fits_at_larger_text(qtbot):
    theme.apply("dark", 13)
    qtbot.addWidget(page := PageView())
    page.resize(700, 400)
    page.show()
    page.go_to(Address("docs/workstation.md", "operations"))
    height = page.document().size().height()

    try:
        theme.apply("light", 18)
        page.refit()
    finally:
        theme.apply("dark", 13)

    assert "operations.png" in read_page("docs/workstation.md").html
    assert page.document().size().height() > 1.3 * height
    assert (top_line(page), page.horizontalScrollBar().maximum()) == ("Operations", 0)
    assert 600 < page.loadResource(2, "docs/operations.png").width() < 700
    assert page.loadResource(2, "docs/../resources/theme/icon.svg").isNull()
