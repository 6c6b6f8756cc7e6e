import asyncio
import json

import pytest

from app.host.host import Host
from engine.model.times import MINUTE
from engine.model.trades.caps import Caps
from gateways.api.classroom import Cap, SeatRole, SetRole
from gateways.api.errors import UserError
from gateways.classroom import outbox, seat_connection
from gateways.classroom.seat_connection import RateLimiter
from tests.support.classroom import Trainee, until
from tests.support.engine import cents
from tests.support.venue import market_options, options


@pytest.fixture
async def ann(join, wire):
    return await join("Ann", address=wire.address)


async def back(ann, wire):
    wire.plug_in()
    await ann.welcomed(2)
    await ann.open()


async def test_a_seat_that_is_cut_off_says_so_and_then_catches_up(ann, wire, script):
    await ann.buy(300, 9_900)

    wire.unplug()
    await until(lambda: ann.updates[-1].clock.fault)
    assert not ann.updates[-1].health[-1].healthy
    assert "is lost" in (await ann.buy(1, 9_000)).problem
    await script.sell(100, 9_900)
    await back(ann, wire)

    assert [(x.size, x.filled) for x in ann.orders] == [(300, 100)]
    assert ann.opening.positions["KRU"].size == 100


@pytest.mark.parametrize(("lost", "placed"), [("up", []), ("down", [100])])
async def test_an_order_in_flight_is_placed_once_or_not_at_all(ann, wire, host, lost, placed):
    setattr(wire, lost, False)
    sending = asyncio.create_task(ann.buy(100, 9_900))
    await until(lambda: ann.connection._waiting and len(host.venue.state.orders) == len(placed))

    wire.unplug()
    assert "once or not at all" in (await sending).problem
    await back(ann, wire)
    await ann.sync()

    assert [x.size for x in ann.orders] == placed
    assert [x.size for x in host.venue.state.orders.values()] == placed


async def test_a_seat_takes_its_place_back_before_the_host_has_missed_it(ann, wire, hosted):
    old, (to_seat, to_host) = hosted.classroom._present["Ann"], wire._ends
    to_host.close = lambda: None

    to_seat.transport.abort()
    await ann.welcomed(2)

    assert hosted.classroom._present["Ann"] is not old
    assert (await ann.buy(100, 9_900)).problem is None


async def test_seats_survive_a_restart_of_the_host(stack, tmp_path):
    wanted, caps = options(tmp_path, class_address="127.0.0.1"), Caps(cents(5_000_000))
    async with Host(wanted).running() as first:
        code = first.endpoints()["class"]["code"]
        ann, bob = (Trainee(first.hosting.address, name, code) for name in ("Ann", "Bob"))
        for each in ann, bob:
            stack.push_async_callback(each.connection.close)
            await each.connection.connect()
        await ann.open()
        await ann.buy(100, 9_900)
        await first.instructor_service.change(Cap("Ann", caps))
        await first.instructor_service.change(SetRole("Bob", SeatRole.OPERATIONS))
    await until(lambda: ann.connection.problem)

    second = await stack.enter_async_context(Host(wanted).running())
    await ann.welcomed(2)
    await bob.welcomed(3)
    await ann.open()

    assert second.endpoints()["class"]["code"] == code
    assert ([x.size for x in ann.orders], ann.connection.notice.caps) == ([100], caps)
    assert bob.connection.welcome.role is SeatRole.OPERATIONS


@pytest.mark.parametrize(
    ("text", "cause"), [("{", "Cannot read"), (json.dumps({"format": 2}), "newer Sandown")]
)
async def test_a_class_file_that_cannot_be_used_is_named_and_kept(host, text, cause):
    (host.folder.path / "class.json").write_text(text)

    with pytest.raises(UserError, match=cause):
        await host.host_class(None, fresh=False)
    await host.host_class(None, fresh=True)

    assert (host.folder.path / "class.1.json").read_text() == text


async def test_a_rewind_to_before_a_seat_joined_keeps_its_firm_and_caps(join, host, script):
    start = host.venue.clock.now
    await script.to("09:10")
    ann = await join("Ann")
    await ann.buy(100, 9_900)
    await host.instructor_service.change(Cap("Ann", Caps(cents(1_000_000))))

    await host.rewind(start + MINUTE)
    await ann.welcomed(2)

    assert ((await ann.open()).member.firm, ann.orders) == ("ANN", [])
    assert "the cap on an order" in (await ann.buy(200, 9_900)).problem


async def test_seats_follow_the_host_to_a_new_market(ann, host):
    await host.start_new(market_options(market="idx", instruments=None))
    await ann.welcomed(2)

    assert ((await ann.open()).profile.name, ann.opening.member.firm) == ("IDX", "ANN")


async def test_a_seat_that_falls_behind_is_dropped_and_the_others_carry_on(ann, join, wire, hosted):
    bob, behind = await join("Bob"), hosted.classroom._present["Ann"]
    wire.down = False

    for _ in range(seat_connection.MAX_BEATS_BEHIND + 1):
        behind.beat()
    await until(lambda: ann.connection.problem)

    assert (await bob.buy(100, 9_900)).problem is None
    assert bob.welcomes == 1
    wire.unplug()
    await back(ann, wire)
    assert ann.opening.listings[0].quote.bid.size == 100


async def test_what_waits_for_a_seat_is_bounded(monkeypatch):
    monkeypatch.setattr(outbox, "MAX_WAITING_BYTES", 1_000)
    overflows = []
    box = outbox.Outbox(lambda: overflows.append(True))

    for _ in range(30):
        box.put("x" * 98)

    assert (len(box._waiting), len(overflows)) == (10, 20)


def test_a_seat_may_send_a_burst_and_then_fifty_orders_a_second():
    limiter, cost = RateLimiter(), 1 / seat_connection.ORDERS_A_SECOND

    waits = [limiter.spend(cost, now=100) for _ in range(250)]

    assert (waits[198], waits[249]) == (0, pytest.approx(1))
    assert limiter.spend(cost, now=102) == 0


async def test_a_seat_that_is_over_its_rate_is_left_unread(ann, join, host, monkeypatch):
    bob = await join("Bob")
    monkeypatch.setattr(seat_connection, "ORDERS_A_SECOND", 1 / 3_600)

    flood = [asyncio.create_task(ann.buy(100, 9_900)) for _ in range(20)]
    await flood[0]
    for _ in range(20):
        await bob.sync()

    assert len(host.venue.state.orders) == 1
    await ann.connection.close()
    await asyncio.wait(flood)
