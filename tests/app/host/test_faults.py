"""A full disk, a damaged file, and a fault in one part of Sandown."""

import logging
import random
import sqlite3
from contextlib import closing
from pathlib import Path

import msgspec
import pytest

from app.host.host import Host
from app.host.log_handlers import log_to_file
from app.store.schema import HEAD
from app.store.verify import verify
from engine.model.events import EVERY_EVENT
from engine.model.operations.logins import LoginStep
from gateways.api.errors import UserError
from gateways.api.logins import LoginChange
from gateways.port import Subscriber, UnavailableError
from tests.support.classroom import until
from tests.support.fix import new_order
from tests.support.venue import Script, options


async def test_a_full_disk_stops_acknowledgements_until_there_is_room(host, client, caplog):
    journal, venue = host.venue.market.journal, host.venue
    journal.raw.execute("PRAGMA max_page_count = 1")

    client.writer.write(b"".join(client.frame("D", new_order(str(n))) for n in range(100)))
    await until(lambda: venue.clock.fault)

    stored = len(journal.load_exchange().state.orders)
    assert "disk is full" in venue.clock.fault
    assert "acknowledges nothing" in caplog.text
    assert bytes(client.reader._buffer).count(b"\x01150=0\x01") <= stored < 100
    with pytest.raises(UnavailableError, match="disk is full"):
        await Script(host).buy(1)
    journal.raw.execute("PRAGMA max_page_count = 1000000")
    assert [report[11] for report in await client.take(100)] == [str(n) for n in range(100)]
    assert verify(journal).digest == venue.market.exchange.snapshot().digest()


@pytest.mark.parametrize("method", ["stage", "publish"])
async def test_a_fault_in_one_gateway_is_logged_and_the_others_carry_on(
    host, client, caplog, method
):
    parts = {"staged_kinds": EVERY_EVENT, method: lambda self, events: events and 1 / 0}
    trading = host.runtime.gateways["fix"].acceptor
    host.venue.detach(trading)
    host.venue.attach(type("Broken", (Subscriber,), parts)())
    host.venue.attach(trading)

    assert (await client.ask("D", new_order()))[150] == "0"
    assert "ZeroDivisionError" in caplog.text
    assert host.venue.clock.fault is None


async def test_a_fault_in_one_connection_closes_it_alone(host, log_on, monkeypatch, caplog):
    bravo, copies = await log_on("BRAVO1"), await log_on("BRAVODC1")
    monkeypatch.setattr(host.runtime.gateways["drop_copy"].acceptor, "handle", lambda *_: 1 / 0)

    copies.send("AF", "584=a|585=8|453=1|448=BRAVO|447=D|452=1")

    assert await copies.is_closed()
    assert "ZeroDivisionError" in caplog.text
    assert (await bravo.ask("D", new_order()))[150] == "0"


async def test_a_damaged_market_is_refused_and_left_untouched(tmp_path):
    async with Host(options(tmp_path)).running() as host:
        await Script(host).trade(10, at=10_000)
        path = host.venue.market.journal.path
    with closing(sqlite3.connect(path)) as db:
        # Without this, free pages hold old text, where damage would do no harm.
        db.executescript("PRAGMA secure_delete = ON; VACUUM")
    whole, rng = path.read_bytes(), random.Random(1)
    pages = rng.sample(range(0, len(whole), 4_096), 4)
    damaged = [
        whole[: len(whole) // 2],
        *(whole[:at] + rng.randbytes(4_096) + whole[at + 4_096 :] for at in pages),
        whole.replace(b'"KRU"', b'"KRX"', 3),
        whole.replace(b'"Printed"', b'"Sprints"'),
        whole.replace(HEAD.encode(), b"9999"),
    ]

    for content in damaged:
        path.write_bytes(content)
        with pytest.raises(UserError, match=r"damaged|malformed|not a|newer"):
            async with Host(options(tmp_path)).running():
                pass
        assert path.read_bytes() == content


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="Only Linux has a full device")
def test_a_log_on_a_full_disk_adds_no_traceback(capsys):
    with log_to_file(Path("/dev/full")):
        logging.getLogger("test").warning("The market is frozen")

    assert capsys.readouterr().err == ""


async def test_a_password_reset_that_failed_does_not_take_the_place_of_a_later_lock(host):
    venue, login = host.venue, host.runtime.directory.logins["BRAVO1"]
    before = msgspec.json.encode(login.state)
    venue._fault = "The disk is full."
    with pytest.raises(UnavailableError):
        await host.operator.act(LoginChange("BRAVO1", LoginStep.RESET_PASSWORD))
    venue._fault = None

    await host.operator.act(LoginChange("BRAVO1", LoginStep.LOCK))

    assert login.state.locked
    await host.operator.act(LoginChange("BRAVO1", LoginStep.UNLOCK))
    assert msgspec.json.encode(login.state) == before


async def test_a_rewind_that_the_disk_has_no_room_for_leaves_the_market_running(host, script):
    await script.to("09:10")
    raw = host.venue.market.journal.raw
    raw.execute(
        "CREATE TEMP TRIGGER full BEFORE INSERT ON snapshots "
        "BEGIN SELECT RAISE(ABORT, 'disk is full'); END"
    )

    with pytest.raises(UserError, match="disk is full"):
        await host.rewind(host.venue.clock.now - 120_000)

    raw.execute("DROP TRIGGER full")
    await script.buy(1, at=9_000)
    assert (host.bookmarks(), len(host.venue.state.orders)) == ([], 1)
