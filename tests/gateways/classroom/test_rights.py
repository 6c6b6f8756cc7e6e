from typing import get_args

import pytest

from engine.model import actions, requests
from engine.model.events import ParentEvent, ParentFilled
from engine.model.orders import Side
from engine.model.sessions import Scope, Session
from gateways.api.bars import Interval
from gateways.api.classroom import Change, NewCode, SeatRole, SetRole
from gateways.api.desk import UnansweredError
from gateways.api.logins import LoginChange, Operation
from gateways.classroom import wire
from gateways.classroom.remote import RemoteInstructorService
from gateways.classroom.rights import RIGHTS
from gateways.classroom.wire import Service
from tests.support.engine import only, order

HALT = actions.HaltTrading(scope=Scope.SYMBOL, name="KRU")
BUY = order("KRU", Side.BUY, 100, 9_900)


@pytest.fixture
def seat_in(join, host):
    async def seat_in(role):
        if role is SeatRole.INSTRUCTOR:
            return await join("", host.token)
        seat = await join("Ann")
        await host.instructor_service.change(SetRole("Ann", role))
        await seat.welcomed(2)
        return seat

    return seat_in


@pytest.fixture
def unlist(monkeypatch):
    """Takes a command or a method off every list, as if it had just been written."""

    def unlist(name):
        for role, rights in RIGHTS.items():
            methods = {service: names - {name} for service, names in rights.methods.items()}
            monkeypatch.setitem(RIGHTS, role, type(rights)(methods, rights.commands - {name}))

    return unlist


@pytest.mark.parametrize("role", SeatRole)
async def test_a_desk_method_is_refused_until_it_is_listed(seat_in, unlist, role):
    seat = await seat_in(role)
    desk = seat.desk if role is SeatRole.TRADER else seat.operations
    assert await desk.tape("KRU", 0, 0) == []

    unlist("tape")

    with pytest.raises(UnansweredError, match=r"may not call \w+\.tape"):
        await desk.tape("KRU", 0, 0)


@pytest.mark.parametrize("role", [SeatRole.TRADER, SeatRole.INSTRUCTOR])
async def test_an_unlisted_request_is_refused(seat_in, unlist, host, role):
    seat = await seat_in(role)
    unlist(requests.NewOrder)

    assert "may not send NewOrder" in (await seat.desk.send(BUY)).problem
    assert not host.venue.state.orders


@pytest.mark.parametrize("role", [SeatRole.OPERATIONS, SeatRole.INSTRUCTOR])
async def test_an_unlisted_action_is_refused(seat_in, unlist, host, role):
    seat = await seat_in(role)
    unlist(actions.HaltTrading)

    assert "may not send HaltTrading" in (await seat.operations.act(HALT)).problem
    assert host.venue.state.listings["KRU"].session is Session.CONTINUOUS


async def test_an_unlisted_request_cannot_be_made_on_a_members_behalf(seat_in, unlist, host):
    seat = await seat_in(SeatRole.OPERATIONS)
    unlist(requests.NewOrder)

    assert "may not send" in (await seat.operations.act(actions.OnBehalf(request=BUY))).problem
    assert not host.venue.state.orders


async def test_an_unlisted_change_to_the_class_is_refused(seat_in, unlist):
    instructor = RemoteInstructorService((await seat_in(SeatRole.INSTRUCTOR)).connection)
    unlist(NewCode)

    assert "may not send NewCode" in await instructor.change(NewCode())


def test_every_method_and_command_is_listed_for_some_role():
    """If this fails, decide which roles may use the new one, in `gateways/classroom/rights.py`."""
    commands = {*get_args(Operation), *get_args(requests.MemberRequest), *get_args(Change)}

    assert RIGHTS[SeatRole.INSTRUCTOR].commands == commands
    for service in Service:
        listed = {name for rights in RIGHTS.values() for name in rights.methods.get(service, ())}
        assert listed - {"open"} == set(wire.signatures(service))


def test_an_operations_seat_lacks_only_the_instructors_own_operations():
    assert set(get_args(Operation)) - RIGHTS[SeatRole.OPERATIONS].commands == {
        actions.StartScenario,
        actions.ShockMarket,
        actions.SetInstructorSettings,
        actions.SetCaps,
        actions.SetFeedFaults,
        actions.SetTolerances,
        LoginChange,
    }


@pytest.mark.parametrize("role", SeatRole)
async def test_every_role_gets_bars(seat_in, script, role):
    seat = await seat_in(role)
    desk = seat.desk if role is SeatRole.TRADER else seat.operations
    await script.trade(10, at=10_000)

    [bar] = await desk.bars("KRU", Interval.ONE_MINUTE)

    assert bar.volume == 10
    assert await desk.bars("KRU", Interval.ONE_MINUTE, -(10**17), 10**17) == [bar]
    assert await desk.bars("KRU", Interval.ONE_MINUTE, until=bar.start - 1) == []
    assert await desk.bars("KRU", Interval.ONE_MINUTE, limit=-1) == []
    assert await desk.bars("NONE", Interval.ONE_MINUTE) == []


async def test_a_seat_works_a_parent_that_no_other_seat_hears_of(join, script):
    ann, bob = await join("Ann"), await join("Bob")
    terms = {"owner": BUY.owner, "symbol": "KRU", "side": Side.BUY, "account": "55555555"}
    assert (await ann.desk.preview(requests.NewParent(**terms, size=500))).outcome == "works"
    await ann.desk.send(requests.NewParent(**terms, size=500))
    [entered] = only(ParentEvent, ann.events)
    await script.sell(100, at=10_000)

    await ann.buy(100, at=10_000, parent=entered.parent.id)
    await bob.sync()

    assert [event.size for event in only(ParentFilled, ann.events)] == [100]
    assert not only(ParentEvent, bob.events)
    assert [parent.filled for parent in (await ann.desk.open([].append)).parents] == [100]
    assert (await bob.desk.open([].append)).parents == []
    assert [costs.parent.filled for costs in await ann.desk.costs()] == [100]
    assert [fill.size for fill in (await ann.desk.review(entered.parent.id)).fills] == [100]
    assert (await bob.desk.costs(), await bob.desk.review(entered.parent.id)) == ([], None)


async def test_a_seat_may_ask_for_a_client_order(join):
    ann = await join("Ann")

    assert "has no crowd" in await ann.desk.client_order(0)
