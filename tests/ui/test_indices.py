"""The indices on the desks, the instructor's shocks, and News about a sector or the market."""

import pytest

from app.host.host import Host
from engine.model import actions
from engine.model.indices import points_text
from tests.support.engine import trade_in
from tests.support.screen import cells, click, dialog_of, pick_from, settle
from tests.support.venue import market_options, options
from ui.tables.export import clipboard_text

SHARES = """id,symbol,name,segment,previous_close,sector,sub_type,underlying,gearing
1,KRU,Karoo,ZA01,10000,Technology,,,
2,DRK,Drakenstein,ZA01,20000,Technology,,,
3,MBK,Mbeko,ZA01,5000,Financials,,,
4,TSL,Tsala,ZA01,5000,Financials,,,
5,KRUP,Karoo put,ZA04,100,,WR,KRU,-4
"""


@pytest.fixture
async def host(stack, tmp_path):
    (path := tmp_path / "shares.csv").write_text(SHARES)
    new_market = market_options(instruments=path)
    return await stack.enter_async_context(Host(options(tmp_path / "data", new_market)).running())


def shown(line):
    return line.name.text(), line.value.text(), line.change.text()


def stars(window):
    chart = window.desks.trader.chart
    chart.redraw()
    return [spot.data() for spot in chart._layers._markers.points() if spot.symbol() == "star"]


async def test_both_desks_show_the_index_and_a_click_lists_the_sectors(window, host, script):
    lines = window.desks.trader.index, window.desks.operations.board.index
    trade = trade_in(await script.trade(100, 10_200))
    await click(window, lines[0])

    assert {shown(line) for line in lines} == {("All Share", "1,005.00", "+0.50%")}
    assert points_text(host.venue.state.indices.main.value) == "1,005.00"
    table = dialog_of(window).table
    assert cells(table, "Index", "Value", "Change", "Turnover, R", "Up", "Down", "Flat") == [
        ["All Share", "1,005.00", "+0.50%", "10,200.00", "1", "0", "3"],
        ["Financials", "1,000.00", "0.00%", "0.00", "0", "0", "2"],
        ["Technology", "1,010.00", "+1.00%", "10,200.00", "1", "0", "1"],
    ]
    assert not dialog_of(window).breaker.isVisible()

    await script.act(actions.CancelTrades(ids=(trade.id,)))
    await settle(window)
    assert {shown(line) for line in lines} == {("All Share", "1,000.00", "0.00%")}
    assert cells(table, "Value") == [["1,000.00"]] * 3


async def test_the_details_give_the_sector_and_the_underlying(window):
    desk = window.desks.trader
    assert desk.details.facts.rows.get("Sector").value == "Technology"

    desk.view.select_symbol("KRUP")

    fact = desk.details.facts.rows.get("Underlying")
    assert fact[1:] == ("KRU, geared −4×", "It falls about 4% when KRU rises 1%.")


async def test_a_shock_to_a_sector_or_the_market_is_in_the_news_and_on_the_chart(window, script):
    await click(window, window.tabs.buttons["training"])
    panel = window.desks.training.instructor
    await click(window, panel.shock)
    assert panel.result.text() == "Shock the market all shares up 5%: done."
    panel.sector.set("Financials")
    window.menus.teach.popup(window.pos())
    await pick_from(window, window.menus.teach, "Shock Financials, up 5%")
    await script.announce("Merger talks", symbols=("DRK", "MBK", "TSL"))
    await script.announce("Your line is down", firm="ALPHA")
    await click(window, window.tabs.buttons["trader"])

    table = window.desks.trader.news.table
    assert cells(table, "About") == [[""], ["DRK +2"], ["Financials"], ["Market"]]
    assert "\tDRK MBK TSL\t" in clipboard_text(table.rows.columns, table.rows.shown())
    assert len(stars(window)) == 1
    window.desks.trader.view.select_symbol("TSL")
    await settle(window)
    assert len(stars(window)) == 3
