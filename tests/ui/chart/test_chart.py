"""The live chart on a real desk, used with the mouse and the keyboard."""

from datetime import timedelta
from types import SimpleNamespace

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QMouseEvent, QWheelEvent
from PySide6.QtTest import QTest

from engine.model.actions import CancelTrades
from engine.model.events import Traded
from engine.model.prices import CENT
from engine.model.times import MINUTE, clock_text
from gateways.classroom.remote import RemoteTradingDesk
from tests.support.chart import candles, drawn, texts
from tests.support.engine import MONDAY
from tests.support.screen import settle
from ui.chart import bar_loader
from ui.chart.chart import Chart
from ui.chart.crosshair import readout
from ui.market.trader_view import TraderView
from ui.market.view import MarketView

LEFT, Key = Qt.MouseButton.LeftButton, Qt.Key


class Screen:
    """One chart with no window around it. It records the chart's signals and queries for bars."""

    def __init__(self, view):
        self.view, self.desks = view, SimpleNamespace(views=[view])
        self.chart = Chart(view, view.selection)
        self.plot = self.chart.plot
        self.picked, self.dragged, self.menus, self.fetched = [], [], [], []
        self.chart.price_picked.connect(lambda price: self.picked.append(price / CENT))
        self.chart.order_dragged.connect(lambda x, to: self.dragged.append((x.size, to / CENT)))
        self.chart.order_menu_wanted.connect(lambda order, _: self.menus.append(order.size))
        self._bars, view.desk.bars = view.desk.bars, self._counted_bars
        self.chart.resize(530, 320)
        self.chart.show()

    async def _counted_bars(self, *arguments, **named):
        bars = await self._bars(*arguments, **named)
        self.fetched.append(len(bars))
        return bars

    async def drawn(self):
        plot = await drawn(self, self.chart)
        plot.viewport().repaint()
        return plot

    def at(self, cents, x=300):
        return QPoint(x, round(self.plot.prices.pixel_y(cents * CENT)))

    def point_at(self, point):
        """Move the pointer. With no button down, QTest would run the event loop inside a task."""
        at, buttons = QPointF(point), [Qt.MouseButton.NoButton] * 2
        on_screen = self.plot.mapToGlobal(at)
        move = QMouseEvent(
            QEvent.Type.MouseMove, at, on_screen, *buttons, Qt.KeyboardModifier.NoModifier
        )
        QCoreApplication.sendEvent(self.plot.viewport(), move)

    def hold(self, start, end):
        self.point_at(start)
        QTest.mousePress(self.plot.viewport(), LEFT, pos=start)
        QTest.mouseMove(self.plot.viewport(), end)
        self.plot.viewport().repaint()

    def drag(self, start, end):
        self.hold(start, end)
        QTest.mouseRelease(self.plot.viewport(), LEFT, pos=end)

    def wheel(self, notches, point):
        at, none = QPointF(point), Qt.KeyboardModifier.NoModifier
        turn = QPoint(), QPoint(0, 120 * notches)
        phase = Qt.ScrollPhase.NoScrollPhase
        event = QWheelEvent(
            at, self.plot.mapToGlobal(at), *turn, Qt.MouseButton.NoButton, none, phase, False
        )
        QCoreApplication.sendEvent(self.plot.viewport(), event)

    def readout(self):
        figures, events = readout(self.plot.shown, self.plot.crosshair.column)
        return " ".join(f"{x.name} {x.text}".strip() for x in figures), texts(events)


@pytest.fixture
def open_screen(qapp, qtbot, stack):
    qapp.setQuitOnLastWindowClosed(False)

    async def close(screen):
        await settle(screen)
        screen.view.close()
        screen.chart.deleteLater()
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    async def open_screen(desk, kind=TraderView):
        screen = Screen(await kind.open(desk))
        stack.push_async_callback(close, screen)
        await screen.drawn()
        return screen

    return open_screen


@pytest.fixture
async def screen(open_screen, host):
    return await open_screen(host.runtime.desks()[0])


async def trade_each_minute(script, *prices):
    for price in prices:
        await script.trade(10, at=price)
        await script.to(clock_text(script.host.venue.clock.now + MINUTE))


async def test_candles_and_vwap_follow_the_trades_and_a_cancellation(screen, script):
    assert screen.plot.shown.note == "Candles appear with the first trade."
    await script.trade(100, at=10_000)
    [mistake] = [x.trade for x in await script.trade(50, at=10_200) if isinstance(x, Traded)]
    await script.to("09:07")
    await script.trade(200, at=10_010)

    plot = await screen.drawn()
    assert candles(plot) == [(10_000, 10_200, 10_000, 10_200, 150), (*[10_010] * 4, 200)]
    [vwap] = [line.steps for line in plot.shown.lines if line.name == "VWAP"]
    assert vwap.latest == screen.view.listing.statistics.vwap == 10_034_285

    await script.act(CancelTrades(ids=(mistake.id,)))
    plot = await screen.drawn()
    assert candles(plot) == [(*[10_000] * 4, 100), (*[10_010] * 4, 200)]
    [vwap] = [line.steps for line in plot.shown.lines if line.name == "VWAP"]
    assert vwap.latest == screen.view.listing.statistics.vwap == 10_006_666

    screen.chart.toolbar.interval.buttons["5m"].click()
    assert candles(await screen.drawn()) == [(10_000, 10_010, 10_000, 10_010, 300)]


async def test_the_bands_step_with_their_references_and_can_be_kept_in_view(screen, script):
    await trade_each_minute(script, 10_100, 10_120)

    plot = await screen.drawn()
    high = plot.shown.lines[1].steps.between(0, screen.view.clock.now)
    assert [price / CENT for _, price in high[-2:]] == [10_403, 10_424]
    assert texts(plot.labels.pins) == [
        "↑ dynamic 10,424 +3.00%",
        "↑ static 11,110 +9.78%",
        "↓ dynamic 9,816 −3.00%",
        "↓ static 9,090 −10.18%",
    ]

    screen.chart.toolbar.scale_button.click()
    screen.chart.toolbar.menu.actions()[1].trigger()
    screen.chart.toolbar.menu.close()
    plot = await screen.drawn()
    assert {"9,816", "10,424"} < set(texts(plot.labels.tags))
    assert len(plot.labels.pins) == 2


async def test_a_call_is_shaded_with_its_indicative_price_and_then_its_uncrossing(screen, script):
    await script.trade(10, at=10_000)
    await script.trade(70, at=10_400)

    plot = await screen.drawn()
    assert (plot.shown.shades[-1].name, plot.shown.shades[-1].end) == ("Volatility auction", None)
    assert (plot.labels.tags[0].text, plot.labels.tags[0].tone) == ("10,400", "accent")

    await script.to("09:20")
    plot = await screen.drawn()
    x = plot.prices.pixel_x(plot.shown.timeline.column(plot.shown.bars[-1].start) + 0.5)
    screen.point_at(screen.at(10_200, round(x)))
    plot.viewport().repaint()
    assert "Prev. close" in [text for _, text in plot.painted_texts()]
    assert screen.readout() == (
        "O 10,400 H 10,400 L 10,400 C 10,400 +4.00% Vol 70 VWAP 10,350",
        ["Volatility auction", "Uncrossing of 70 at 10,400"],
    )


async def test_an_order_is_dragged_to_a_tick_and_a_click_only_picks_a_price(screen, script):
    await trade_each_minute(script, 9_990, 10_010)
    await script.buy(500, at=9_995, firm="ALPHA")
    await script.sell(70, at=12_000, firm="ALPHA")
    plot = await screen.drawn()
    assert [label.text for _, label in plot.labels.orders] == ["Buy 500", "↑ Sell 70 at 12,000"]

    screen.drag(screen.at(9_995), screen.at(10_001.3))
    screen.drag(plot.labels.orders[1][1].rect.center().toPoint(), screen.at(10_008))
    assert (screen.dragged, screen.picked) == ([(500, 10_001), (70, 10_008)], [])

    for price in 9_995, 10_004.2:
        QTest.mouseClick(plot.viewport(), LEFT, pos=screen.at(price))
        point = screen.at(price)
        menu = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, plot.mapToGlobal(point))
        QCoreApplication.sendEvent(plot.viewport(), menu)
    assert (len(screen.dragged), screen.picked, screen.menus) == (2, [9_995, 10_004], [500])


async def test_a_drag_is_dropped_by_esc_off_the_pane_and_when_the_order_fills(screen, script):
    await script.buy(500, at=9_995, firm="ALPHA")
    plot = await screen.drawn()
    start, end = screen.at(9_995), screen.at(10_003)

    screen.drag(start, QPoint(300, -20))
    screen.hold(start, end)
    QTest.keyClick(plot, Key.Key_Escape)
    QTest.mouseRelease(plot.viewport(), LEFT, pos=end)

    screen.hold(start, end)
    await script.sell(500, at=9_995)
    await screen.drawn()
    QTest.mouseRelease(plot.viewport(), LEFT, pos=end)

    assert (screen.dragged, screen.picked) == ([], [])
    assert texts(plot.shown.markers) == ["Buy 500 KRU at 9,995"]


async def test_the_scale_holds_still_under_a_dragged_order(screen, script):
    await script.buy(500, at=9_995, firm="ALPHA")
    plot = await screen.drawn()
    end = screen.at(10_003)

    screen.hold(screen.at(9_995), end)
    await script.trade(10, at=10_200)
    await screen.drawn()
    QTest.mouseRelease(plot.viewport(), LEFT, pos=end)

    assert screen.dragged == [(500, 10_003)]
    assert not plot.prices.arrow(10_200 * CENT)


async def test_the_keyboard_reads_a_candle_and_picks_a_price(screen, script):
    await trade_each_minute(script, 10_000, 10_010)
    plot = await screen.drawn()

    for _ in range(2):
        QTest.keyClick(plot, Key.Key_Left, Qt.KeyboardModifier.ShiftModifier)
        QTest.keyClick(plot, Key.Key_Down)
    QTest.keyClick(plot, Key.Key_Return)

    assert screen.readout()[0].startswith("O 10,000 H 10,000")
    assert screen.picked == [10_008]


async def test_a_key_chooses_each_interval(screen):
    for key, minutes in ("5", 5), ("h", 60), ("D", 24 * 60), ("1", 1):
        QTest.keyClick(screen.plot, key)
        assert (await screen.drawn()).shown.timeline.interval.length == minutes * MINUTE


async def test_the_keyboard_moves_an_order_unless_it_is_abandoned_or_fills(screen, script):
    def type_keys(*keys):
        for key in keys:
            QTest.keyClick(screen.plot, key)

    await script.trade(10, at=10_000)
    await script.buy(500, at=9_999, firm="ALPHA")
    await screen.drawn()

    type_keys(Key.Key_Down, Key.Key_M, Key.Key_Down, Key.Key_Down, Key.Key_Return, Key.Key_Escape)
    assert (screen.dragged, screen.picked) == ([(500, 9_997)], [])

    type_keys(Key.Key_Down, Key.Key_M, Key.Key_Escape, Key.Key_Up, Key.Key_M, Key.Key_Escape)
    type_keys(Key.Key_Down, Key.Key_M, Key.Key_Up)
    await script.sell(500, at=9_999)
    await screen.drawn()
    type_keys(Key.Key_M)
    assert (screen.dragged, screen.picked) == ([(500, 9_997)], [])


async def test_panning_back_fetches_earlier_days_and_there_is_a_way_back(
    screen, script, monkeypatch
):
    monkeypatch.setattr(bar_loader, "PAGE", 4)
    await trade_each_minute(script, *range(10_000, 10_010))
    await script.to("11:00", day=MONDAY + timedelta(days=1))
    await trade_each_minute(script, *range(10_010, 10_014))
    await script.to("09:00", day=MONDAY + timedelta(days=2))
    await script.to("12:00")
    screen.chart.toolbar.interval.buttons["1d"].click()
    assert [volume for *_, volume in candles(await screen.drawn())[-2:]] == [100, 40]
    screen.chart.toolbar.interval.buttons["1m"].click()
    plot = await screen.drawn()
    assert (plot.shown.bars, plot.back.isVisible()) == ([], False)

    for _ in range(10):
        screen.drag(QPoint(50, 100), QPoint(400, 100))
        await settle(screen)

    assert [close for _, _, _, close, _ in candles(plot)] == list(range(10_000, 10_014))
    assert (plot.columns.shown.start, screen.picked) == (-14, [])
    QTest.mouseClick(plot.back, LEFT)
    assert plot.columns.shows_end
    assert not plot.back.isVisible()


async def test_the_view_zooms_around_the_pointer_and_stays_where_it_is_panned(screen, script):
    await script.to("12:00")
    plot = await screen.drawn()
    width = plot.columns.width
    QTest.keyClick(plot, Key.Key_Left)
    under_pointer = plot.prices.mapSceneToView(QPointF(100, 100)).x()

    screen.wheel(2, QPoint(100, 100))
    QTest.keyClick(plot, Key.Key_Plus)
    QTest.keyClick(plot, Key.Key_Minus)
    await script.to("12:30")
    await screen.drawn()

    assert plot.columns.width == pytest.approx(width * 1.02**30)
    assert plot.prices.mapSceneToView(QPointF(100, 100)).x() == pytest.approx(under_pointer)
    QTest.keyClick(plot, Key.Key_End)
    assert plot.columns.shows_end

    fitted = plot.prices.viewRect().height()
    screen.drag(QPoint(520, 50), QPoint(520, 170))
    assert (plot.prices.viewRect().height(), plot.back.text()) == (
        pytest.approx(2 * fitted),
        "Fit price",
    )


async def test_a_drag_pans_after_a_menu_has_taken_the_right_button_s_release(screen, script):
    await script.to("12:00")
    plot = await screen.drawn()
    at, right = QPointF(50, 100), [Qt.MouseButton.RightButton] * 2
    press = QMouseEvent(QEvent.Type.MouseButtonPress, at, at, *right, Qt.KeyboardModifier(0))
    QCoreApplication.sendEvent(plot.viewport(), press)

    screen.drag(QPoint(50, 100), QPoint(400, 100))

    assert not plot.columns.shows_end


async def test_operations_charts_an_index_and_sees_no_orders(open_screen, host, script):
    screen = await open_screen(host.runtime.desks()[1], MarketView)
    await script.buy(500, at=9_995, firm="ALPHA")
    await script.trade(10, at=10_200)
    assert not (await screen.drawn()).shown.orders

    index = screen.view.indices.main
    screen.chart.toolbar.choose_index(index.name)
    plot = await screen.drawn()
    QTest.mouseClick(plot.viewport(), LEFT, pos=QPoint(300, 100))
    assert (plot.shown.bars[-1].close, screen.picked) == (index.value, [])

    screen.view.select_symbol("BVW")
    await script.trade(10, at=100, symbol="BVW")
    assert candles(await screen.drawn()) == [(100, 100, 100, 100, 10)]


async def test_a_class_seat_fetches_only_the_newest_bar_and_none_while_hidden(
    open_screen, join, script
):
    seat = await join("Thandi")
    screen = await open_screen(RemoteTradingDesk(seat.connection))

    async def redraw():
        await seat.sync()
        await screen.drawn()

    await trade_each_minute(script, 10_000, 10_001, 10_002)
    await script.trade(10, at=10_003)
    await redraw()
    screen.fetched.clear()

    await script.buy(100, at=9_000)
    await redraw()
    await script.trade(10, at=10_004)
    await redraw()
    screen.chart.hide()
    await script.trade(10, at=10_005)
    await redraw()
    assert screen.fetched == [1]

    screen.chart.show()
    await settle(screen)
    assert candles(screen.plot)[-1] == (10_003, 10_005, 10_003, 10_005, 30)


async def test_a_drag_on_the_trader_desk_amends_the_order(window, script):
    desk = window.desks.trader
    await script.buy(500, at=9_995, firm="ALPHA")
    plot = await drawn(window, desk.chart)
    start, end = (QPoint(150, round(plot.prices.pixel_y(x * CENT))) for x in (9_995, 10_002))

    QTest.mousePress(plot.viewport(), LEFT, pos=start)
    QTest.mouseMove(plot.viewport(), end)
    QTest.mouseRelease(plot.viewport(), LEFT, pos=end)
    await settle(window)

    assert [line.price / CENT for line in plot.shown.orders] == [10_002]
    assert desk.view.listing.quote.bid.price == 10_002 * CENT
