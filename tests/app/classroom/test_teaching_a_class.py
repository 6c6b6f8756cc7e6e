import io
import shutil

import pytest

from engine.model.trades.caps import Caps
from gateways.api.class_results import result_rows
from gateways.api.classroom import Cap, EndLesson, LessonResult, Rank, Ranking, RunLesson
from gateways.api.spreadsheet import write_csv
from tests.support.engine import cents
from tests.support.paths import ROOT

EXAMPLE = ROOT / "docs/examples/join-the-queue.toml"


@pytest.fixture
async def traded(join, script):
    """Ann has bought 100 from Bob, the price has risen 50 cents, and Bob has tripped a breaker."""
    ann, bob = await join("Ann"), await join("=Bob")
    await bob.sell(100, 10_000)
    await ann.buy(100, 10_000)
    await script.trade(100, 10_050)
    await script.sell(100, 10_900)
    await bob.buy(100, 10_900)
    return ann, bob


async def test_the_roll_has_each_seats_orders_position_profit_and_breakers(traded, host):
    roll = await host.instructor_service.roll()

    assert [(x.orders, x.open_orders, x.position, x.profit, x.breakers) for x in roll.seats] == [
        (1, 0, cents(1_005_000), cents(5_000), 0),
        (2, 1, cents(1_005_000), cents(-5_000), 1),
    ]
    assert (await host.instructor_service.holdings("=bob")).positions["KRU"].size == -100


async def test_the_results_are_figures_and_no_name_is_a_formula(traded, host):
    write_csv(
        text := io.StringIO(),
        result_rows(await host.instructor_service.roll(), host.venue.state.profile),
    )

    assert text.getvalue().splitlines()[1:] == [
        "Ann,ANN,trader,1,0,10050.00,50.00,0",
        "'=Bob,BOB,trader,2,1,10050.00,-50.00,1",
    ]


async def test_seats_see_the_leaderboard_only_when_it_is_shown(traded, host):
    _, bob = traded
    assert await bob.trainee_service.standings() == []

    await host.instructor_service.change(Rank(Ranking.PROFIT))
    by_profit = await bob.trainee_service.standings()
    await host.instructor_service.change(Rank(Ranking.LESSON))

    assert [(x.place, x.name, x.profit) for x in by_profit] == [
        (1, "Ann", cents(5_000)),
        (2, "=Bob", cents(-5_000)),
    ]
    assert [(x.place, x.profit) for x in await bob.trainee_service.standings()] == [(1, 0), (1, 0)]


async def test_a_cap_on_all_holds_those_who_join_later(join, host):
    await host.instructor_service.change(Cap(None, Caps(order_value=cents(1_000_000))))
    ann = await join("Ann")

    refused = await ann.buy(101, 10_000)
    await host.instructor_service.change(Cap("Ann", Caps()))

    assert refused.problem == "It is worth R 10,100.00, and the cap on an order is R 10,000.00."
    assert (await ann.buy(101, 10_000)).problem is None
    assert await host.instructor_service.change(Cap("Eve", Caps())) == "There is no seat 'Eve'."


async def test_every_seat_gets_the_same_paper_and_only_its_first_score_counts(join, host):
    (folder := host.folder.path / "lessons").mkdir()
    shutil.copy(EXAMPLE, folder)
    ann, bob, eve = [await join(name) for name in ("Ann", "Bob", "Eve")]
    assert await ann.trainee_service.paper(0) is None

    assert await host.instructor_service.change(RunLesson("join-the-queue")) is None
    papers = [await each.trainee_service.paper(0) for each in (ann, bob, bob)]
    for each, percent in (ann, 50), (ann, 100), (bob, 101), (eve, 100):
        await each.trainee_service.hand_in(0, percent)

    assert papers == [papers[0]] * 3
    assert papers[0].files == {EXAMPLE.name: EXAMPLE.read_text()}
    assert [x.results for x in (await host.instructor_service.roll()).seats] == [
        (LessonResult(1, 50),),
        (LessonResult(2),),
        (LessonResult(),),
    ]
    assert "first" in await host.instructor_service.change(RunLesson("opening-price"))
    await host.instructor_service.change(EndLesson())
    assert await eve.trainee_service.paper(0) is None


async def test_the_export_says_how_each_seat_ended_each_lesson_in_its_last_columns(join, host):
    ann, bob, cat = [await join(name) for name in ("Ann", "Bob", "Cat")]
    await host.instructor_service.change(RunLesson("pegs"))
    for each in ann, bob, cat:
        await each.trainee_service.paper(0)
    for each in ann, bob, bob:
        await each.trainee_service.begin(0)
    await bob.trainee_service.paper(0)
    await ann.trainee_service.hand_in(0, 0)
    await host.instructor_service.change(EndLesson())
    await join("Dan")

    rows = result_rows(await host.instructor_service.roll(), host.venue.state.profile)

    title = "Pegs, MES and price improvement"
    assert [row[8:] for row in rows] == [
        [f"{title}, score in %", f"{title}, starts", f"{title}, outcome", "Lesson scores"],
        [0, 1, "scored", "self-reported"],
        [None, 2, "not finished", ""],
        [None, 1, "not attempted", ""],
        [None, 0, "not attempted", ""],
    ]
    assert host.hosting.saved_roster().seats == host.hosting.classroom.roster.seats
