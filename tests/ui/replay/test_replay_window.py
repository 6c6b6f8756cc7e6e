"""The replay window, used as a controller would on a spoof that is entered by hand."""

from datetime import timedelta

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMessageBox

from app.host.host import Host
from engine.model import actions
from engine.model.orders import OrderType, Side
from engine.model.requests import CancelOrder
from engine.model.times import SECOND, clock_text
from gateways.api.alerts import Alert, AlertKind
from gateways.api.classroom import SeatRole, SetRole
from gateways.api.why import Question, Subject
from tests.support.engine import MONDAY, cents, order_in, trade_in
from tests.support.screen import (
    caught_up,
    cells,
    click,
    click_cell,
    dialog_of,
    lay_out,
    press,
    settle,
)
from tests.support.venue import Script, market_options, options
from ui.kit.pdf import PAPER_THEME, PdfReport
from ui.kit.theme import theme
from ui.replay.details import LinkTable
from ui.replay.episode import read_episode
from ui.replay.heat import Grid, resting_sizes
from ui.replay.picture import paint_picture
from ui.replay.read_ahead import ReadAhead
from ui.replay.target import Target, alert_target
from ui.replay.why import ask_why_with_cascade
from ui.replay.window import ReplayWindow, open_replay

Key, Modifier = Qt.Key, Qt.KeyboardModifier


@pytest.fixture
async def spoof(script):
    """BRAVO bids 9,000 for eight seconds above a far larger bid, and sells meanwhile."""
    await script.buy(40_000, 9_980)
    for price in 9_990, 9_991, 9_998:
        await script.buy(100, price)
    await script.sell(100, 10_010)
    await script.to("09:06:00")
    bid = order_in(await script.buy(9_000, 9_995, firm="BRAVO"))
    await script.to("09:06:03")
    await script.sell(200, 10_000, firm="BRAVO")
    await script.to("09:06:05")
    trade = trade_in(await script.buy(200, 10_000, firm="ALPHA"))
    await script.to("09:06:08")
    await script.ask(CancelOrder, "BRAVO", order_id=bid.id, side=Side.BUY)
    await script.to("09:10:00")
    ended = bid.entered_at + 8 * SECOND
    links = {"since": bid.entered_at, "orders": (bid.id,), "trades": (trade.id,)}
    return Alert(1, ended, AlertKind.LAYERING, "A spoof", "KRU", firm="BRAVO", **links)


async def replay_of(window, target):
    desk = window.desks.operations
    open_replay(desk, desk.view, target)
    await settle(window)
    if replay := shown_replay(window):
        replay.resize(1_260, 670)
    await lay_out(window)
    return replay


def shown_replay(window):
    return next((x for x in window.findChildren(ReplayWindow) if x.isVisible()), None)


def point_at(replay, at, price):
    return QPoint(round(replay.picture.x_of(at)), round(replay.picture.pane.pixel_y(cents(price))))


def colour_at(replay, at, price):
    return replay.picture.grab().toImage().pixelColor(point_at(replay, at, price))


def details(replay):
    return [text for [text] in cells(replay.details.table, "What")]


async def test_an_alert_opens_on_its_spoof_and_the_keys_step_through_it(window, host, spoof):
    before = host.venue.clock.now, await window.desks.operations.view.desk.depth("KRU")
    replay = await replay_of(window, alert_target(spoof))
    clock = replay.transport.time

    async def key(key, modifier=Modifier.NoModifier):
        await press(window, key, modifier, within=replay)
        return clock.text()

    assert "not live" in replay.windowTitle()
    assert (clock.text(), replay.banner.firm.currentText()) == ("09:06:00.000", "BRAVO")
    assert cells(replay.book.bids, "Firm", "Size", "Bid")[:2] == [
        ["CEDAR", "100", "9,998"],
        ["◆ BRAVO", "9,000", "9,995"],
    ]
    assert colour_at(replay, spoof.since + 4 * SECOND, 9_995).hue() == pytest.approx(
        theme.colour("vwap").hue(), abs=5
    )
    assert "9,000 bid, cancelled after 8.0 s" in [x.text for x in replay.picture.labels.labels]

    assert await key(Key.Key_Right) == "09:06:03.000"
    assert cells(replay.book.offers, "Firm", "Offer")[0] == ["● BRAVO", "10,000"]
    assert await key(Key.Key_Right) == "09:06:05.000"
    assert cells(replay.tape.table, " ", "Buyer", "Seller") == [["▲", "ALPHA", "● BRAVO"]]
    assert await key(Key.Key_Right, Modifier.ShiftModifier) == "09:06:08.000"
    assert cells(replay.book.bids, "Firm") == [["CEDAR"]] * 4
    await key(Key.Key_Right)
    assert replay.transport.line.text() == "KRU has no later event on this day."
    assert await key(Key.Key_Left) == "09:06:05.000"

    await key(Key.Key_G, Modifier.ControlModifier)
    QTest.keyClicks(clock, "9:66\r")
    assert replay.transport.line.text().startswith("Type a time such as")
    clock.selectAll()
    QTest.keyClicks(clock, "9:06:01.5\r")
    await settle(window)
    assert (clock.text(), cells(replay.tape.table, "Buyer")) == ("09:06:01.500", [])

    for _ in range(2):
        QTest.keyClick(replay.picture, Key.Key_Down)
    assert replay.readout.text().endswith("9,000 bid at 9,995  ·  BRAVO 9,000")
    QTest.keyClick(replay.picture, Key.Key_Return)
    await settle(window)
    assert details(replay) == [
        "Entered: buy 9,000 KRU at 9,995.",
        "Cancelled after 8.0 s, with 9,000 unfilled.",
    ]

    await key(Key.Key_F9)
    assert replay.transport.line.text().startswith("Nothing was done")
    assert host.venue.state.listings["KRU"].session == "continuous"

    await key(Key.Key_BracketRight)
    await key(Key.Key_Space)
    assert (replay.transport.play.text(), replay.player.speed) == ("Stop", 10)
    replay.player.advance(60_000)
    assert (replay.transport.play.text(), clock.text()) == ("Play", "09:10:00.000")
    assert before == (host.venue.clock.now, await window.desks.operations.view.desk.depth("KRU"))


@pytest.mark.full_size
async def test_a_trade_leads_to_its_orders_and_a_cascade_to_its_start(window, script):
    await script.sell(100, 10_010)
    await script.sell(100, 10_020)
    await script.buy(100, firm="BRAVO", type=OrderType.STOP, stop_price=cents(10_010))
    await script.to("09:06:00")
    happened = await script.buy(100, 10_010, firm="ALPHA")
    first, last = order_in(happened), trade_in(happened[::-1])

    replay = await replay_of(window, Target(trade=last.id))
    assert replay.details.title.text() == "BRAVO bought 100 at 10,020 from CEDAR"
    assert [text.split(":")[0] for text in details(replay)] == [
        "Aggressor  ·  BRAVO",
        "Resting  ·  CEDAR",
    ]
    await click(window, replay.details.why)
    await click_cell(window, replay.details.table, len(details(replay)) - 1, " ")
    assert replay.details.title.text() == "ALPHA: buy 100 KRU at 10,010"
    assert replay.player.episode.highlight.orders == {first.id}
    await click(window, replay.details.back)
    assert replay.details.title.text() == "Why?"

    replay.close()
    desk = window.desks.operations
    ask_why_with_cascade(desk, desk.view, Question(Subject.TRADE, last.id))
    await settle(window)
    links = dialog_of(window).findChild(LinkTable)
    await click_cell(window, links, links.rows.rowCount() - 1, " ")
    assert shown_replay(window).banner.firm.currentText() == "ALPHA"


@pytest.mark.full_size
@pytest.mark.parametrize("name", ["dark", "light"])
async def test_a_spoof_outshines_a_larger_quote_with_no_firm_highlighted(window, spoof, name):
    window.restyle(name, theme.size)
    try:
        replay = await replay_of(window, Target("KRU"))
        replay.picture.stretch_prices(2)
        panel = np.array(theme.colour("panel").getRgb())
        spoofed, quoted = (
            np.abs(colour_at(replay, spoof.since + 2 * SECOND, price).getRgb() - panel).sum()
            for price in (9_995, 9_980)
        )
        assert spoofed > 1.3 * quoted > 0
    finally:
        window.restyle("dark", theme.size)


async def test_a_cell_holds_the_most_that_rested_in_it_at_once(host, script, spoof):
    await script.buy(500, 9_995)
    await script.to("09:11:00")
    rests = (await read_episode(host.venue.past, Target("KRU"))).recording.rests
    start = spoof.since - 300 * SECOND
    grid = Grid((start, start + 1_200 * SECOND), 2, cents(9_980), cents(15), 2)

    sizes = resting_sizes(rests, rests.sign > 0, grid)

    assert sizes.tolist() == [[40_200, 40_200], [9_100, 600]]


@pytest.mark.full_size
async def test_the_mouse_picks_zooms_and_scrubs(window, script, spoof):
    await script.act(actions.CancelTrades(ids=spoof.trades))
    replay = await replay_of(window, alert_target(spoof))
    port = replay.picture.viewport()

    at = point_at(replay, spoof.since + 5 * SECOND, 10_000)
    QTest.mouseMove(port, at)
    QTest.mouseClick(port, Qt.MouseButton.LeftButton, pos=at)
    await settle(window)
    assert replay.details.title.text() == "ALPHA bought 200 at 10,000 from BRAVO (later cancelled)"
    assert cells(replay.tape.table, "Time", " ") == [["09:06:05", "×"]]

    framed = replay.player.episode.period
    await press(window, Key.Key_Plus, within=replay)
    assert np.ptp(replay.player.episode.period) < np.ptp(framed)
    await press(window, Key.Key_0, Modifier.ControlModifier, within=replay)
    assert replay.player.episode.period == framed

    scrubber = replay.scrubber
    QTest.mouseClick(scrubber, Qt.MouseButton.LeftButton, pos=QPoint(scrubber.width() - 1, 20))
    assert replay.transport.time.text() == "09:10:00.000"
    await press(window, Key.Key_F6, within=replay)
    assert [bar.close for bar in replay.candles.plot.shown.bars] == [cents(10_000)]


@pytest.mark.full_size
async def test_a_replay_catches_up_crosses_days_and_closes_at_a_rewind(window, host, script, spoof):
    replay = await replay_of(window, Target("KRU"))
    await script.to("09:12:00")
    await script.buy(700, 9_999)
    await press(window, Key.Key_Right, within=replay)
    assert cells(replay.book.bids, "Size")[0] == ["700"]

    await script.to("09:30:00", MONDAY + timedelta(1))
    assert await replay_of(window, Target("KRU")) is replay
    assert (replay.banner.day.count(), cells(replay.book.bids, "Size")) == (2, [])
    await replay_of(window, Target(order=spoof.orders[0]))
    assert replay.banner.day.currentText() == "Mon 2 Mar 2026"
    assert cells(replay.book.bids, "Size")[1] == ["9,000"]

    await host.rewind(host.venue.clock.now - 600 * SECOND)
    await settle(window)
    assert shown_replay(window) is None


@pytest.mark.full_size
async def test_what_is_not_kept_gets_one_line(window):
    assert await replay_of(window, Target(order=999)) is None
    box = window.findChild(QMessageBox)
    assert box.text() == "O000000000G7 is not in the days that are kept for replay."
    box.close()
    replay = await replay_of(window, Target("KRU"))
    replay.investigator.show(Target("KRU", 1))
    await settle(window)
    assert replay.transport.line.text() == "Replay is kept from Mon 2 Mar 2026 onwards."


@pytest.mark.full_size
async def test_a_class_s_operations_seat_replays(join_class, host, spoof):
    window = await join_class("Ann")
    await host.instructor_service.change(SetRole("Ann", SeatRole.OPERATIONS))
    await caught_up(window)

    replay = await replay_of(window, Target(order=spoof.orders[0]))

    assert cells(replay.book.bids, "Firm", "Size")[1] == ["◆ BRAVO", "9,000"]
    assert len(details(replay)) == 2
    assert window.desks.operations.view.author == "Ann"


@pytest.mark.full_size
async def test_the_picture_goes_on_paper(window, host, spoof):
    view = window.desks.operations.view
    episode = await read_episode(host.venue.past, alert_target(spoof))
    pdf, blank = PdfReport("Picture"), PdfReport("Picture")
    listing = view.listings["KRU"]
    pdf.drawing(300, lambda *to: paint_picture(*to, episode, listing, view.units, PAPER_THEME))
    blank.drawing(300, lambda *_: None)

    assert pdf.to_bytes().count(b"/Subtype /Image") > blank.to_bytes().count(b"/Subtype /Image")


@pytest.mark.full_size
class TestIdx:
    @pytest.fixture
    async def host(self, stack, tmp_path):
        new_market = market_options(market="idx", instruments=None)
        return await stack.enter_async_context(Host(options(tmp_path, new_market)).running())

    async def test_sizes_are_in_lots(self, window, host):
        close = window.desks.operations.view.listings["BKRJ"].statistics.previous_close
        bid = order_in(await Script(host, "BKRJ").buy(1_200, close // 1_000))

        replay = await replay_of(window, Target(order=bid.id))

        assert cells(replay.book.bids, "Lots") == [["12"]]
        assert replay.transport.time.text() == clock_text(bid.entered_at, "milliseconds")
        assert "12 lots BKRJ" in replay.details.title.text()


@pytest.mark.full_size
async def test_a_trade_is_replayed_as_it_was_made_whatever_became_of_it(window, script):
    await script.trade(10, at=10_100)
    await script.trade(5, at=10_200)
    await script.to("09:06:00")
    await script.act(actions.CorrectTrade(trade_id=1, price=cents(10_050)))
    await script.act(actions.CancelTrades(ids=(2,)))

    replay = await replay_of(window, Target(trade=1))

    assert replay.details.sheet.title.count("10 at 10,100") == 1
    assert replay.details.sheet.note.endswith("later corrected to 10 at 10,050")
    await replay_of(window, Target(trade=2))
    await press(window, Key.Key_F6, within=replay)
    [bar] = replay.candles.plot.shown.bars
    assert (bar.low, bar.high) == (cents(10_100), cents(10_200))


@pytest.mark.full_size
async def test_a_key_does_not_drop_a_change_of_instrument(window, spoof):
    replay = await replay_of(window, Target("KRU"))

    replay.investigator.show(Target("BVW"))
    replay.investigator.step(1)
    await settle(window)

    assert replay.player.episode.recording.symbol == "BVW"


@pytest.mark.full_size
async def test_an_alert_about_the_whole_market_opens_at_its_last_order(window, spoof):
    alert = Alert(2, spoof.at, AlertKind.RUNAWAY, "Many", "", firm="BRAVO", orders=spoof.orders)
    window.desks.operations.view.select_symbol("BVW")

    episode = (await replay_of(window, alert_target(alert))).player.episode

    assert (episode.recording.symbol, episode.highlight.firm) == ("KRU", "BRAVO")


@pytest.mark.full_size
async def test_selecting_a_trade_reads_its_day_for_the_replay_that_follows(window, script):
    await script.trade(100, at=10_000)
    await click(window, window.tabs.buttons["operations"])
    desk = window.desks.operations
    desk.tabs.select_panel(desk.trades)
    desk.trades.run_search("KRU")
    await settle(window)
    desk.trades.table.selectRow(0)
    await settle(window)
    ahead = ReadAhead.of(desk.view).recording
    assert (ahead.symbol, len(ahead.trades)) == ("KRU", 1)

    later = trade_in(await script.trade(200, at=10_001))
    open_replay(desk, desk.view, Target(trade=later.id))
    await settle(window)

    assert window.findChild(ReplayWindow).player.episode.recording is ahead
    assert len(ahead.trades) == 2
