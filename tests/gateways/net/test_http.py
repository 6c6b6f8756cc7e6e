"""Silent connections to the control port and the class's port are bounded."""

import asyncio

import pytest

from gateways.net import http
from tests.support.platforms import needs_second_loopback_address


@pytest.fixture
def open_to(stack):
    async def open_to(address, port):
        reader, writer = await asyncio.open_connection(address, port)
        stack.callback(writer.close)
        return reader, writer

    return open_to


async def is_closed(reader):
    async with asyncio.timeout(20):
        try:
            return await reader.read() == b""
        except ConnectionResetError:
            return True


async def ask_the_time(host, reader, writer):
    writer.write(
        f"GET /v1/clock HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer {host.token}\r\n\r\n".encode()
    )
    async with asyncio.timeout(20):
        return await reader.readuntil(b"}")


async def test_the_oldest_silent_connections_make_room_and_a_script_keeps_its_own(
    host, open_to, monkeypatch
):
    monkeypatch.setattr(http, "MAX_UNAUTHENTICATED", 3)
    monkeypatch.setattr(http, "_GRACE_SECONDS", 0.01)
    control = "127.0.0.1", host.endpoints()["control"]["port"]
    await ask_the_time(host, *(script := await open_to(*control)))

    silent = [await open_to(*control) for _ in range(10)]

    assert all([await is_closed(reader) for reader, _ in silent[:7]])
    assert not any(reader.at_eof() or reader.exception() for reader, _ in silent[7:])
    assert b"200 OK" in await ask_the_time(host, *script)


@pytest.mark.parametrize(
    "sent", [b"", b"GET /v1/clock HTTP/1.1\r\n", b"GET /v1/clock HTTP/1.1\r\nHost: x\r\n\r\n"]
)
async def test_a_connection_that_shows_no_token_is_timed_out(host, open_to, monkeypatch, sent):
    monkeypatch.setattr(http, "AUTHENTICATION_SECONDS", 0.01)
    reader, writer = await open_to("127.0.0.1", host.endpoints()["control"]["port"])

    writer.write(sent)

    async with asyncio.timeout(20):
        while not await is_closed(reader):
            pass


@needs_second_loopback_address
async def test_the_classs_own_port_is_bounded_too_and_its_seats_stay(
    host, join, open_to, monkeypatch
):
    await host.hosting.end()
    await host.host_class("127.0.0.2", fresh=True)
    welcomes = (ann := await join("Ann")).welcomes
    monkeypatch.setattr(http, "MAX_UNAUTHENTICATED", 0)
    monkeypatch.setattr(http, "_GRACE_SECONDS", 0.01)

    reader, _ = await open_to("127.0.0.2", host.endpoints()["class"]["port"])

    assert await is_closed(reader)
    assert (await ann.buy(1, 9_000)).problem is None
    assert ann.welcomes == welcomes


async def test_beyond_the_limit_a_scripts_connection_is_closed_after_its_reply(
    host, open_to, monkeypatch
):
    monkeypatch.setattr(http, "MAX_KEPT_OPEN", 1)
    first, second = [await open_to("127.0.0.1", host.endpoints()["control"]["port"]) for _ in "ab"]

    assert b"200 OK" in await ask_the_time(host, *first)
    assert b"Connection: close" in await ask_the_time(host, *second)
    assert await is_closed(second[0])
    assert b"200 OK" in await ask_the_time(host, *first)
