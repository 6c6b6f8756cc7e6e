"""What a ladder shows, and when its rows move."""

from PySide6.QtCore import QCoreApplication, QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest

from engine.model import actions
from engine.model.events import Traded
from engine.model.orders import Side
from engine.model.parents import Algo, Tactic
from engine.model.prices import CENT
from engine.model.requests import NewParent
from engine.model.sessions import Scope
from tests.support.engine import cents, only, stop
from tests.support.ladder import LEFT, PLAIN, cell, hover, leave, own_orders, painted, prices
from tests.support.screen import click, settle
from ui.ladder import notes, rows
from ui.ladder.ladder import Ladder
from ui.orders.actions import OrderActions

REVEAL = actions.SetInstructorSettings(revealed=True)


async def quote(frame, script, bid, offer):
    await script.host.venue.submit(actions.RemoveAll(scope=Scope.SYMBOL, name="KRU"))
    await script.buy(70, at=bid)
    await script.sell(90, at=offer)
    await settle(frame)


async def test_level_1_shows_the_best_prices_and_depth_adds_sizes_and_the_queue(
    frame, ladder, host, script, messages
):
    await quote(frame, script, 9_999, 10_001)
    await script.buy(160_000, at=9_998)
    await script.buy(500, at=9_998, firm="ALPHA")
    await script.buy(40, firm="ALPHA", **stop(10_003))
    await script.sell(60, at=10_004, firm="ALPHA", tif="ATC")
    await click(frame, ladder.depth_switch)

    assert messages == ["The instructor decides whether depth is shown."]
    assert not ladder.depth_switch.isChecked()
    shown = painted(ladder)
    assert shown[10_004] == ["S 60", "ATC", "10,004"]
    assert shown[10_003] == ["B 40", "STOP", "10,003"]
    assert shown[10_001] == ["10,001", "90"]
    assert shown[9_999] == ["70", "9,999"]
    assert shown[9_998] == ["B 500", "9,998"]

    ladder.depth_switch.operate_through(host.runtime.desks()[1])
    await click(frame, ladder.depth_switch)
    hover(ladder, cell(ladder, 9_998, "orders"))

    assert host.venue.state.instructor_settings.revealed
    assert painted(ladder)[9_998] == ["B 500", "#2", "160,500", "9,998"]
    assert ladder.note.text() == "Buy 500: behind 160,000 in 1 order"

    await click(frame, ladder.depth_switch)

    assert painted(ladder)[9_998] == ["B 500", "9,998"]


async def test_the_volume_at_each_price_follows_cancellations_and_corrections(
    frame, ladder, script
):
    await script.trade(100, 10_000)
    [corrected] = only(Traded, await script.trade(30, 10_000))
    [cancelled] = only(Traded, await script.trade(7, 10_002))
    await script.report(size=900_000, at=10_000)
    await settle(frame)
    assert [painted(ladder)[x] for x in (10_002, 10_000)] == [["10,002", "7"], ["10,000", "130"]]

    await script.act(actions.CancelTrades(ids=(cancelled.trade.id,)))
    await script.act(actions.CorrectTrade(trade_id=corrected.trade.id, price=cents(10_001)))
    await settle(frame)

    assert [painted(ladder)[x][1:] for x in (10_002, 10_001, 10_000)] == [[], ["30"], ["100"]]
    assert ladder.grid.rows.contents.last_row == cents(10_001)


async def test_rows_hold_still_under_the_pointer_and_follow_the_market_once_it_leaves(
    frame, ladder, script
):
    await quote(frame, script, 9_999, 10_001)
    before = prices(ladder)
    hover(ladder, cell(ladder, 9_999, "bid"))

    await script.buy(5, at=9_999)
    await settle(frame)
    assert painted(ladder)[9_999] == ["75", "9,999"]
    await quote(frame, script, 10_100, 10_102)

    assert prices(ladder) == before
    assert {"↑10,100", "↑10,102"} <= set(painted(ladder)["above"])

    leave(ladder)

    assert {10_100, 10_102} <= set(prices(ladder)[5:-5])


async def test_a_click_just_after_the_rows_have_moved_sends_nothing(
    frame, ladder, script, messages, monkeypatch
):
    monkeypatch.setattr(rows, "monotonic", lambda: 0)
    ladder.arm.click()
    aimed_at = cell(ladder, 9_998, "bid")
    await quote(frame, script, 10_100, 10_102)

    QTest.mouseClick(ladder.grid, LEFT, PLAIN, aimed_at)
    await settle(frame)
    assert (own_orders(ladder), messages) == ([], [notes.JUST_MOVED])

    monkeypatch.setattr(rows, "monotonic", lambda: rows.SETTLE_SECONDS)
    QTest.mouseClick(ladder.grid, LEFT, PLAIN, cell(ladder, 10_099, "bid"))
    await settle(frame)
    assert own_orders(ladder) == [(10_099, "buy", "", 100)]

    ladder.grab()
    frame.field.setFixedHeight(60)
    frame.layout().activate()
    ladder.grab()
    assert not ladder.grid.rows.settled


async def test_a_scrolled_ladder_stays_put_until_it_is_centred(frame, ladder, script):
    top, at = prices(ladder)[0], QPointF(5, 50)
    phase, no_button = Qt.ScrollPhase.NoScrollPhase, Qt.MouseButton.NoButton
    notch = QWheelEvent(at, at, QPoint(), QPoint(0, 120), no_button, PLAIN, phase, False)
    QCoreApplication.sendEvent(ladder.grid, notch)
    await quote(frame, script, 9_900, 9_902)
    assert prices(ladder)[0] == top + 3

    await click(frame, ladder.centre)

    assert 9_901 in prices(ladder)


async def test_a_wide_spread_is_folded_and_a_click_on_the_fold_only_opens_it(frame, ladder, script):
    await quote(frame, script, 9_975, 10_025)
    ladder.arm.click()
    ladder.centre.click()
    fold = ladder.grid.rows.axis.fold // CENT
    hidden = 49 - sum(9_975 < price < 10_025 and price != fold for price in prices(ladder))
    assert {9_975, 9_976, 10_024, 10_025} <= set(prices(ladder))
    assert painted(ladder)[fold] == [f"{hidden} ticks"]

    QTest.mouseClick(ladder.grid, LEFT, PLAIN, cell(ladder, fold, "bid"))
    await settle(frame)

    top = prices(ladder)[0]
    assert prices(ladder) == list(range(top, top - len(prices(ladder)), -1))
    assert own_orders(ladder) == []


async def test_compact_rows_show_a_sparse_book_whole_and_say_when_they_are_out_of_date(
    frame, ladder, script
):
    await quote(frame, script, 9_950, 10_050)
    await script.buy(11, at=9_800)
    await script.sell(12, at=10_200)
    await script.act(REVEAL)
    await click(frame, ladder.compact)
    inner = [price for price in prices(ladder) if 9_800 <= price <= 10_200]
    assert inner == [10_200, 10_050, 10_049, 9_951, 9_950, 9_800]

    hover(ladder, cell(ladder, 9_950, "price"))
    await script.buy(13, at=9_900)
    await settle(frame)
    assert (9_900 in prices(ladder), ladder.note.text()) == (False, "Centre to show 1 new price.")

    leave(ladder)
    assert painted(ladder)[9_900] == ["13", "9,900"]

    for price in range(9_810, 9_900, 7):
        await script.buy(1, at=price)
    await settle(frame)
    assert {9_800, 10_200} <= set(prices(ladder))


async def test_the_bands_are_pinned_with_their_distance_and_a_call_shows_its_price(
    frame, ladder, script
):
    await script.trade(10, 10_000)
    await settle(frame)
    shown = painted(ladder)
    assert shown["above"][:2] == ["Dynamic ↑10,300 +3.00%", "Static ↑11,000 +10.00%"]
    assert shown["below"] == ["Dynamic ↓9,700 −3.00%", "Static ↓9,000 −10.00%"]

    QTest.mouseClick(ladder.grid, LEFT, PLAIN, ladder.grid.layout_now.bands(1).bottomLeft())
    assert 10_300 in prices(ladder)
    assert painted(ladder)["above"][0] == "Dynamic 10,300 +3.00%"

    await script.trade(400, 10_350)
    await script.buy(25, firm="ALPHA")
    await click(frame, ladder.centre)

    assert frame.view.listing.session == "volatility_auction"
    assert painted(ladder)[10_350] == ["400", "10,350", "400", "400"]
    assert painted(ladder)[0] == ["B 25", "25", "Market"]


async def test_a_pinned_ladder_keeps_its_instrument_and_a_hidden_one_asks_nothing(
    frame, ladder, script, monkeypatch
):
    view = frame.view
    pinned = Ladder(view, view.pin("KRU"), OrderActions(frame, view))
    frame.layout().addWidget(pinned)
    pinned.show()
    ladder.hide()
    asked, ask = [], view.desk.ladder
    monkeypatch.setattr(view.desk, "ladder", lambda symbol: asked.append(symbol) or ask(symbol))

    view.select_symbol("BVW")
    await script.act(REVEAL)
    await quote(frame, script, 9_999, 10_001)

    assert set(asked) == {"KRU"}
    assert painted(pinned)[9_999] == ["70", "9,999"]


async def test_the_market_is_in_view_at_any_size(frame, ladder, script):
    await quote(frame, script, 9_999, 10_000)

    for size in (220, 60), (250, 320), (900, 1_000):
        frame.resize(*size)
        await settle(frame)
        assert {9_999, 10_000} <= set(painted(ladder))
        assert any("↓9,700" in text for text in painted(ladder)["below"])
        assert any("↑10,300" in text for texts in painted(ladder).values() for text in texts)


async def test_an_algorithm_s_children_are_kept_apart_from_orders_sent_by_hand(
    frame, ladder, script
):
    await quote(frame, script, 9_999, 10_001)
    iceberg = Tactic(Algo.ICEBERG, clip=200)
    terms = {"side": Side.BUY, "size": 5_000, "limit": cents(9_998), "account": "55555555"}
    await script.ask(NewParent, "ALPHA", tactic=iceberg, **terms)
    await script.to("09:06")
    for size in 30, 40:
        await script.buy(size, at=9_998, firm="ALPHA")
    await script.act(REVEAL)
    await settle(frame)

    assert own_orders(ladder) == [(9_998, "buy", "", 70), (9_998, "buy", "ICEBERG", 200)]
    by_hand = cell(ladder, 9_998, "orders") - QPoint(5, 0)
    assert "Buy 40: behind 230 in 2 orders" in ladder.grid.tip_at(by_hand)
