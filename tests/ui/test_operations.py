import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from tests.support.screen import cells, click, click_cell, dialog_of, settle, type_into


@pytest.fixture
async def desk(window):
    await click(window, window.tabs.buttons["operations"])
    return window.desks.operations


async def test_a_market_is_halted_and_resumed_and_the_desk_says_what_stays_halted(
    window, desk, script
):
    await script.halt("BVW", reason=2)
    await click(window, desk.halts.scope.buttons["market"])

    await click(window, desk.halts.halt)
    assert desk.halts.result.text() == "Halted 2 instruments."
    await click(window, desk.halts.resume)

    assert desk.halts.result.text() == "Resumed KRU. Another halt still holds BVW."
    assert cells(desk.board.table, "Session", "Note") == [
        ["Re-open", ""],
        ["Halted", "Announcement expected"],
        ["Trading", ""],
    ]


@pytest.mark.parametrize(("answer", "left"), [("Keep", 2), ("Cancel 1 order", 1)])
async def test_cancelling_an_order_asks_once(window, desk, script, host, answer, left):
    await script.buy(10, at=9_980, firm="ALPHA")
    await script.buy(20, at=9_990, firm="BRAVO")
    for _ in range(2):
        await settle(window)
    bids = desk.book.tables["buy"]
    assert cells(bids, "Bid", "Firm") == [["9,990", "BRAVO"], ["9,980", "ALPHA"]]
    await click_cell(window, bids, 1, "Firm")

    QTest.keyClick(bids, Qt.Key.Key_Delete)
    question = dialog_of(window)
    assert question.text() == "Cancel ALPHA's order to buy 10 KRU at 9,980?"
    await click(window, next(button for button in question.buttons() if button.text() == answer))

    assert len(host.venue.state.orders) == left


async def test_a_refused_announcement_keeps_its_text_and_markup_stays_text(window, desk):
    form, markup = desk.announce, "<b>Bold</b> & <img src=x>"
    type_into(form.headline, markup)
    form.text.setPlainText(markup)
    type_into(form.symbols, "kru nope")

    await click(window, form.send)
    assert (form.result.text(), form.headline.text()) == ("'nope' is not listed.", markup)
    type_into(form.symbols, "kru")
    await click(window, form.send)

    news = window.desks.trader.news
    assert cells(news.table, "About", "Headline") == [["KRU", markup]]
    assert markup in news.story.toPlainText()
    assert "<b>" not in news.table.rows.index(0, 0).data(Qt.ItemDataRole.ToolTipRole)
    assert {label.textFormat() for label in window.findChildren(QLabel) if label.text()} == {
        Qt.TextFormat.PlainText
    }
