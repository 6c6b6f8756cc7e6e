import pytest

from app.classroom.roster import MAX_UNREAD
from app.host.host import Host
from engine.model.actions import HaltTrading
from engine.model.sessions import Scope
from gateways.api.classroom import FROZEN, Freeze, SeatRole, SendMessage, SetRole
from tests.support.classroom import Trainee, until
from tests.support.venue import options


def unread(trainee):
    return [message.text for message in trainee.connection.notice.messages]


async def test_frozen_seats_can_neither_trade_nor_act_but_the_host_can(join, host, script):
    ann, olga = await join("Ann"), await join("Olga")
    change, halt = host.instructor_service.change, HaltTrading(scope=Scope.SYMBOL, name="KRU")
    await change(SetRole("Olga", SeatRole.OPERATIONS))

    await change(Freeze(on=True))
    late = await join("Bob")
    await script.sell(100, 10_000)

    assert (await ann.buy(100, 10_000)).problem == FROZEN
    assert (await late.buy(100, 10_000)).problem == FROZEN
    assert (await olga.operations.act(halt)).problem == FROZEN
    assert ann.connection.notice.frozen
    await change(Freeze(on=False))
    assert (await ann.buy(100, 10_000)).effect.trades
    assert (await olga.operations.act(halt)).problem is None


async def test_a_message_waits_for_its_seat_until_it_is_dismissed(join, host, wire):
    ann, bob = await join("Ann", address=wire.address), await join("Bob")
    change = host.instructor_service.change
    wire.unplug()
    await until(lambda: ann.connection.problem)

    await change(SendMessage(None, "Five minutes left"))
    await change(SendMessage("ann", " <b>Mind the band</b> "))
    wire.plug_in()
    await ann.welcomed(2)
    await bob.sync()

    assert unread(ann) == ["Five minutes left", "<b>Mind the band</b>"]
    assert unread(bob) == ["Five minutes left"]
    await ann.trainee_service.dismiss_messages(ann.connection.notice.messages[0].number)
    assert unread(ann) == ["<b>Mind the band</b>"]
    for number in range(MAX_UNREAD):
        await change(SendMessage("Bob", str(number)))
    await bob.sync()
    assert unread(bob) == [str(number) for number in range(MAX_UNREAD)]
    assert "1 to 500 characters" in await change(SendMessage(None, " "))
    assert "1 to 500 characters" in await change(SendMessage(None, "x" * 501))
    assert "no seat 'Eve'" in await change(SendMessage("Eve", "Hello"))


@pytest.mark.full_size
async def test_a_freeze_and_a_message_outlast_a_restart_of_the_host(tmp_path, stack):
    settings = options(tmp_path, temporary=False, class_address="127.0.0.1")
    async with Host(settings).running() as host:
        ann = Trainee(host.hosting.address, "Ann", host.hosting.classroom.roster.code)
        stack.push_async_callback(ann.connection.close)
        await ann.connection.connect()
        await host.instructor_service.change(Freeze(on=True))
        await host.instructor_service.change(SendMessage("Ann", "Listen"))

    async with Host(settings).running():
        await ann.welcomed(2)
        await ann.open()

        assert (await ann.buy(100, 10_000)).problem == FROZEN
        assert unread(ann) == ["Listen"]
