"""Placing, moving and pulling orders on a ladder."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu

from app.host.host import Host
from engine.model.orders import Side
from engine.model.requests import NewParent
from tests.support.engine import cents
from tests.support.ladder import (
    LEFT,
    PLAIN,
    RIGHT,
    SHIFT,
    cell,
    click_price,
    drag,
    hover,
    own_orders,
    painted,
    prices,
    scroll_to,
)
from tests.support.screen import click, dialog_of, press, settle, type_into
from tests.support.venue import Script, market_options, options
from ui.ladder import notes
from ui.orders.question import OrderQuestion

Key = Qt.Key


async def keys(frame, *pressed, modifier=PLAIN):
    for key in pressed:
        QTest.keyClick(frame.focusWidget(), key, modifier)
        await settle(frame)


async def test_an_armed_ladder_places_moves_and_pulls(frame, ladder):
    type_into(ladder.quantity, "5k")
    await click(frame, ladder.arm)
    assert ladder.arm.text() == "ARMED"

    await click_price(frame, ladder, 9_998, "bid")
    await click_price(frame, ladder, 10_004, "offer")
    await click_price(frame, ladder, 10_004, "bid", modifier=SHIFT)
    await click_price(frame, ladder, 10_000, "price")
    await drag(frame, ladder, 9_998, 9_996)

    assert own_orders(ladder) == [
        (10_004, "buy", "STOP", 5_000),
        (10_004, "sell", "", 5_000),
        (9_996, "buy", "", 5_000),
    ]

    await click_price(frame, ladder, 10_004, "offer", RIGHT)
    await drag(frame, ladder, 10_004, 10_006)
    await click_price(frame, ladder, 9_996, "orders", RIGHT)
    assert own_orders(ladder) == [(10_006, "buy", "STOP", 5_000)]

    assert [x.text() for x in ladder.pull.values()] == ["Pull 1 buy", "Pull sells"]
    await click(frame, ladder.pull[Side.BUY])
    assert own_orders(ladder) == []


async def test_an_unarmed_ladder_fills_the_ticket_and_sends_nothing(
    frame, ladder, script, messages
):
    picked = []
    ladder.price_picked.connect(lambda *terms: picked.append(terms))
    await script.buy(10, at=9_995, firm="ALPHA")

    for column in "bid", "offer", "price":
        await click_price(frame, ladder, 9_998, column)
    await drag(frame, ladder, 9_995, 9_997)
    await click_price(frame, ladder, 9_995, "orders", RIGHT)

    assert picked == [(cents(9_998), side) for side in (Side.BUY, Side.SELL, None)]
    assert (own_orders(ladder), messages) == ([(9_995, "buy", "", 10)], [notes.NOT_ARMED])
    menu = frame.findChild(QMenu)
    assert "Why?" in [action.text() for action in menu.actions()]
    menu.close()


async def test_a_slip_of_the_hand_sends_nothing_more(frame, ladder, messages):
    await click(frame, ladder.arm)
    grid, at = ladder.grid, cell(ladder, 9_998, "bid")

    QTest.mouseClick(grid, LEFT, PLAIN, at)
    QTest.mouseDClick(grid, LEFT, PLAIN, at)
    QTest.mouseRelease(grid, LEFT, PLAIN, at)
    QTest.mousePress(grid, LEFT, PLAIN, at)
    QTest.mouseRelease(grid, LEFT, PLAIN, cell(ladder, 9_999, "bid"))
    await settle(frame)
    for abandon in lambda: None, lambda: QTest.keyClick(grid, Key.Key_Escape):
        QTest.mousePress(grid, LEFT, PLAIN, cell(ladder, 9_998, "orders"))
        hover(ladder, cell(ladder, 9_995, "orders"), LEFT)
        assert ladder.note.text() == "Move 100 to 9,995"
        abandon()
        end = QPoint(-20, at.y()) if ladder.arm.isChecked() else cell(ladder, 9_995, "orders")
        QTest.mouseRelease(grid, LEFT, PLAIN, end)
    ladder.arm.click()
    type_into(ladder.quantity, "lots")
    await click_price(frame, ladder, 9_997, "bid")

    assert own_orders(ladder) == [(9_998, "buy", "", 100)]
    assert messages == [
        "Give the ladder's size as a whole number of shares, such as 500, 5,000 or 5k."
    ]


async def test_a_click_far_through_the_market_meets_the_desk_s_guard(frame, ladder):
    await click(frame, ladder.arm)

    await click_price(frame, ladder, 12_000, "bid")

    assert own_orders(ladder) == []
    dialog_of(frame).reject()


async def test_esc_another_instrument_and_hiding_each_disarm(frame, ladder):
    type_into(ladder.quantity, "7k")
    ladder.arm.click()
    await press(frame, Key.Key_F2)
    frame.field.setFocus()
    await keys(frame, Key.Key_Escape)
    assert not ladder.arm.isChecked()

    ladder.arm.click()
    frame.view.select_symbol("BVW")
    assert (ladder.arm.isChecked(), ladder.quantity.text()) == (False, "100")
    frame.view.select_symbol("KRU")
    assert ladder.quantity.text() == "7,000"

    ladder.arm.click()
    ladder.hide()
    assert not ladder.grid.interaction.armed


async def test_everything_works_from_the_keyboard(frame, ladder, script):
    await script.buy(10, at=9_998)
    await script.sell(10, at=10_002)
    await press(frame, Key.Key_F2)
    ladder.setFocus()

    await keys(frame, Key.Key_A, Key.Key_B)
    assert (own_orders(ladder), ladder.note.text()) == ([], "9,998: 10 bid (1)")
    await keys(frame, Key.Key_2, Key.Key_K, Key.Key_Return, Key.Key_Down, Key.Key_B)
    held_down = QKeyEvent(QKeyEvent.Type.KeyPress, Key.Key_B, PLAIN, "b", True)
    QApplication.sendEvent(ladder.grid, held_down)
    await keys(frame, Key.Key_Up, Key.Key_Up, modifier=SHIFT)
    assert own_orders(ladder) == [(9_999, "buy", "", 2_000)]

    await keys(frame, Key.Key_M, Key.Key_PageDown, Key.Key_Return)
    [(moved_to, *_)] = own_orders(ladder)
    assert moved_to == 9_999 - (len(prices(ladder)) - 2)

    await keys(frame, Key.Key_Space, Key.Key_Up, Key.Key_S)
    await keys(frame, Key.Key_B, modifier=SHIFT)
    assert own_orders(ladder)[:2] == [(10_002, "buy", "STOP", 2_000), (10_002, "sell", "", 2_000)]

    await keys(frame, Key.Key_N, Key.Key_Delete)
    assert [x[:3] for x in own_orders(ladder)] == [(10_002, "buy", "STOP"), (moved_to, "buy", "")]
    await keys(frame, Key.Key_Delete, modifier=SHIFT)
    assert own_orders(ladder) == []


async def test_the_ladder_says_which_client_order_it_works_and_cannot_overfill_it(
    frame, ladder, script, messages
):
    await script.ask(
        NewParent, "ALPHA", side=Side.BUY, size=150, limit=cents(9_999), account="55555555"
    )
    await settle(frame)
    assert ladder.working_for.text() == "KRU: flat in 10000001"

    frame.view.work(next(iter(frame.view.parents)))
    await click(frame, ladder.arm)
    hover(ladder, cell(ladder, 10_000, "bid"))
    assert ladder.note.text() == "Beyond the client's limit of 9,999"
    hover(ladder, cell(ladder, 9_998, "bid"))
    assert ladder.note.text() == "Buy 100 at 9,998 for the client"
    await click_price(frame, ladder, 9_998, "bid")
    await click_price(frame, ladder, 9_997, "bid")

    assert ladder.working_for.text() == "Buys are the client's"
    assert own_orders(ladder) == [(9_998, "buy", "", 100)]
    assert len(messages) == 1

    frame.view.work(None)
    await click_price(frame, ladder, 9_997, "bid")  # It must not become the house's order.
    assert (ladder.arm.isChecked(), len(own_orders(ladder))) == (False, 1)


async def test_a_click_beyond_a_breakers_band_asks_first(frame, ladder):
    await click(frame, ladder.arm)
    await click_price(frame, ladder, 9_650, "bid")
    await click_price(frame, ladder, 10_350, "bid")

    assert dialog_of(frame).note.text() == "A trade at 10,350 would trip the dynamic breaker."
    assert own_orders(ladder) == [(9_650, "buy", "", 100)]
    dialog_of(frame).reject()


async def test_a_far_move_of_several_orders_asks_once(frame, ladder, script):
    for _ in range(3):
        await script.buy(10, at=9_995, firm="ALPHA")
    await click(frame, ladder.arm)
    await drag(frame, ladder, 9_995, 8_000)

    [question] = frame.findChildren(OrderQuestion)
    question.confirm_box.setChecked(True)
    await click(frame, question.ok)
    assert own_orders(ladder) == [(8_000, "buy", "", 30)]


async def test_a_size_is_restored_only_to_its_own_instrument(frame, ladder):
    size = ladder.remembered("ladder")["ladder/size"]
    type_into(ladder.quantity, "5k")
    saved = size.read()
    type_into(ladder.quantity, "7")
    size.write(saved)
    assert ladder.quantity.value == 5_000

    frame.view.select_symbol("BVW")
    size.write(saved)
    assert ladder.quantity.value == 100


class TestOnTheIdx:
    @pytest.fixture
    async def host(self, stack, tmp_path):
        new_market = market_options(market="idx", instruments=None)
        return await stack.enter_async_context(Host(options(tmp_path, new_market)).running())

    async def test_the_ladder_has_the_tick_table_lots_and_price_limits(self, frame, ladder, host):
        frame.view.select_symbol("BKRJ")
        script = Script(host, "BKRJ")
        await script.trade(100, 5_000)
        await script.buy(300, at=4_990)
        await click(frame, ladder.arm)
        type_into(ladder.quantity, "12")

        await click_price(frame, ladder, 5_025, "offer")
        scroll_to(ladder, 4_990)

        shown, high = painted(ladder), frame.view.listing.price_limits.high
        assert [x for x in prices(ladder) if 4_980 <= x <= 5_050] == [
            5_050,
            5_025,
            5_000,
            4_990,
            4_980,
        ]
        assert (shown[5_025], shown[4_990]) == (["S 12", "5,025", "12"], ["3", "4,990"])
        assert own_orders(ladder) == [(5_025, "sell", "", 1_200)]
        assert shown["above"][0].startswith(f"Limit ↑{high // 1_000:,} +")
