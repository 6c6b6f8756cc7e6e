"""The board's groups, how an emergency shows, and the desk's layout."""

import pytest
from PySide6.QtCore import QByteArray, QSize, Qt
from PySide6.QtTest import QTest

from tests.support.screen import click, lay_out, press, settle
from tests.support.venue import market_options
from ui.kit.theme import theme
from ui.market.words import NOTHING
from ui.operations.attention import Level, attention
from ui.operations.tile_layout import Grouping
from ui.operations.tile_layout import lay_out as lay_out_tiles
from ui.operations.tile_painting import TileLine, fitted_heading, fitted_prices, tile_lines

LAYOUT_WITHOUT_A_CHART = QByteArray.fromBase64(
    b"AAAA/wAAAAD9AAAAAgAAAAEAAAFeAAACaPwCAAAAAvsAAAAOAEMAbwBuAHQAcgBvAGwBAAAAAAAAAQIAAABSAP//"
    b"//sAAAAMAEEAbABlAHIAdABzAQAAAQcAAAFhAAAAZwD///8AAAADAAADjwAAAR38AQAAAAH7AAAADgBEAGUAdABh"
    b"AGkAbABzAQAAAAUAAAOPAAAC5QD///8AAAOPAAABRgAAAAEAAAACAAAAAQAAAAL8AAAAAA=="
)


def tile_of(view, symbol):
    listing = view.listings[symbol]
    graded = attention(listing, view.profile)
    lines = tile_lines(listing, graded, view.clock.now)
    return graded.level, [text for line in lines for text, _ in line if text]


async def test_an_emergency_has_an_arrow_and_a_button_and_a_call_has_both_prices(
    window, operations, script
):
    await script.trade(10, at=124, symbol="BVW")
    await script.trade(10, at=10_100)
    await script.trade(10, at=10_450)
    await script.buy(10, at=10_450)
    await lay_out(window)
    view, strip = operations.view, operations.board.attention

    assert tile_of(view, "BVW") == (Level.EMERGENCY, ["BVW", "▲24.0%", "124", "Trading"])
    assert tile_of(view, "KRU") == (
        Level.NOTABLE,
        ["KRU", "+4.50%", "10,100", "→ 10,450", "Volatility", "05:00"],
    )
    assert tile_of(view, "ETO")[0] is Level.CALM
    assert operations.control.prices.text() == "Last 10,100   Indicative 10,450   +4.50%"
    assert [chip.text() for chip in strip.chips if chip.isVisible()] == [
        "BVW ▲ +24.00%",
        "KRU Volatility",
    ]
    await click(window, operations.control.scope.buttons["market"])
    await press(window, Qt.Key.Key_F7)
    assert operations.control.halt.text() == "Halt BVW"


@pytest.mark.parametrize("name", ["dark", "light"])
def test_re_opening_is_far_from_the_colour_of_a_halt(name):
    hues = [theme.colour(tone, name=name).hue() for tone in ("reopening_auction", "halt")]

    assert 90 < abs(hues[0] - hues[1]) < 270


@pytest.mark.parametrize("sizes", [(1, 1, 1), (12, 10, 7, 4, 1), (600, 299, 1)])
def test_tiles_and_headings_never_overlap_or_pass_the_edge(qapp, sizes):
    numbers = iter(range(sum(sizes)))
    groups = {str(n): [next(numbers) for _ in range(size)] for n, size in enumerate(sizes)}

    layout = lay_out_tiles(groups, QSize(600, 220))

    places = [*layout.tiles.values(), *(place for place, _ in layout.headings)]
    places.sort(key=lambda place: (place.top(), place.left()))
    assert len(layout.tiles) == sum(sizes)
    assert all(x.right() < 600 and x.bottom() < layout.height for x in places)
    assert not any(x.intersects(y) for n, x in enumerate(places) for y in places[n + 1 : n + 14])


@pytest.mark.full_size
async def test_the_tiles_are_grouped_and_the_arrow_keys_follow_what_is_shown(window, host):
    await host.start_new(market_options(instruments=None))
    window.show_desk("operations")
    await lay_out(window)
    board, view = window.desks.operations.board, window.desks.operations.view
    assert board.tiles.places.headings[0][1] == "ZA01  Top companies"

    board.grouping.set(Grouping.SECTOR)
    titles = [title for _, title in board.tiles.places.headings]
    QTest.keyClick(board.tiles, Qt.Key.Key_Home)
    first = view.listing
    QTest.keyClick(board.tiles, Qt.Key.Key_Right)
    second = view.listing
    QTest.keyClick(board.tiles, Qt.Key.Key_End)
    await settle(window)

    assert (titles[0], titles[-1]) == ("Basic Materials", "No sector")
    assert first is not second
    assert (first.instrument.sector, second.instrument.sector) == ("B", "B")
    assert not view.listing.instrument.sector
    assert (
        board.tiles.viewport().rect().contains(board.tiles.visualRect(board.tiles.currentIndex()))
    )


@pytest.mark.full_size
async def test_a_layout_that_was_stored_without_the_chart_opens_with_it(window, operations):
    window.resize(1264, 632)
    await lay_out(window)

    operations.restore_layout(LAYOUT_WITHOUT_A_CHART, operations.size())
    await lay_out(window)

    control, alerts, details, chart = (dock.geometry() for dock in operations.docked())
    assert (alerts.left(), alerts.top() > control.bottom()) == (control.left(), True)
    assert chart.right() < operations.board.x() < control.left()
    assert (details.left(), details.top() > chart.bottom()) == (chart.left(), True)
    assert window.size() == QSize(1264, 632)


def test_a_tile_never_cuts_a_price_or_a_symbol_short(qapp):
    line = TileLine(("151,620", "muted"), ("→ 151,972", "accent"))

    assert fitted_prices(line, 300) == line
    assert [text for text, _ in fitted_prices(line, 80)] == ["", "→ 151,972"]
    heading = TileLine(("BKRJ-W", "text"), ("▲34.4%", "up"))
    assert [text for text, _ in fitted_heading(heading, 80)] == ["BKRJ-W", "▲"]


@pytest.mark.parametrize("count", [2, 5, 15])
@pytest.mark.parametrize("room", [QSize(400, 250), QSize(660, 420)])
def test_a_few_tiles_fill_most_of_the_board(qapp, count, room):
    layout = lay_out_tiles({"Group": list(range(count))}, room)

    covered = sum(tile.width() * tile.height() for tile in layout.tiles.values())
    assert layout.height <= room.height()
    assert covered >= 0.4 * room.width() * room.height()


async def test_control_lists_the_figures_that_a_move_is_judged_by(window, operations, script):
    await script.trade(10, at=10_020)
    await script.trade(10, at=10_100)
    await script.buy(300, at=10_050)
    await settle(window)

    assert [fact[:2] for fact in operations.control.facts.facts[:8]] == [
        ("Dynamic breaker", "3% from 10,100"),
        ("Static breaker", "10% from 10,020"),
        ("Previous close", "10,000"),
        ("Open", "10,020"),
        ("Bid", "10,050 × 300"),
        ("Offer", NOTHING),
        ("Volume", "20"),
        ("Range", "10,020 to 10,100"),
    ]


def test_groups_run_on_only_where_that_saves_scrolling(qapp):
    groups = {"A": [0, 1, 2], "B": [3, 4, 5], "C": [6, 7]}

    def lines(height):
        return len(
            {tile.top() for tile in lay_out_tiles(groups, QSize(400, height)).tiles.values()}
        )

    assert (lines(200), lines(140), lines(100)) == (3, 2, 3)
