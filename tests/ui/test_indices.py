"""The indices on the desks, the instructor's shocks, and News about a sector or the market."""

from datetime import date, time
from itertools import pairwise

import pytest

from app.host.host import Host
from engine.model import actions
from engine.model.indices import points_text
from tests.support.chart import drawn
from tests.support.classroom import until
from tests.support.design.screens import repaint
from tests.support.engine import trade_in
from tests.support.screen import cells, click, dialog_of, lay_out, pick_from, settle
from tests.support.venue import market_options, options
from ui.chart.scene import Shape
from ui.kit.theme import theme
from ui.tables.export import clipboard_text

SHARES = """id,symbol,name,segment,previous_close,sector,sub_type,underlying,gearing
1,KRU,Karoo,ZA01,10000,Consumer Discretionary,,,
2,DRK,Drakenstein,ZA01,20000,Consumer Discretionary,,,
3,MBK,Mbeko,ZA01,5000,Financials,,,
4,TSL,Tsala,ZA01,150000,Financials,,,
5,KRUP,Karoo put,ZA04,100,,WR,KRU,-4
"""


@pytest.fixture
async def host(stack, tmp_path):
    (path := tmp_path / "shares.csv").write_text(SHARES)
    new_market = market_options(instruments=path)
    return await stack.enter_async_context(Host(options(tmp_path / "data", new_market)).running())


def shown(line):
    return line.name.text(), line.value.text(), line.change.text()


async def stars(window):
    chart = window.desks.trader.chart
    scene = (await drawn(window, chart)).shown
    return [marker.text for marker in scene.markers if marker.shape is Shape.STAR]


async def test_both_desks_show_the_index_and_a_click_lists_the_sectors(window, host, script):
    lines = window.desks.trader.index, window.desks.operations.board.index
    trade = trade_in(await script.trade(100, 10_200))
    await click(window, lines[0])

    assert {shown(line) for line in lines} == {("All Share", "1,005.00", "+0.50%")}
    assert points_text(host.venue.state.indices.main.value) == "1,005.00"
    table = dialog_of(window).table
    assert cells(table, "Index", "Value", "Change", "Turnover, R", "Up", "Down", "Flat") == [
        ["All Share", "1,005.00", "+0.50%", "10,200.00", "1", "0", "3"],
        ["Consumer Discretionary", "1,010.00", "+1.00%", "10,200.00", "1", "0", "1"],
        ["Financials", "1,000.00", "0.00%", "0.00", "0", "0", "2"],
    ]
    assert not dialog_of(window).breaker.isVisible()

    await script.act(actions.CancelTrades(ids=(trade.id,)))
    await settle(window)
    assert {shown(line) for line in lines} == {("All Share", "1,000.00", "0.00%")}
    assert cells(table, "Value") == [["1,000.00"]] * 3


async def test_the_details_give_the_sector_and_the_underlying(window):
    desk = window.desks.trader
    assert desk.details.facts.rows.get("Sector").value == "Consumer Discretionary"

    desk.view.select_symbol("KRUP")

    fact = desk.details.facts.rows.get("Underlying")
    assert fact[1:] == ("KRU, geared −4×", "It falls about 4% when KRU rises 1%.")


async def test_a_shock_to_a_sector_or_the_market_is_in_the_news_and_on_the_chart(window, script):
    await click(window, window.tabs.buttons["class"])
    panel = window.desks.instructor
    await click(window, panel.shock)
    assert panel.result.text() == "Shock the market, up 5%: done."
    panel.sector.set("Financials")
    window.menus.teach.popup(window.pos())
    await pick_from(window, window.menus.teach, "Shock Financials, up 5%")
    assert panel.result.text() == "Shock Financials, up 5%: done."
    await script.announce("Merger talks", symbols=("DRK", "MBK", "TSL"))
    await script.announce("Your line is down", firm="ALPHA")
    await click(window, window.tabs.buttons["trader"])

    table = window.desks.trader.news.table
    assert cells(table, "About") == [[""], ["DRK +2"], ["Financials"], ["Market"]]
    assert "\tDRK MBK TSL\t" in clipboard_text(table.rows.columns, table.rows.shown())
    assert len(await stars(window)) == 1
    window.desks.trader.view.select_symbol("TSL")
    await settle(window)
    assert len(await stars(window)) == 3


async def test_a_warrants_chart_marks_the_news_of_its_share(window, script):
    await script.announce("Karoo has a bid", symbols=("KRU",))
    await script.announce("Chips are short", symbols=("KRU", "DRK"))
    await script.announce("Mbeko has a loss", symbols=("MBK",))

    window.desks.trader.view.select_symbol("KRUP")
    await settle(window)

    assert len(await stars(window)) == 2


async def test_the_story_begins_with_the_headline_that_its_row_cuts_short(window, script):
    headline = "Two agencies take away the country's investment-grade rating"
    story = window.desks.trader.news.story

    await script.announce(headline, "Foreign funds must sell. Economists had expected no change.")
    await settle(window)

    assert story.toPlainText().startswith(f"{headline}. Foreign funds")
    assert story.verticalScrollBar().maximum() == 0

    await script.announce("A bid is made", "Karoo: A bid is made")
    await settle(window)
    assert story.toPlainText() == "A bid is made."


async def test_the_ticket_suggests_no_price_that_the_quotes_have_left_behind(window, script):
    desk = window.desks.trader
    await script.trade(100, 186, "KRUP")
    await script.buy(100, 156, "KRUP")
    await script.sell(100, 158, "KRUP")
    await settle(window)

    desk.view.select_symbol("KRUP")

    assert desk.ticket.form.price.text() == "158"


async def test_the_market_watch_keeps_its_change_column_in_a_large_move(window, script):
    table = window.desks.trader.market_watch.table
    await script.trade(100, 300, "KRUP")
    await script.buy(1, 149_000, "TSL")
    await script.sell(1, 151_000, "TSL")
    await settle(window)
    window.grab()

    assert ["KRUP", "+200.00%"] in cells(table, "Symbol", "Change")
    titles = [column.title for column in table.rows.columns]
    assert not table.isColumnHidden(titles.index("Change"))


async def test_a_narrow_blotter_keeps_why_in_view_and_the_days_figures_stay_apart(window, script):
    desk = window.desks.trader
    await script.trade(100_000, 10_000)
    window.resize(1_200, 720)
    await lay_out(window)

    assert desk.blotter.orders.horizontalScrollBar().maximum() == 0
    assert desk.chart.minimumSizeHint().width() <= desk.chart.parent().minimumWidth()
    figures = [label.parent() for label in desk.quote.statistics.values() if label.isVisible()]
    gaps = [after.x() - before.geometry().right() for before, after in pairwise(figures)]
    assert 8 <= min(gaps) <= max(gaps) <= min(gaps) + 1


async def test_an_earlier_days_news_names_a_sector_in_full(window, script):
    await script.announce("Shops are busy", symbols=("KRU", "DRK"))
    await script.to("09:05", date(2026, 3, 3))
    await click(window, window.desks.trader.earlier_days)
    dialog = dialog_of(window)
    await click(window, dialog.tabs.buttons["News"])
    table = dialog.pages["News"].table
    await until(lambda: ["Consumer Discretionary"] in cells(table, "About"))
    await repaint(window, dialog)

    about = [column.title for column in table.rows.columns].index("About")
    assert table.columnWidth(about) > theme.width("Consumer Discretionary", bold=True)


async def test_a_market_that_follows_a_file_opens_on_that_instrument(window, host, tmp_path):
    (file := tmp_path / "crash.csv").write_text("Date,Open,High,Low,Close\n2020-03-12,9,9,7,8\n")
    terms = {"instruments": tmp_path / "shares.csv", "crowd": True, "start": time(7)}

    await host.start_new(market_options(follow={"MBK": file}, **terms))
    await settle(window)

    assert [view.symbol for view in window.desks.views] == ["MBK", "MBK"]
