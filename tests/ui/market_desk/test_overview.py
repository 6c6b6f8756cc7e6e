"""The Market desk's index, lists and ticker."""

import asyncio
from datetime import date, time
from decimal import Decimal
from math import isnan

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from app.host.host import Host
from app.setup.profiles import read_profile
from engine.model import actions
from engine.model.prices import CENT
from gateways.api.classroom import SeatRole, SetRole
from tests.support.classroom import until
from tests.support.design import design_faults
from tests.support.design.screens import SCREENS, repaint, show_on
from tests.support.engine import trade_in
from tests.support.market_breaker import HEADLINE, crash, idx_with_breaker
from tests.support.processes import control
from tests.support.screen import Repaints, caught_up, lay_out, press, settle
from tests.support.venue import market_options, options
from ui.market_desk.figures import short_money
from ui.market_desk.index_chart import _on_one_side

HEADINGS = "id,symbol,name,segment,previous_close,sub_type\n"
SHARES = "1,KRU,Karoo,ZA01,10000,\n2,DRK,Drak,ZA01,20000,\n3,MBK,Mbeko,ZA01,5000,\n"
FUND = "4,ETF,Fund,ZA01,1000,ETF\n"


def listed(tmp_path, rows, **changes):
    (path := tmp_path / "list.csv").write_text(HEADINGS + rows)
    return market_options(instruments=path, **changes)


@pytest.fixture
async def host(stack, tmp_path):
    new_market = listed(tmp_path, SHARES + FUND)
    return await stack.enter_async_context(Host(options(tmp_path / "data", new_market)).running())


async def overview_of(window):
    """Show the Market desk with the market as it is now."""
    window.show_desk("market")
    await lay_out(window)
    overview = window.desks.market.overview
    overview.refresh()
    await settle(window)
    return overview


def texts(card):
    return [text for _, text in card.painted_texts()]


def rows(card):
    return [[x.heading, *(cell.text for cell in x.figures)] for x in card.ranking.rows]


def click_link(card, number):
    QTest.mouseClick(card, Qt.MouseButton.LeftButton, pos=card.links[number].rect.center())


async def assert_equals_the_api(window, host):
    overview = await overview_of(window)
    api = await asyncio.to_thread(control, host.endpoints(), "market")
    value, rands = Decimal(api["indices"][0]["value"]), Decimal(api["turnover"]) / 100
    breadth = f"{api['advancers']} up", f"{api['unchanged']} flat", f"{api['decliners']} down"

    assert f"{value:,.2f}" in texts(overview.headline)
    assert texts(overview.activity) == ["TURNOVER", f"R {rands:,.0f}", "BREADTH", *breadth]
    assert overview.activity.tip_at(QPoint()).endswith(f"Turnover R {rands:,.2f}")
    assert overview.chart.shown.points[-1][1] == value * CENT
    return overview


async def test_the_index_turnover_and_breadth_equal_the_control_apis(window, host, script):
    assert "market" not in window.desks.pages.built
    mistake = trade_in(await script.trade(100, 10_200))
    await script.trade(30, 19_900, "DRK")
    await script.trade(900, 1_020, "ETF")
    await script.to("09:07")

    overview = await assert_equals_the_api(window, host)
    assert texts(overview.headline)[2:4] == ["1,005.00", "▲ +0.50%"]
    assert rows(overview.risers) == [["KRU", "10,200", "+2.00%"]]
    assert rows(overview.fallers) == [["DRK", "19,900", "−0.50%"]]
    assert [row[:2] for row in rows(overview.most_traded)] == [
        ["KRU", "R 10,200"],
        ["ETF", "R 9,180"],
        ["DRK", "R 5,970"],
    ]

    await script.act(actions.CancelTrades(ids=(mistake.id,)))

    await assert_equals_the_api(window, host)
    assert texts(overview.headline)[2:4] == ["998.33", "▼ −0.17%"]
    assert texts(overview.risers) == ["RISERS", "Nothing is up today."]
    assert max(value for _, value in overview.chart.shown.points) == 1_000 * CENT


async def test_a_call_counts_down_and_a_click_or_enter_goes_to_the_instrument(window, script):
    await script.trade(10, 20_800, "DRK")
    await script.trade(10, 5_050, "MBK")
    await script.announce("Karoo has a bid", symbols=("KRU",))
    await script.announce("Your line is down", firm="ALPHA")
    await script.to("09:06")
    overview = await overview_of(window)

    assert rows(overview.auctions)[0] == ["DRK", "20,800", "+4.00%", "04:00"]
    assert {"1 in a call", "Volatility auction"} <= set(texts(overview.auctions))
    assert texts(overview.ticker) == ["NEWS", "09:05", "KRU", "Karoo has a bid"]

    click_link(overview.auctions, 0)
    assert (window.desks.current_name, window.desks.trader.view.symbol) == ("trader", "DRK")

    await overview_of(window)
    overview.risers.setFocus()
    await press(window, Qt.Key.Key_Down, within=overview.risers)
    await press(window, Qt.Key.Key_Return, within=overview.risers)
    assert (window.desks.current_name, window.desks.trader.view.symbol) == ("trader", "MBK")


@pytest.mark.full_size
async def test_the_second_click_of_a_double_click_cannot_reach_the_ticket(window, script):
    await script.trade(10, 10_100)
    send = window.desks.trader.ticket.send

    def is_under_the_mouse():
        return window.childAt(send.mapTo(window, send.rect().center())) is send

    click_link((await overview_of(window)).risers, 0)

    assert send.isVisible()
    assert not is_under_the_mouse()
    assert window.focusWidget() is window.desks.trader.market_watch.table
    await until(is_under_the_mouse)


@pytest.mark.full_size
async def test_only_what_changed_is_repainted_and_no_row_moves_under_the_pointer(window, script):
    await script.trade(10, 10_100)
    await script.trade(10, 5_025, "MBK")
    risers = (await overview_of(window)).risers
    await lay_out(window)
    paints = Repaints(risers)

    await script.trade(10, 10_110)
    await overview_of(window)
    await lay_out(window)
    assert not paints.region.isEmpty()
    assert risers.links[0].rect.contains(paints.region.boundingRect())

    QTest.mouseMove(risers, risers.links[1].rect.center())
    await script.trade(10, 5_100, "MBK")
    await overview_of(window)
    assert rows(risers) == [["KRU", "10,110", "+1.10%"], ["MBK", "5,100", "+2.00%"]]


@pytest.mark.full_size
async def test_the_ticker_brings_in_earlier_news_from_the_keyboard(window, script):
    for symbol in "MBK", "DRK", "KRU":
        await script.announce(f"<b>{symbol}</b> {'has much to say ' * 5}", symbols=(symbol,))
    ticker = (await overview_of(window)).ticker
    assert "MBK" not in texts(ticker)

    ticker.setFocus()
    for key in *[Qt.Key.Key_Right] * 3, Qt.Key.Key_Return:
        await press(window, key, within=ticker)

    assert window.desks.trader.view.symbol == "MBK"


@pytest.mark.full_size
async def test_it_follows_a_rewind_the_close_and_the_next_morning(window, host, script):
    await script.trade(100, 10_100)
    await host.bookmark("Here")
    await script.trade(100, 10_200)
    await overview_of(window)

    await host.rewind("Here")
    overview = await assert_equals_the_api(window, host)
    assert rows(overview.risers) == [["KRU", "10,100", "+1.00%"]]

    await script.to("17:30")
    await assert_equals_the_api(window, host)
    assert "Closing price" in texts(overview.auctions)
    assert rows(overview.auctions)[0] == ["KRU", "10,100", "+1.00%", "ended"]

    await script.to("07:30", date(2026, 3, 3))
    await assert_equals_the_api(window, host)
    assert texts(overview.headline)[1:4] == ["Prev. close 1,003.33", "1,003.33", "0.00%"]
    assert overview.chart.shown.note == "The last 60 trading days"
    assert ["KRU", "10,100"] in rows(overview.risers)
    assert rows(overview.auctions)[0] == ["08:30", "in 1:00:00"]

    await script.to("08:40")
    await script.trade(100, 10_201)
    await script.to("09:05")
    await assert_equals_the_api(window, host)
    assert rows(overview.auctions)[-1] == ["KRU", "10,201", "+1.00%", "ended"]
    assert overview.chart.shown.points[0][1] == 1_003_330


@pytest.mark.full_size
async def test_an_opening_call_of_900_shows_the_indicative_index(window, host, script, tmp_path):
    others = "".join(f"{n},S{n},Company {n},ZA01,1000,\n" for n in range(4, 901))
    await host.start_new(listed(tmp_path, SHARES + others, start=time(8, 40)))
    await script.trade(100, 10_900)

    overview = await overview_of(window)

    assert texts(overview.headline)[1] == "Indicative 1,000.10  +0.01%"
    assert texts(overview.headline)[4:] == ["Opening auction", "uncrosses in 20:00"]
    assert texts(overview.auctions)[1] == "900 in a call"
    assert rows(overview.auctions)[0] == ["KRU", "10,900", "+9.00%", "20:00"]
    assert rows(overview.most_traded) == [["KRU", "R 10,900", "+9.00%"]]


@pytest.mark.full_size
async def test_a_market_with_no_index_has_the_totals_of_its_funds(window, host, script, tmp_path):
    await host.start_new(listed(tmp_path, FUND))
    await script.trade(100, 1_010, "ETF")

    overview = await overview_of(window)

    assert texts(overview.headline)[0] == "NO INDEX"
    assert texts(overview.activity)[1:] == ["R 1,010", "BREADTH", "1 up", "0 flat", "0 down"]
    assert rows(overview.risers) == [["ETF", "1,010", "+1.00%"]]


@pytest.mark.full_size
async def test_a_market_wide_halt_shows_its_levels_and_fits(window, host, script, tmp_path):
    await host.start_new(idx_with_breaker(tmp_path).market_options)
    await crash(script)

    overview = await overview_of(window)

    assert texts(overview.headline)[4:] == ["Market-wide halt", "ends in 30:00"]
    assert texts(overview.activity)[-6:] == ["−8%", "919.99", "−15%", "849.99", "−20%", "799.99"]
    assert 919_990 in [level.price for level in overview.chart.shown.levels]
    assert "Breaker at −8.00%" in [level.name for level in overview.chart.shown.levels]
    assert texts(overview.ticker)[-1] == f"FLASH {HEADLINE}"
    await show_on(window, SCREENS["720-large"])
    assert design_faults(overview) == []

    await show_on(window, SCREENS["1080"])
    height = overview.ticker.height()
    overview.set_zoom(1.7)
    await repaint(window)
    assert overview.ticker.height() == round(height * 1.7)
    assert design_faults(overview) == []


@pytest.mark.full_size
async def test_an_operations_seat_sees_no_private_news(join_class, host, script):
    window = await join_class("Ann")
    await host.instructor_service.change(SetRole("Ann", SeatRole.OPERATIONS))
    await script.announce("Mbeko has a loss", symbols=("MBK",))
    await script.announce("Your line is down", firm="ALPHA")
    await caught_up(window)

    ticker = (await overview_of(window)).ticker

    assert len(window.desks.operations.view.news) == 2
    assert texts(ticker) == ["NEWS", "09:05", "MBK", "Mbeko has a loss"]
    click_link(ticker, 0)
    assert (window.desks.current_name, window.desks.views[0].symbol) == ("operations", "MBK")


@pytest.mark.parametrize(
    ("rands", "text"),
    [
        (0, "R 0"),
        (999_999, "R 999,999"),
        (1_235_000, "R 1.24m"),
        (999_999_999, "R 1.00bn"),
        (4 * 10**15, "R 4,000.00tn"),
    ],
)
def test_money_is_short(rands, text):
    assert short_money(rands * 100 * CENT, read_profile("jse")) == text


def test_the_line_changes_colour_where_it_crosses_the_previous_close():
    line = [(0, 10), (1, 14), (2, 6), (3, 14)]

    above, below = (_on_one_side(line, 10, sign) for sign in (1, -1))

    assert above[:3] + above[4:] == [(0, 10), (1, 14), (1.5, 10), (2.5, 10), (3, 14)]
    assert isnan(above[3][0])
    assert below == [(1.5, 10), (2, 6), (2.5, 10)]
