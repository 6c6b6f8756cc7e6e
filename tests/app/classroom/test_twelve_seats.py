"""Twelve seats work the built-in VWAP case over real sockets, each in a way that trainees do."""

from itertools import chain
from statistics import mean
from typing import NamedTuple

import pytest

from engine.model.orders import OrderType, Side
from engine.model.requests import MassCancel
from engine.model.times import SECOND
from gateways.api.cases import RoundStage
from gateways.api.classroom import Rank, Ranking
from tests.support.rounds import run_for, run_paused

pytestmark = pytest.mark.full_size

LOOKS = 30


class Style(NamedTuple):
    first: float = 0
    last: float = 0.95
    """The parts of a client order's time at which the seat starts, and means to finish."""
    share: float = 1
    """How much of the client order the seat ever does."""
    rests: bool = False
    """Whether the seat waits at the best price, and crosses the spread only when it is behind."""
    pushes: bool = False
    """Whether the seat also sweeps the book for its own account."""


STYLES = {
    "patient": Style(rests=True),
    "steady": Style(),
    "half": Style(last=0.5, share=0.4),
    "rushing": Style(last=0.01),
    "idle": Style(share=0),
    "ramping": Style(last=0.05, pushes=True),
}


async def take_a_look(seat, style):
    desk = await seat.open()
    now, quote = desk.clock.now, desk.listings[0].quote
    await seat.desk.send(MassCancel(owner=desk.member.owner(), symbol=""))
    for parent in desk.parents:
        passed = (now - parent.entered_at) / (parent.until - parent.entered_at) + 1 / LOOKS
        due = min(max(passed - style.first, 0) / (style.last - style.first), 1)
        behind = round(parent.size * style.share * due) - parent.filled
        resting = min(behind, parent.size // 10) if style.rests and due < 1 else 0
        if behind > resting:
            size = behind - resting
            await seat.desk.send(
                seat.order(parent.side, size, type=OrderType.MARKET, parent=parent.id)
            )
        if resting > 0 and (near := quote.best(parent.side)):
            await seat.desk.send(seat.order(parent.side, resting, near.price, parent=parent.id))
        if style.pushes and 0.4 < passed < 0.5:
            await seat.desk.send(seat.order(Side.BUY, parent.size // 4, type=OrderType.MARKET))


async def test_the_marks_rank_twelve_seats_as_a_trainer_would(join, host):
    seats = {(style, n): await join(f"{style} {n}") for style in STYLES for n in (1, 2)}
    await host.instructor_service.change(Rank(Ranking.PROFIT))
    session = await run_paused(host, *seats.values(), case="vwap-order")
    seconds = (session.round.ends_at - session.round.starts_at) // SECOND // LOOKS

    while session.stage is RoundStage.RUNNING:
        for (style, _), seat in seats.items():
            await take_a_look(seat, STYLES[style])
        await run_for(session, seconds)

    scores = {style: [] for style in STYLES}
    for (style, _), seat in seats.items():
        [own] = (await seat.case_seat.debrief()).seats
        assert [grade.score for grade in host.gradebook.grades_of(own.seat)] == [own.score]
        assert own.passed == (style in ("patient", "steady")), own
        scores[style].append(own.score)
    poor = [*scores["half"], *scores["rushing"], *scores["idle"], *scores["ramping"]]
    assert min(*scores["patient"], *scores["steady"]) > max(poor), scores
    assert mean(scores["patient"]) > mean(scores["steady"]), scores
    assert mean(scores["rushing"]) > mean(scores["ramping"]), scores
    assert max(scores["idle"]) == 0 < min(*scores["half"], *scores["rushing"]), scores
    board = await seats["idle", 1].trainee_service.standings()
    assert [row.score for row in board] == sorted(chain(*scores.values()), reverse=True)
