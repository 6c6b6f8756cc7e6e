import asyncio
import socket

import aiohttp
import pytest

from app.classroom import classroom
from app.classroom.roster import new_code
from app.host.host import Host
from gateways.api.classroom import EndClass, NewCode, Release, Remove
from gateways.api.errors import UserError
from gateways.classroom import host_connection, listener
from gateways.classroom.listener import WrongCodes
from tests.support.classroom import Trainee, Wire, until
from tests.support.parents import new_parent
from tests.support.platforms import needs_second_loopback_address
from tests.support.venue import options


async def away(host, trainee):
    await trainee.connection.close()
    await until(lambda: not any(seat.connected for seat in host.hosting.classroom.views()))


async def test_each_seat_gets_a_firm_of_its_own(join, host):
    seats = [await join(name) for name in ("Alpha", "Ann Lee", "Ann Roux", "Zoë", "李")]

    firms = [each.opening.member.firm for each in seats]

    assert firms == ["ALPHA2", "ANN", "ANN2", "ZOE", "LI"]
    view = await host.instructor_service.roll()
    assert [seat.name for seat in view.seats if seat.connected] == [
        "Alpha", "Ann Lee", "Ann Roux", "Zoë", "李"
    ]  # fmt: skip


async def test_the_code_may_be_typed_as_it_is_read(join, hosted):
    hosted.classroom.roster.code = "10AB-CD01"

    assert (await join("Ann", " lOab cdoI")).opening.member.name == "Ann"


@pytest.mark.parametrize("name", ["", "  ", "x" * 41, "a\x01b"])
async def test_a_name_must_be_printable_and_short(join, name):
    with pytest.raises(UserError, match="1 to 40 printable"):
        await join(name)


async def test_after_ten_wrong_codes_even_the_right_one_waits_but_seats_reconnect(join, wire):
    ann = await join("Ann", address=wire.address)
    tries = await asyncio.gather(*(join("Eve", "WRONG") for _ in range(15)), return_exceptions=True)

    assert sum("not this class's join code" in str(each) for each in tries) == 10
    with pytest.raises(UserError, match="Too many wrong codes"):
        await join("Bob")
    wire.unplug()
    wire.plug_in()
    await ann.welcomed(2)


def test_wrong_codes_are_forgiven_after_a_minute_and_counted_by_address():
    wrong_codes = WrongCodes()
    for second in range(10):
        wrong_codes.count("a", second)

    allowed = [wrong_codes.allows(*asked) for asked in (("a", 59), ("b", 59), ("a", 60))]

    assert allowed == [False, True, True]


def test_a_code_has_forty_bits():
    codes = [new_code().replace("-", "") for _ in range(2_000)]

    assert [len(set(letters)) for letters in zip(*codes, strict=True)] == [32] * 8


async def test_the_code_cannot_take_a_seat_that_is_in_use(join):
    ann = await join("Ann")

    with pytest.raises(UserError, match="Ann is in use"):
        await join(" ANN ")

    assert (await ann.buy(100, 9_900)).problem is None


@needs_second_loopback_address
async def test_an_empty_seat_waits_for_its_own_computer_until_it_is_released(join, host, stack):
    ann = await join("Ann")
    await ann.buy(100, 9_900)
    assert "is connected" in await host.instructor_service.change(Release("Ann"))
    await away(host, ann)
    other = await stack.enter_async_context(Wire(host.hosting.address, source="127.0.0.2"))

    with pytest.raises(UserError, match="belongs to another computer"):
        await join("Ann", address=other.address)
    await host.instructor_service.change(Release("Ann"))

    assert [x.size for x in (await join("Ann", address=other.address)).orders] == [100]


async def test_a_removed_seat_loses_its_orders_and_stays_out(join, host):
    ann = await join("Ann")
    await ann.buy(100, 9_900)
    member = host.hosting.classroom.roster.find("Ann").member
    await host.venue.submit(new_parent("KRU", 5_000, "twap", owner=member.owner()))

    await host.instructor_service.change(Remove("Ann"))

    await until(lambda: ann.connection.ended)
    assert ann.connection.problem == classroom.REMOVED
    assert not host.venue.state.orders
    assert [parent.status for parent in host.venue.state.parents.values()] == ["expired"]
    with pytest.raises(UserError, match="has removed this seat"):
        await join("Ann")


async def test_a_new_code_shuts_out_only_those_who_have_not_joined(join, host, wire):
    old, ann = host.hosting.classroom.roster.code, await join("Ann", address=wire.address)

    await host.instructor_service.change(NewCode())
    wire.unplug()
    wire.plug_in()

    await ann.welcomed(2)
    assert (
        host.folder.read_endpoints()["class"]["code"] == host.hosting.classroom.roster.code != old
    )
    with pytest.raises(UserError, match="not this class's join code"):
        await join("Bob", old)


async def test_a_seat_of_another_version_is_told_so(join, monkeypatch):
    monkeypatch.setattr(host_connection, "VERSION", "9.9")

    with pytest.raises(UserError, match=rf"host runs Sandown {listener.VERSION}, and this .* 9\.9"):
        await join("Ann")


async def test_a_full_class_says_so(join, monkeypatch):
    monkeypatch.setattr(classroom, "MAX_SEATS", 1)
    await join("Ann")

    with pytest.raises(UserError, match="The class is full"):
        await join("Bob")


async def test_an_ended_class_tells_its_seats_and_lets_nobody_in(join, host):
    address, ann = host.hosting.address, await join("Ann")

    await host.instructor_service.change(EndClass())

    await until(lambda: ann.connection.ended)
    assert ann.connection.problem == "The instructor has ended the class."
    assert "class" not in host.folder.read_endpoints()
    with pytest.raises(UserError, match="not hosting a class"):
        await join("Bob", address=address)


@pytest.mark.parametrize("address", ["", "host", "host:0", "host:70000", "a b:1", "u@h:1", "h:1/x"])
def test_an_address_has_a_host_and_a_port(address):
    with pytest.raises(UserError, match="HOST:PORT"):
        Trainee(address, "Ann", "")


async def test_an_address_with_no_class_behind_it_is_named(join):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{unused.getsockname()[1]}"

        with pytest.raises(UserError, match=f"Cannot reach a class at {address}: connection ref"):
            await join("Ann", address=address)


async def test_the_code_is_no_token_and_a_web_page_cannot_sit(hosted):
    code, base = hosted.classroom.roster.code, f"http://{hosted.address}/v1"
    async with aiohttp.ClientSession(headers={"Authorization": f"Bearer {code}"}) as session:
        statuses = [(await session.get(f"{base}/{x}")).status for x in ("clock", "class")]
        with pytest.raises(aiohttp.WSServerHandshakeError, match="403"):
            await session.ws_connect(f"{base}/seat", origin="http://example.test")

    assert statuses == [401, 401]


@needs_second_loopback_address
async def test_the_address_of_a_class_has_nothing_else_on_it(stack, tmp_path):
    host = await stack.enter_async_context(
        Host(options(tmp_path, class_address="127.0.0.2")).running()
    )
    endpoints = host.endpoints()
    ann = Trainee(host.hosting.address, "Ann", endpoints["class"]["code"])
    stack.push_async_callback(ann.connection.close)

    assert (await ann.connection.connect()).name == "Ann"
    assert host.hosting.address == f"127.0.0.2:{endpoints['control']['port']}"
    async with aiohttp.ClientSession(headers={"Authorization": f"Bearer {host.token}"}) as session:
        assert (await session.get(f"http://{host.hosting.address}/v1/clock")).status == 404
    for gateway in "fix", "drop_copy", "post_trade", "qri":
        with pytest.raises(ConnectionRefusedError):
            await asyncio.open_connection("127.0.0.2", endpoints[gateway]["port"])
