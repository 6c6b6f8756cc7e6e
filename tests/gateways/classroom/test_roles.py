import random
from inspect import getmembers, iscoroutinefunction, signature

import msgspec
import pytest
from msgspec import Raw

from engine.model import actions, commands, requests
from engine.model.operations.instructor import Scenario, ScenarioKind
from engine.model.orders import Side
from engine.model.sessions import Scope, Session
from engine.model.trades.caps import Caps
from gateways.api.classroom import NewCode, Rank, Ranking, SeatRole, SetRole
from gateways.api.desk import UnansweredError
from gateways.api.why import Question, Subject
from gateways.classroom import remote, seat_connection, wire
from gateways.classroom.wire import Service
from tests.support.classroom import until
from tests.support.engine import MEMBERS, order_in, report

HALT = actions.HaltTrading(scope=Scope.SYMBOL, name="KRU")


@pytest.fixture
async def ann(join):
    return await join("Ann")


async def test_two_seats_trade_with_each_other(ann, join):
    bob = await join("Bob")

    await ann.sell(300, 10_000)
    await bob.buy(100, 10_000)
    await ann.sync()

    assert [(x.owner.firm, x.filled) for x in ann.orders] == [("ANN", 100)]
    assert [(x.owner.firm, x.filled) for x in bob.orders] == [("BOB", 100)]
    assert [x.number for x in ann.updates] == list(range(1, len(ann.updates) + 1))


async def test_a_remote_desk_opens_on_what_a_local_one_does(join, host, script):
    await script.trade(100, 10_000)
    instructor, (trader, operations) = await join("", host.token), host.runtime.desks()

    for there, here in (instructor.desk, trader), (instructor.operations, operations):
        far, near = await there.open(lambda _: None), await here.open(lambda _: None)

        far = msgspec.structs.replace(far, health=far.health[:-1])
        assert msgspec.to_builtins(far) == msgspec.to_builtins(near)
        assert await there.tape("KRU", 0, 99) == await here.tape("KRU", 0, 99)


def test_every_call_of_a_protocol_can_be_made_from_a_seat():
    kinds = [x for x in vars(remote).values() if isinstance(x, type) and hasattr(x, "service")]

    assert {kind.service for kind in kinds if kind is not Service} == set(Service)
    for kind in kinds:
        own = {
            name: list(signature(method).parameters)[1:]
            for name, method in getmembers(kind, iscoroutinefunction)
            if name != "open" and not name.startswith("_")
        }
        wanted = wire.signatures(kind.service).items()
        assert own == {name: list(x.arguments.type.__struct_fields__) for name, x in wanted}


async def test_a_trader_reaches_no_service_but_its_own(ann):
    for service in set(Service) - {Service.TRADER, Service.TRAINEE, Service.CASE}:
        for method in wire.signatures(service):
            with pytest.raises(UnansweredError, match="may not call"):
                await ann.connection.call(service, method)
    with pytest.raises(UnansweredError, match="has no operations desk"):
        await ann.operations.open(print)
    for method in "act", "publish", "close", "__init__", "_own":
        with pytest.raises(UnansweredError, match="may not call"):
            await ann.connection._ask(wire.Call(999, Service.TRADER, method, Raw(b"{}")))


@pytest.mark.parametrize("command", [HALT, commands.Advance(at=2**40), commands.Begin(seed=1)])
async def test_a_trader_can_send_only_a_members_request(ann, host, command):
    assert "The host refused it" in (await ann.desk.send(command)).problem
    assert host.venue.state.listings["KRU"].session is Session.CONTINUOUS


async def test_a_trader_cannot_move_the_clock(ann, host):
    before = host.venue.clock

    replies = await ann.desk.retime(60), await ann.desk.retime(target=before.now + 1_000)
    await ann.desk.send(msgspec.structs.replace(ann.order(Side.BUY, 1, 9_900), at=2**42))

    assert {each.problem for each in replies} == {"The instructor keeps the clock."}
    assert host.venue.clock == before


async def test_a_trader_acts_for_its_own_firm_whatever_it_claims(ann, host, script):
    theirs = order_in(await script.sell(700, 10_100))
    claim = {"owner": theirs.owner, "symbol": "KRU", "by_operations": True}

    replies = [
        await ann.desk.send(kind(order_id=number, **claim))
        for kind in (requests.CancelOrder, requests.AmendOrder)
        for number in (theirs.id, 999_999)
    ]
    await ann.desk.send(requests.MassCancel(**claim))
    await ann.buy(100, 9_900, firm="CEDAR")

    assert len({each.problem for each in replies}) == 1
    assert [x.owner.firm for x in host.venue.state.orders.values()] == ["CEDAR", "ANN"]


async def test_nothing_that_a_trader_is_sent_shows_another_firms_orders(ann, host, script):
    await script.sell(200, 10_010)
    behind = order_in(await script.sell(7_654, 10_123))
    await ann.buy(100, 10_010)
    await script.sell(100, 10_050)
    sweep = ann.order(Side.BUY, 9_000, 10_200)

    heard = [
        ann.updates,
        await ann.open(),
        await ann.desk.why(Question(Subject.ORDER, behind.id)),
        await ann.desk.preview(sweep),
        await ann.desk.ladder("KRU"),
    ]

    text = wire.encode(heard).decode()
    assert not [
        x for x in ("7654", "7,654", "10123", "10,123", MEMBERS["CEDAR"].account) if x in text
    ]
    await script.act(actions.SetInstructorSettings(revealed=True))
    assert [x.size for x in (await ann.desk.ladder("KRU")).offers] == [100, 100, 7_654]


async def test_an_operations_seat_runs_the_market_but_not_the_class(ann, host):
    await host.instructor_service.change(SetRole("Ann", SeatRole.OPERATIONS))
    await ann.welcomed(2)
    desk = ann.operations

    assert (await desk.act(msgspec.structs.replace(HALT, author="Bob"))).problem is None
    assert (await desk.audit())[-1].author == "Ann"
    for action in (
        actions.StartScenario(scenario=Scenario(ScenarioKind.SHOCK, "KRU", Side.BUY, 5)),
        actions.ShockMarket(),
        actions.SetInstructorSettings(revealed=True),
        actions.SetCaps(firm="ANN", caps=Caps()),
    ):
        assert (await desk.act(action)).problem == "Only the instructor may do that."
    assert (await desk.retime(60)).problem == "The instructor keeps the clock."
    assert "may not call" in (await ann.buy(100, 9_900)).problem
    assert "may not call" in await remote.RemoteInstructorService(ann.connection).change(NewCode())
    assert "control token" in await host.instructor_service.change(
        SetRole("Ann", SeatRole.INSTRUCTOR)
    )


async def test_an_operations_seat_hears_nothing_of_a_scenario(ann, host, script):
    await host.instructor_service.change(SetRole("Ann", SeatRole.OPERATIONS))
    await ann.welcomed(2)

    drain = Scenario(ScenarioKind.DRAIN, "KRU")
    await script.act(actions.StartScenario(scenario=drain, author="Ivy"))
    await ann.operations.act(HALT)

    assert "Drain liquidity" in [entry.action for entry in host.venue.audit(9)]
    seen = [entry.action for entry in await ann.operations.audit()]
    assert "Halt" in seen
    assert "Drain liquidity" not in seen


async def test_the_control_token_makes_an_instructor(ann, join, host):
    instructor = await join("", host.token)
    instructor_service = remote.RemoteInstructorService(instructor.connection)
    await ann.buy(100, 9_900)

    assert (await instructor.desk.retime(target=host.venue.clock.now + 60_000)).problem is None
    assert (await instructor.operations.act(actions.ShockMarket())).problem is None
    assert await instructor_service.change(Rank(Ranking.PROFIT)) is None
    assert await instructor_service.roll() == await host.instructor_service.roll()
    assert [x.order.size for x in (await instructor_service.holdings("Ann")).orders] == [100]
    assert await remote.RemoteRewinder(instructor.connection).bookmark("Here") is None
    assert [each.name for each in host.bookmarks()] == ["Here"]


async def test_a_message_that_cannot_be_read_ends_that_seat_alone(ann, join):
    bob = await join("Bob")

    ann.connection._outgoing.put_nowait(b"[" * 5_000)

    await until(lambda: ann.connection.ended)
    assert "cannot read this seat's message" in ann.connection.problem
    assert (await bob.buy(100, 9_900)).problem is None


async def test_no_request_of_a_trader_makes_the_host_fail(ann, host, script, monkeypatch, caplog):
    monkeypatch.setattr(seat_connection.RateLimiter, "spend", lambda *_: 0)
    await script.trade(100, 10_000)
    owner, leg, rng = (
        {"owner": MEMBERS["ALPHA"].owner()},
        requests.Leg(ann.opening.member.account),
        random.Random(1),
    )
    [own] = (await ann.buy(100, 9_900)).effect.orders
    sound = [
        ann.order(Side.BUY, 100, 9_900, tif="GTT", expires_at=host.venue.clock.now + 9_000),
        ann.order(Side.SELL, 100, 9_900, type="stop_limit", stop_price=9_950_000),
        ann.order(Side.BUY, 90_000, type="pegged", peg="mid", min_size=90_000),
        requests.AmendOrder(**owner, symbol="KRU", order_id=own, size=50, price=9_800_000),
        requests.CrossOrder(**owner, symbol="KRU", size=100, price=10_000_000, buy=leg, sell=leg),
        report("KRU", "PF", 100, 10_000, "ALPHA", "CEDAR", own=leg, agreed_at=host.venue.clock.now),
        requests.AnswerTrade(**owner, symbol="KRU", trade_id=1, accept=True),
        requests.RevokeTrade(**owner, symbol="KRU", trade_id=1),
        requests.Advertise(**owner, symbol="KRU", side=Side.BUY, size=100, price=10_000_000),
        requests.MassCancel(**owner, symbol="", segment="ZA01"),
    ]
    calls = [(x, {"request": each}) for each in sound for x in ("send", "preview")]
    calls += [("why", {"question": Question(x, 1, "KRU")}) for x in Subject]
    calls += [("tape", {"symbol": "KRU", "start": 0, "stop": 9}), ("ladder", {"symbol": "KRU"})]
    odd = {int: [0, -1, 10**18 - 1, -(10**18 - 1), 10**30], str: ["", "\x01|=", "é" * 300]}

    def spoil(value):
        if isinstance(value, dict):
            return {name: x if name == "kind" else spoil(x) for name, x in value.items()}
        return rng.choice([*odd.get(type(value), []), None]) if rng.random() < 0.12 else value

    failures = set()
    for number in range(1_000, 2_500):
        method, arguments = rng.choice(calls)
        data = wire.encode(spoil(msgspec.to_builtins(arguments)))
        try:
            await ann.connection._ask(wire.Call(number, Service.TRADER, method, Raw(data)))
        except UnansweredError as error:
            failures.add(str(error).partition(":")[0])

    assert failures == {"The host refused it"}
    assert [each.exc_text[-400:] for each in caplog.records if each.exc_info] == []
    assert host.venue.clock.fault is None
