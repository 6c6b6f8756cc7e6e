"""Whatever a user does with a market's files after a crash, it opens whole or is refused."""

import asyncio
import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from app.cli.markets import verify_journal
from app.host.host import Host
from app.host.trial_load import check_opens
from app.setup.config import Config
from app.setup.market_config import NewMarketOptions
from app.store import checkpoints, market_file, wal
from app.store.copies import back_up_file
from app.store.database import Access
from app.store.journal import Journal
from app.store.verify import verify
from gateways.api.errors import UserError
from tests.support.fix import new_order
from tests.support.paths import STORED
from tests.support.platforms import posix_only
from tests.support.venue import Script, options


@pytest.fixture(autouse=True)
def _frequent_checkpoints(monkeypatch):
    monkeypatch.setattr(checkpoints, "WORK_BETWEEN_CHECKPOINTS", 35)


async def trade(host, times):
    """Make trades, and finish each checkpoint that falls due, so that the files are repeatable."""
    journal = host.venue.market.journal
    for _ in range(times):
        await Script(host).trade(1, at=10_000)
        while running := journal._checkpointer._running:
            running.result()
            journal.idle()


def as_a_kill_leaves_it(host, folder):
    """Copy the running market's file and log into a data folder, and return the copy's path."""
    market = host.venue.market.journal.path
    shutil.copytree(
        market.parent, folder / "markets", ignore=shutil.ignore_patterns("*.lock", "*-shm")
    )
    shutil.copy(host.folder.path / "current", folder)
    return folder / "markets" / market.name


@pytest.fixture
async def killed(host, tmp_path):
    """A market of 50 trades, of which the last are only in its log."""
    await trade(host, 50)
    return as_a_kill_leaves_it(host, tmp_path / "killed")


def trades_read(market):
    with closing(Journal(market)) as journal:
        verify(journal)
        return len(journal.load_exchange().state.today.trades)


async def trades_served(market):
    async with Host(options(market.parents[1], NewMarketOptions())).running() as host:
        return len(host.venue.state.today.trades)


def contents(folder):
    return {
        x.name: x.read_bytes() for x in folder.iterdir() if x.suffix[-4:] not in ("-shm", "lock")
    }


async def test_a_killed_market_is_whole_with_its_log_and_then_closes_to_one_file(killed):
    before = contents(killed.parent)

    assert trades_read(killed) == 50
    assert contents(killed.parent) == before
    assert await trades_served(killed) == 50
    assert trades_read(killed) == 50
    assert list(contents(killed.parent)) == [killed.name]


@pytest.mark.parametrize("emptied", [False, True])
async def test_a_killed_markets_file_without_its_log_is_refused_and_left_alone(killed, emptied):
    wal.log_of(killed).write_bytes(b"") if emptied else wal.log_of(killed).unlink()
    before = contents(killed.parent)

    with pytest.raises(UserError, match=f"not whole.* as {killed.name}-wal"):
        trades_read(killed)
    with pytest.raises(UserError, match="not whole"):
        await trades_served(killed)
    with pytest.raises(UserError, match="not whole"):
        back_up_file(killed, killed.with_name("backup.sandown"))
    assert contents(killed.parent) == before


async def test_a_file_copied_as_soon_as_it_is_reopened_is_refused(tmp_path):
    async with Host(options(tmp_path)).running():
        pass
    async with Host(options(tmp_path, NewMarketOptions())).running() as host:
        await trade(host, 1)
        copy = Path(shutil.copy(host.venue.market.journal.path, tmp_path / "copy.sandown"))

    with pytest.raises(UserError, match="not whole"):
        trades_read(copy)


async def test_what_a_file_holds_without_its_log_can_still_be_saved(killed):
    wal.log_of(killed).unlink()

    back_up_file(killed, saved := killed.with_name("saved.sandown"), without_log=True)

    assert 40 <= trades_read(saved) < 50


async def test_a_killed_market_that_another_program_has_looked_at_still_opens(killed):
    with closing(sqlite3.connect(killed)) as db:
        db.execute("SELECT count(*) FROM steps").fetchall()

    assert not wal.log_of(killed).exists()
    assert await trades_served(killed) == 50


async def test_a_backup_of_a_running_or_killed_market_is_one_whole_file(host, killed, tmp_path):
    (folder := tmp_path / "backups").mkdir()

    await host.back_up(folder / "running.sandown")
    back_up_file(killed, folder / "killed.sandown")

    assert {x.name: trades_read(x) for x in [*folder.iterdir()]} == {
        "running.sandown": 50,
        "killed.sandown": 50,
    }


async def test_a_backup_keeps_logins_and_their_messages(host, client, tmp_path):
    await client.ask("D", new_order())

    await host.back_up(backup := tmp_path / "backup.sandown")

    with closing(Journal(backup)) as journal:
        assert journal.spaces() == host.venue.market.journal.spaces() >= {"JSEFIXGW BRAVO1 sent"}


async def test_a_temporary_market_can_be_backed_up(tmp_path):
    async with Host(options(tmp_path, temporary=True)).running() as host:
        await Script(host).trade(1, at=10_000)
        await host.back_up(backup := tmp_path / "backup.sandown")

    assert trades_read(backup) == 1


@pytest.mark.parametrize("ending", ["", "-wal", "-shm", ".lock"])
async def test_a_backup_never_takes_the_place_of_a_markets_own_files(killed, ending):
    before = contents(killed.parent)

    with pytest.raises(UserError, match=r"own file|cannot be saved as"):
        back_up_file(killed, Path(f"{killed}{ending}"))

    assert contents(killed.parent) == before


async def test_a_backup_that_is_put_over_a_killed_market_opens_as_it_was_saved(
    host, tmp_path, caplog
):
    await trade(host, 20)
    await host.back_up(backup := tmp_path / "backup.sandown")
    await trade(host, 2)
    killed = as_a_kill_leaves_it(host, tmp_path / "killed")
    stale = wal.log_of(killed).read_bytes()

    shutil.copy(backup, killed)

    assert trades_read(killed) == await trades_served(killed) == 20
    assert f"{killed.name}-wal was left by" in caplog.text
    assert contents(killed.parent)[f"{killed.name}-wal.1.bak"] == stale


async def test_a_closed_copy_that_is_put_over_a_later_killed_run_opens_as_it_was(tmp_path):
    async with Host(options(tmp_path)).running() as host:
        await trade(host, 3)
    closed = host.venue.market.journal.path.read_bytes()
    async with Host(options(tmp_path, NewMarketOptions())).running() as host:
        await trade(host, 1)
        killed = as_a_kill_leaves_it(host, tmp_path / "killed")

    killed.write_bytes(closed)

    assert await trades_served(killed) == 3


async def test_a_market_of_the_second_format_that_is_put_over_a_killed_one_opens(killed):
    shutil.copy(next(STORED.glob("second-format/markets/*.sandown")), killed)

    assert await trades_served(killed) == 2


async def test_a_file_copied_earlier_in_the_run_is_refused_beside_the_later_log(host, tmp_path):
    await trade(host, 10)
    early = host.venue.market.journal.path.read_bytes()
    await trade(host, 40)
    killed = as_a_kill_leaves_it(host, tmp_path / "killed")

    killed.write_bytes(early)

    with pytest.raises(UserError, match="-wal is not the log that it had then"):
        await trades_served(killed)


async def test_the_log_from_before_the_last_checkpoint_is_refused_beside_the_file(host, tmp_path):
    await trade(host, 5)
    market = host.venue.market.journal.path
    early, stamp = wal.log_of(market).read_bytes(), wal.stamp_in_file(market)
    while wal.stamp_in_file(market) == stamp:
        await trade(host, 1)
    killed = as_a_kill_leaves_it(host, tmp_path / "killed")

    wal.log_of(killed).write_bytes(early)

    with pytest.raises(UserError, match="-wal is not the log that it had then"):
        trades_read(killed)


async def test_a_backup_spares_the_log_of_a_file_that_was_renamed(killed):
    renamed = killed.rename(killed.with_name("crashed.sandown"))

    back_up_file(renamed, killed, without_log=True)

    killed.with_name(f"{killed.name}-wal.1.bak").rename(wal.log_of(renamed))
    assert trades_read(renamed) == 50


@posix_only
async def test_deleting_a_link_to_a_killed_market_leaves_the_market_whole(killed, host):
    (link := host.folder.markets / "linked.sandown").symlink_to(killed)

    host.folder.delete_market("linked")

    assert (link.is_symlink(), trades_read(killed)) == (False, 50)


@posix_only
async def test_a_killed_market_is_read_where_its_log_can_have_no_index(killed, monkeypatch):
    """A dangling link stands in for a read-only disk, since permissions would not stop root."""
    wal.files_beside(killed)[1].symlink_to(killed.parent / "nowhere" / "index")
    monkeypatch.setattr(os, "access", lambda *_: False)
    before = contents(killed.parent)

    assert trades_read(killed) == 50
    assert contents(killed.parent) == before


async def test_saving_over_a_killed_market_gives_the_saved_one(host, killed):
    await trade(host, 3)

    await host.save_as(killed)

    assert list(contents(killed.parent)) == [killed.name]
    assert trades_read(killed) == 53


async def test_a_new_market_spares_the_log_of_a_file_that_was_moved_away(killed, tmp_path):
    moved = killed.rename(tmp_path / "moved.sandown")

    async with Host(options(killed.parents[1])).running():
        pass

    wal.log_of(killed).rename(wal.log_of(moved))
    assert trades_read(moved) == 50


async def test_a_market_that_is_closed_while_it_is_being_read_stays_whole(tmp_path):
    async with Host(options(tmp_path)).running() as host:
        await trade(host, 10)
        reader = Journal(market := host.venue.market.journal.path)
        await trade(host, 20)
    with closing(reader):
        assert len(reader.load_exchange().state.today.trades) == 10

    assert await trades_served(market) == 30


async def test_a_venue_does_not_write_to_a_closed_market_under_its_reader(tmp_path, monkeypatch):
    monkeypatch.setattr(checkpoints, "READER_WAIT_SECONDS", 0)
    async with Host(options(tmp_path)).running() as host:
        await trade(host, 1)
    market = host.venue.market.journal.path

    with closing(Journal(market)), pytest.raises(UserError, match="another program is reading"):
        await trades_served(market)

    assert await trades_served(market) == 1


async def test_a_checkpoint_begins_only_when_the_log_cannot_be_started_afresh(host, monkeypatch):
    """SQLite's WAL-reset bug needs a checkpoint to begin on a log that is wholly copied."""
    checkpoint, uncopied = checkpoints._checkpoint_file, []

    def watched(path):
        with closing(sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True)) as db:
            uncopied.append(wal.read_stamp(db) != wal.stamp_in_file(path))
        return checkpoint(path)

    monkeypatch.setattr(checkpoints, "_checkpoint_file", watched)
    await trade(host, 30)

    assert len(uncopied) >= 3
    assert all(uncopied)
    assert host.venue.market.journal.raw.execute("PRAGMA wal_autocheckpoint").fetchone() == (0,)


@pytest.mark.parametrize(("full", "synchronous"), [(False, 1), (True, 2)])
async def test_full_durability_waits_for_the_drive_at_every_commit(tmp_path, full, synchronous):
    for new_market in None, NewMarketOptions():
        wanted = options(tmp_path, new_market, config=Config(full_durability=full))
        async with Host(wanted).running() as host:
            raw = host.venue.market.journal.raw
            assert raw.execute("PRAGMA synchronous").fetchone() == (synchronous,)
            assert raw.execute("PRAGMA fullfsync").fetchone() == (1,)


@posix_only
async def test_a_closed_market_is_read_where_sqlite_can_make_no_side_file(tmp_path):
    """A dangling link stands in for a read-only disk, since permissions would not stop root."""
    async with Host(options(tmp_path)).running() as host:
        await trade(host, 2)
    market = host.venue.market.journal.path
    for side_file in wal.files_beside(market):
        side_file.symlink_to(tmp_path / "nowhere" / side_file.name)
    with pytest.raises(Exception, match="unable to open database file"):
        market_file._open_checked(market, Access.WRITE)

    assert trades_read(market) == 2


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE records SET data = x'7b' WHERE space = 'JSEFIXGW BRAVO1'",
        "UPDATE records SET data = x'7b' WHERE space = 'JSEFIXGW BRAVO1 sent'",
        "UPDATE records SET key = 'x' || key WHERE space = 'JSEDCPGW BRAVODC1 held'",
        "INSERT INTO records VALUES ('JSEFIXGW ACME1', 'numbers', x'7b')",
        "INSERT INTO records VALUES ('logins', 'ACME1', x'7b')",
        "INSERT INTO records VALUES ('branch', 'first', x'7b')",
        "UPDATE branches SET now = now * 1000",
        "UPDATE branches SET now = now - 1",
        "UPDATE branches SET now = 'x'",
        "UPDATE branches SET parent = branch",
        "UPDATE branches SET parent = 0",
        "UPDATE alembic_version SET version_num = '0000'",
        "UPDATE marks SET agents = x'00'",
        "INSERT INTO audit VALUES (NULL, x'7b')",
    ],
)
async def test_verify_finds_damage_outside_the_steps(host, client, tmp_path, damage):
    await client.ask("D", new_order())
    host.venue.market.journal.merge_recent_log()
    await host.back_up(market := tmp_path / "copy.sandown")
    with closing(Journal(market)) as journal:
        await check_opens(journal)
    with closing(sqlite3.connect(market)) as db, db:
        assert db.execute(damage).rowcount

    with pytest.raises(UserError, match="damaged"):
        await asyncio.to_thread(verify_journal, str(market))
