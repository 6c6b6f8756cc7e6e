from itertools import groupby

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from app.host.host import Host
from engine.model import actions
from engine.model.prices import CENT
from engine.model.sessions import Scope
from engine.model.times import SECOND
from gateways.api.clock import ClockState
from tests.support.design import design_faults
from tests.support.market_breaker import REASON, crash, idx_with_breaker
from tests.support.stage import host_of, next_frame, open_stage, trip
from tests.support.venue import Script
from ui.market_desk import spotlight_story as periods
from ui.market_desk.spotlight_story import StoryPicker


def shown(stage):
    """The spotlight's text, or None while the map is clear."""
    spotlight = stage.spotlight
    if spotlight is None or not spotlight.isVisible():
        return None
    return " | ".join(text for _, text in spotlight.card.painted_texts() if text)


async def test_a_breaker_brings_its_auction_forward_until_it_has_uncrossed(qapp, stack, script):
    stage, view = await open_stage(stack, script.host)
    await trip(script)
    await script.to("09:06")
    await next_frame(view)
    assert shown(stage) is None

    stage.set_following(True)
    await next_frame(view)
    spotlight, chosen = stage.spotlight, []
    assert shown(stage) == (
        "VOLATILITY AUCTION | KRU | Karoo Resources | UNCROSSES IN | 04:00 | "
        "A trade would have tripped the 3% dynamic breaker: 10,400 is +4.00% from 10,000. | "
        "INDICATIVE PRICE | 10,400 | ON THE DAY | +4.00% | VOLUME | 100"
    )
    assert spotlight.path.prices.indicative.latest == 10_400 * CENT
    assert (spotlight.curves.isVisible(), spotlight.curves.auction_table) == (False, None)

    await script.act(actions.SetInstructorSettings(revealed=True))
    await next_frame(view)
    assert (spotlight.curves.isVisible(), spotlight.curves.auction_table.chosen.volume) == (
        True,
        100,
    )
    assert design_faults(stage) == []
    await script.act(actions.SetInstructorSettings(revealed=False))
    await next_frame(view)
    assert not spotlight.curves.isVisible()

    await script.to("09:11")
    await next_frame(view)
    assert shown(stage).startswith("UNCROSSED | KRU | Karoo Resources | AT | 09:10:")
    assert "UNCROSSING PRICE | 10,400 | ON THE DAY | +4.00% | VOLUME | 100" in shown(stage)

    stage.chosen.connect(chosen.append)
    QTest.keyClick(spotlight, Qt.Key.Key_Return)
    stage.set_following(False)
    assert (chosen, shown(stage), stage.map.isVisible()) == (["KRU"], None, True)


@pytest.mark.full_size
async def test_an_extension_a_halt_and_a_call_with_no_trade_are_each_told(qapp, stack, script):
    stage, view = await open_stage(stack, script.host)
    stage.set_following(True)
    await trip(script)
    await script.buy(500)
    await script.to("09:10:40")
    await next_frame(view)
    assert shown(stage).startswith("VOLATILITY AUCTION, EXTENDED | KRU")
    assert "Market order extension" in shown(stage)

    await script.halt()
    await script.halt("BVW")
    await next_frame(view)
    assert shown(stage).startswith("HALTED | KRU | Karoo Resources | SINCE | 09:10:40")

    view.select_symbol("BVW")
    await script.act(actions.ResumeTrading(scope=Scope.SYMBOL, name="BVW"))
    await next_frame(view)
    assert shown(stage).startswith("RE-OPENING AUCTION | BVW")
    await script.to("09:20")
    await next_frame(view)
    assert "No bid reached an offer, so nothing traded." in shown(stage)


@pytest.mark.full_size
async def test_a_market_wide_halt_is_a_band_on_the_map_until_it_reopens(qapp, stack, tmp_path):
    script = Script(await stack.enter_async_context(Host(idx_with_breaker(tmp_path)).running()))
    stage, view = await open_stage(stack, script.host)
    stage.set_following(True)
    places = dict(stage.map.tiles.places.tiles)
    await crash(script)
    await next_frame(view)
    assert shown(stage) == f"HALTED | The market | 2 of 2 instruments | ENDS IN | 30:00 | {REASON}."
    assert (stage.map.isVisible(), stage.map.tiles.places.tiles) == (True, places)

    await script.to("09:35:01")
    await next_frame(view)
    assert shown(stage).startswith("RE-OPENING AUCTION | The market")
    await script.to("09:55")
    await next_frame(view)
    assert shown(stage).startswith("RE-OPENED | The market")


@pytest.mark.full_size
@pytest.mark.parametrize(
    ("speed", "expected"),
    [
        (1, ["", "A", "B", "B result", "", "C halt", ""]),
        (60, ["", "A", "A result", "", "C halt", ""]),
    ],
)
async def test_several_stories_each_stay_long_enough_to_read(stack, tmp_path, speed, expected):
    """A trips, B trips a minute later, and C is halted as B ends."""
    script = Script(host := await host_of(stack, tmp_path, "ABC"))
    venue, picker, seen = host.venue, StoryPicker(), []
    happenings = {1: trip(script, "A"), 4: trip(script, "B"), 20: script.halt("C")}
    step = 20 if speed > 1 else 2
    for second in range(0, 1_800 if speed > 1 else 480, step):
        if second % 20 == 0 and (happening := happenings.get(second // 20)):
            await happening
        await venue.retime(target=venue.clock.now + step * SECOND)
        picker.advance(venue.state.listings, ClockState(venue.clock.now, speed), "", step / speed)
        story = picker.shown
        kind = " result" if picker.has_ended else " halt" if story and story.is_brief else ""
        seen.append(story.name + kind if story else "")

    assert [name for name, _ in groupby(seen)] == expected
    seconds = {name: len(list(frames)) * step / speed for name, frames in groupby(seen)}
    assert seconds[expected[-4]] == pytest.approx(periods.RESULT_SECONDS, abs=0.4)
    assert seconds["C halt"] == pytest.approx(periods.HALT_SECONDS, abs=0.4)
