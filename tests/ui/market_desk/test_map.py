from itertools import combinations

import pytest
from PySide6.QtCore import QEvent, QRect, Qt
from PySide6.QtGui import QRegion
from PySide6.QtTest import QTest

from engine.model.actions import HaltTrading
from engine.model.sessions import Scope
from tests.support.screen import Repaints
from tests.support.stage import host_of, next_frame, open_stage, trip
from tests.support.venue import Script
from ui.market_desk.map_states import MAX_FLAGS, free_place
from ui.market_desk.map_tiles import look_of, shade_of

SECTORS = ",sector,shares"
SMALL_LIST = ["BIG,Mines,6000", "MID,Mines,3000", "BANK,Financials,4000", "LONE,,2000"]
LONG_LIST = [f"S{n},Sector {n % 11},{10**9 // (n + 1)}" for n in range(900)]


def texts(tiles, symbol):
    return [text for text, _ in tiles.looks[symbol].lines]


def area(tile):
    return tile.width() * tile.height()


async def test_tiles_are_sized_and_grouped_and_only_a_changed_one_repaints(qapp, stack, tmp_path):
    host = await host_of(stack, tmp_path, SMALL_LIST, SECTORS)
    stage, view = await open_stage(stack, host)
    tiles = stage.map.tiles
    places, headings = dict(tiles.places.tiles), tiles.places.headings
    assert list(headings) == ["Mines", "Financials", "Other shares"]
    assert area(places["BIG"]) / area(places["MID"]) == pytest.approx(2, 0.02)
    assert places["BIG"].united(places["MID"]).width() == headings["Mines"].width()

    tiles.repaint()
    qapp.sendPostedEvents(None, QEvent.Type.UpdateRequest)
    repaints = Repaints(tiles)
    await Script(host).trade(100, 9_800, "BANK")
    await next_frame(view)
    qapp.sendPostedEvents(None, QEvent.Type.UpdateRequest)

    assert (texts(tiles, "BANK"), tiles.looks["BANK"].shade) == (["BANK", "−2.00%"], -3)
    assert tiles.places.tiles == places
    assert repaints.region == QRegion(places["BANK"]) + QRegion(headings["Financials"])


async def test_a_plain_list_has_equal_tiles_that_a_click_or_the_keys_choose(qapp, stack, host):
    stage, _ = await open_stage(stack, host, (900, 300))
    tiles, chosen = stage.map.tiles, []
    stage.chosen.connect(chosen.append)
    assert [area(tile) for tile in tiles.places.tiles.values()] == [300 * tiles.height()] * 3
    assert (tiles.places.headings, stage.map.legend.note) == ({}, "The list has no share counts")

    QTest.mouseClick(tiles, Qt.MouseButton.LeftButton, pos=tiles.places.tiles["ETO"].center())
    for key in Qt.Key.Key_Right, Qt.Key.Key_Left, Qt.Key.Key_Return:
        QTest.keyClick(tiles, key)

    assert chosen == ["ETO", "BVW"]
    assert tiles.accessibleDescription().startswith("BVW  Baviaans Wool\n100, 0.00%")


async def test_a_call_stands_out_and_counts_down_unless_the_market_is_in_it(qapp, stack, script):
    stage, view = await open_stage(stack, script.host)
    tiles = stage.map.tiles
    await trip(script)
    await script.to("09:06:18")
    await next_frame(view)
    assert texts(tiles, "KRU") == ["KRU", "+4.00%", "Volatility", "03:42"]
    assert [symbol for symbol, look in tiles.looks.items() if look.stands_out] == ["KRU"]

    await script.to("16:51")
    await next_frame(view)
    assert {(x.state, x.stands_out) for x in tiles.looks.values()} == {("closing_auction", False)}
    assert stage.map.legend.accessibleDescription() == "3 Closing auction  ·  09:00"


def test_a_tall_and_narrow_tile_has_its_name_turned(qapp):
    tall, speck = (look_of(QRect(0, 0, 20, height), "BKBN", 57, 10) for height in (200, 20))

    assert (tall.is_turned, [text for text, _ in tall.lines]) == (True, ["BKBN +0.57%"])
    assert (speck.is_turned, speck.lines) == (False, ())


def test_a_flag_keeps_off_its_neighbours_text():
    tile, flag = QRect(200, 200, 12, 12), QRect(0, 0, 120, 20)
    above, below = QRect(140, 170, 50, 28), QRect(180, 216, 50, 28)

    place = free_place(flag, tile, [tile], QRect(0, 0, 500, 500), [above, below])

    assert not any(map(place.intersects, (tile, above, below)))
    assert place.left() < tile.center().x() < place.right()
    assert tile.top() - place.bottom() < flag.height()


@pytest.mark.full_size
async def test_each_of_900_has_a_tile_and_the_tiniest_a_flag_for_its_call(qapp, stack, tmp_path):
    script = Script(await host_of(stack, tmp_path, LONG_LIST, SECTORS))
    stage, view = await open_stage(stack, script.host)
    tiles = stage.map.tiles
    places = tiles.places.tiles
    assert all(tiles.rect().contains(tile) and area(tile) >= 30 for tile in places.values())
    assert not any(one.intersects(other) for one, other in combinations(places.values(), 2))

    await trip(script, "S899")
    await script.to("09:06")
    await next_frame(view)
    [flag] = tiles.flags
    assert (flag.text, tiles.symbol_at(flag.place.center())) == ("S899  Volatility  04:00", "S899")

    for number in range(880, 899):
        await trip(script, f"S{number}")
    await next_frame(view)
    flags = [flag.place for flag in tiles.flags]
    assert len(flags) == MAX_FLAGS
    assert all(map(tiles.rect().contains, flags))
    assert not any(one.intersects(other) for one, other in combinations(flags, 2))

    await script.act(HaltTrading(scope=Scope.MARKET, name=view.listing.segment.market))
    await next_frame(view)
    assert (tiles.flags, stage.map.legend.accessibleDescription()) == ([], "900 Halted")


def test_a_shade_deepens_at_each_step_of_the_legend():
    changes = None, 0, 1, 49, 50, 150, 299, 300, -1, -9_000
    assert list(map(shade_of, changes)) == [0, 0, 1, 1, 2, 3, 3, 4, -1, -4]
