"""What a seat's socket receives in a round, byte for byte."""

import re

import pytest
from msgspec.structs import replace

from engine.model.actions import CancelTrades, OnBehalf, ShockMarket
from engine.model.events import OrderRejected
from engine.model.orders import Side
from gateways.api.bars import Interval
from gateways.api.classroom import EndCase, Rank, Ranking, SeatRole, SetRole
from gateways.api.erroneous import ErroneousQuery
from gateways.api.incidents import IncidentQuery
from gateways.api.why import Question, Subject
from gateways.classroom.rights import RIGHTS
from gateways.classroom.wire import Service
from tests.support.rounds import buy_for_client, run_for, run_paused

pytestmark = pytest.mark.full_size

STAGING = r"SECRET NOTE|SECRET TIMETABLE|Shock|MarketShocked|Cued|StoryTold|staging"
# The sizes of the starting position, the tender and the client order, and the position they leave.
TASK = r"SECRET|Parent[CF]|(?<![\d.])-?(43,?219|65,?537|7,?919|22,?218|22,?318|43,?319)(?!\d)"


def queries(state, rejected):
    """Every query of the Operations desk, about everything that could give a task away."""
    off_book = [trade.id for trade in state.today.trades.values() if not trade.on_book]
    numbers = [*state.parents, rejected]
    yield from (("earlier_days", {}), ("replay_days", {}), ("audit", {}), ("logins", {}))
    yield from (
        ("handover", {}),
        ("find_orders", {"text": "ANN"}),
        ("find_trades", {"text": "ANN"}),
    )
    yield "look_up", {"day": state.day, "text": ""}
    yield "trades", {"ids": off_book}
    yield "tape", {"symbol": "KRU", "start": 0, "stop": 5_000}
    yield (
        "bars",
        {"name": "KRU", "interval": Interval.ONE_MINUTE, "since": None, "until": None, "limit": 9},
    )
    yield "replay", {"symbol": "KRU", "day": state.day, "after_step": 0}
    yield "erroneous_trades", {"query": ErroneousQuery("KRU")}
    yield from ((method, {"symbol": "KRU"}) for method in ("depth", "ladder"))
    for symbol in "KRU", "":
        yield "member_activity", {"symbol": symbol, "minutes": None}
        yield "incident", {"query": IncidentQuery(symbol)}
    for number in numbers:
        yield "review", {"parent_id": number}
        yield "order_history", {"order_id": number}
        yield "why", {"question": Question(Subject.ORDER, number)}
    for number in off_book:
        yield "locate", {"order": 0, "trade": number}
        yield "why", {"question": Question(Subject.TRADE, number)}
        yield "cascade", {"question": Question(Subject.TRADE, number)}
        yield "act", {"operation": CancelTrades(ids=(number,)), "dry_run": False}


async def test_no_byte_to_a_seat_has_anothers_task_or_the_cases_staging(join, host, wire):
    change = host.instructor_service.change
    ann, olga = await join("Ann"), await join("Olga", address=wire.address)
    await change(SetRole("Olga", SeatRole.OPERATIONS))
    await change(Rank(Ranking.PROFIT))
    session = await run_paused(host, ann, olga)
    await olga.operations.open(olga.updates.append)
    await run_for(session, 1)

    await buy_for_client(ann, 100)
    for _ in range(25):
        assert "7,919" in (await buy_for_client(ann, 7_900)).problem
    task = await ann.case_seat.task()
    assert await ann.case_seat.answer_tender(task.tenders[0].id, True, None) is None
    await join("Bob")
    await session.instructor_desks()[1].act(ShockMarket(percent=1))
    await run_for(session, 10)
    rejected = next(x.order for x in ann.events if isinstance(x, OrderRejected))
    asked = {"open", "retime", "cancel_jump"}
    for method, arguments in queries(session.venue.state, rejected.id):
        asked.add(method)
        await olga.connection.call(Service.OPERATIONS, method, **arguments)
    probe = ann.order(Side.BUY, 7_900, 1, parent=rejected.parent)
    await olga.operations.act(OnBehalf(request=replace(probe, owner=rejected.owner)))
    await olga.operations.open(olga.updates.append)
    await olga.case_seat.task()
    await olga.trainee_service.standings()
    await change(EndCase())
    debrief = await olga.case_seat.debrief()

    text = wire.received.decode(errors="replace")
    assert asked == RIGHTS[SeatRole.OPERATIONS].methods[Service.OPERATIONS]
    assert "OrderFilled" in text
    assert "ANN had " in text
    assert [
        text[max(x.start() - 200, 0) : x.end() + 40] for x in re.finditer(f"{TASK}|{STAGING}", text)
    ] == []
    assert [score.seat for score in debrief.seats] == ["Olga"]
    assert not any(tape.fair_prices or tape.fills for tape in debrief.tapes)


async def test_a_traders_bytes_have_its_own_task_and_no_other(join, host, wire):
    ann, bob = await join("Ann", address=wire.address), await join("Bob")
    session = await run_paused(host, ann, bob)
    await run_for(session, 1)
    theirs = await bob.case_seat.task()

    await buy_for_client(bob, 100)
    await run_for(session, 10)
    await ann.case_seat.task()
    assert await ann.desk.review(bob.opening.parents[0].id) is None
    await host.instructor_service.change(EndCase())
    debrief = await ann.case_seat.debrief()

    text = wire.received.decode(errors="replace")
    assert theirs.news[0].text == "SECRET NEWS BOB"
    assert "SECRET NEWS ANN" in text
    assert re.findall(rf"SECRET \w+ BOB|{STAGING}", text) == []
    assert [score.seat for score in debrief.seats] == ["Ann"]
    assert [(tape.fair_prices, tape.fills) for tape in debrief.tapes] == [((), ())]
