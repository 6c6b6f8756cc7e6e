import asyncio
from datetime import date, time

import pytest

from app.host.host import Host
from app.venue.pace import Pace
from engine.model.actions import HaltTrading
from engine.model.events import Printed
from engine.model.orders import Side
from engine.model.sessions import Scope
from engine.model.times import date_of, instant
from engine.rules.orders import entry
from gateways.port import Subscriber, UnavailableError, events_of
from tests.support.engine import MONDAY, code, only, order
from tests.support.fix import Client, new_order
from tests.support.venue import Script, market_options, options


class Recorder(Subscriber):
    def __init__(self, venue):
        self.events, self._venue, self._turned = [], venue, asyncio.Event()
        venue.attach(self)

    def publish(self, steps):
        events = events_of(steps)
        self.events += events
        self._turned.set()

    def on_frozen(self):
        self._turned.set()

    async def until(self, holds):
        while not holds():
            self._turned.clear()
            await self._turned.wait()


def test_market_time_is_wall_time_times_the_speed():
    pace = Pace(10, wall=0)

    assert pace.target(1_000, wall=0.25) == 3_500
    pace.advanced_by(2_500)
    assert (pace.target(3_500, wall=0.5), pace.lagging) == (6_000, False)


def test_market_time_stands_still_while_the_computer_sleeps():
    assert Pace(10, wall=0).target(1_000, wall=3_600) == 1_000


def test_under_overload_time_lags_and_owes_little():
    pace = Pace(60, wall=0)
    targets = [pace.target(0, wall) for wall in range(1, 30)]

    assert pace.lagging
    assert max(targets) == 120_000


async def test_operations_is_served_before_waiting_traders(host):
    orders = [host.venue.submit(order("KRU", Side.BUY, 1, at=9_000)) for _ in range(5)]

    *replies, _ = await asyncio.gather(
        *orders, host.venue.submit(HaltTrading(scope=Scope.SYMBOL, name="KRU"))
    )

    assert [code(reply) for reply in replies] == [9002] * 5


async def test_a_subscriber_gets_a_turns_events_grouped_by_their_commands(host):
    class Turns(Subscriber):
        def publish(self, steps):
            turns.append(steps)

    turns = []
    host.venue.attach(Turns())

    replies = await asyncio.gather(
        host.venue.submit(order("KRU", Side.SELL, 10, at=10_000, firm="CEDAR")),
        host.venue.submit(order("KRU", Side.BUY, 4, at=10_000)),
    )

    steps = [step for turn in turns for step in turn]
    assert [(step.command.size, step.command.at) for step in steps] == [
        (10, host.venue.clock.now),
        (4, host.venue.clock.now),
    ]
    assert [step.events for step in steps] == replies


async def test_a_fault_in_the_engine_undoes_that_command_alone(host, script, monkeypatch):
    await script.sell(10, at=10_000)
    real = entry.aggress

    def trade_and_fail(state, listing, incoming, touch):
        real(state, listing, incoming, touch)
        if incoming.size == 4:
            raise ZeroDivisionError

    monkeypatch.setattr(entry, "aggress", trade_and_fail)
    first, second, third = await asyncio.gather(*map(script.buy, (1, 4, 2)), return_exceptions=True)

    assert isinstance(second, UnavailableError)
    assert [event.print.id for event in only(Printed, first + third)] == [1, 2]
    assert [each.leaves for each in host.venue.state.orders.values()] == [7]


async def test_a_failed_commit_acknowledges_nothing_until_it_is_mended(host, script, stack):
    client = await Client.connect(host.endpoints()["fix"]["port"])
    stack.callback(client.close)
    await client.log_on()
    await client.drain()
    recorder, raw = Recorder(host.venue), host.venue.market.journal._db.connection.driver_connection
    raw.execute("PRAGMA query_only = ON")

    client.send("D", new_order())
    await recorder.until(lambda: host.venue.clock.fault)

    assert "readonly" in host.venue.clock.fault
    assert (recorder.events, bytes(client.reader._buffer)) == ([], b"")
    with pytest.raises(UnavailableError, match="Cannot write"):
        await script.buy(1)
    raw.execute("PRAGMA query_only = OFF")
    assert (await client.receive())[150] == "0"
    assert host.venue.clock.fault is None


async def test_above_1x_the_closed_hours_are_skipped(host, script):
    await script.to("18:15")
    recorder = Recorder(host.venue)

    await host.venue.retime(speed=2)

    await recorder.until(lambda: host.venue.state.listings["KRU"].session == "start_of_trading")
    assert date_of(host.venue.clock.now) == date(2026, 3, 3)


async def test_a_jump_shows_its_progress_and_can_be_cancelled(tmp_path):
    async with Host(options(tmp_path, market_options(crowd=True))).running() as host:
        venue, target = host.venue, instant(MONDAY, time(16))
        recorder, jump = Recorder(venue), asyncio.create_task(venue.retime(target=target))
        await recorder.until(lambda: venue.clock.jump and venue.clock.now > venue.clock.jump.origin)

        venue.cancel_jump()
        await jump

        assert venue.clock.jump is None
        assert venue.clock.now < target


async def test_whole_days_that_are_jumped_over_have_no_crowd(tmp_path):
    async with Host(
        options(tmp_path, market_options(crowd=True, day=date(2026, 12, 24), start=time(11, 45)))
    ).running() as host:
        recorder = Recorder(host.venue)

        await Script(host).to("09:02", date(2026, 12, 30))

    assert {date_of(event.at).day for event in only(Printed, recorder.events)} == {24, 30}
