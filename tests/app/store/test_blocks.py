"""The crowd's steps read the same from compressed blocks as from rows."""

import shutil
import sqlite3
from contextlib import closing
from datetime import time, timedelta

import pytest

from app.setup.market_config import build_market_config
from app.store import blocks, checkpoints, exports
from app.store.database import JournalError
from app.store.journal import Journal
from app.store.verify import verify
from app.venue.market import Market
from engine.model.orders import Side
from engine.model.times import HOUR, SECOND, instant
from gateways.api.errors import UserError
from tests.support.engine import MONDAY, order
from tests.support.venue import market_options


def query(path, sql):
    with closing(sqlite3.connect(path)) as db, db:
        return db.execute(sql).fetchall()


def trade(market, seconds, *, member=False):
    """Run the crowd with a commit for each second, in which ALPHA may also bid."""
    for _ in range(seconds):
        market.run_until(market.now + SECOND)
        if member:
            market.execute(order("KRU", Side.BUY, 1, at=9_000))
        market.commit()


def fill_a_block(market):
    """Run the crowd for a block's worth of steps, and commit nothing."""
    enough = market._last_seq + blocks.BLOCK_STEPS
    market.run_until(market.now + HOUR, lambda: market._last_seq > enough)


def run_morning(path):
    """Make one large commit and then many small ones, and return the state's digest."""
    with closing(Journal(path, build_market_config(market_options(crowd=True)))) as journal:
        market = Market(journal)
        market.run_until(instant(MONDAY, time(9, 1)))
        market.commit()
        fill_a_block(market)
        market.commit()
        trade(market, 60)
        trade(market, 5, member=True)
        trade(market, 60)
        return market.exchange.snapshot().digest()


@pytest.fixture(scope="module")
def morning(tmp_path_factory):
    path = tmp_path_factory.mktemp("morning") / "m.sandown"
    return path, run_morning(path)


@pytest.fixture
def path(morning, tmp_path):
    return shutil.copyfile(morning[0], tmp_path / "m.sandown")


@pytest.fixture
def market(path):
    with closing(Journal(path)) as journal:
        market = Market(journal)
        journal.open_for_writing()
        yield market


def test_a_packed_journal_reads_as_an_unpacked_one_and_is_far_smaller(
    morning, market, tmp_path, monkeypatch
):
    monkeypatch.setattr("app.store.journal.packing_is_due", lambda *_, **__: False)
    packed, plain_path = market.journal, tmp_path / "plain.sandown"
    run_morning(plain_path)

    with closing(Journal(plain_path)) as plain:
        assert list(packed.events()) == list(plain.events())
        assert list(packed.today()) == list(plain.today())
        assert list(exports.trades(packed)) == list(exports.trades(plain))
    assert verify(packed) == (packed.last_seq, 0, morning[1])
    [(waiting,)] = query(packed.path, "SELECT count(*) FROM steps WHERE weight < 2")
    assert waiting < blocks.BLOCK_STEPS
    [(packed_bytes,)] = query(packed.path, "SELECT sum(length(data)) FROM blocks")
    [(plain_bytes,)] = query(plain_path, "SELECT sum(length(events)) FROM steps WHERE weight < 2")
    assert packed_bytes < plain_bytes / 4


def test_a_commit_with_a_member_s_order_leaves_the_packing_to_a_later_one(market, monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_STEPS", 1)
    before = query(market.journal.path, "SELECT count(*) FROM blocks")

    trade(market, 10, member=True)
    assert query(market.journal.path, "SELECT count(*) FROM blocks") == before
    trade(market, 10)
    assert query(market.journal.path, "SELECT count(*) FROM blocks") > before


def test_a_commit_that_fails_while_packing_loses_nothing(market):
    journal = market.journal
    trade(market, 10)
    committed = list(journal.events())
    fill_a_block(market)
    journal.raw.execute(
        "CREATE TEMP TRIGGER no_room BEFORE INSERT ON blocks BEGIN SELECT raise(FAIL, 'full'); END"
    )

    with pytest.raises(JournalError, match="full"):
        market.commit(with_snapshot=True)
    assert list(journal.events()) == committed

    journal.raw.execute("DROP TRIGGER no_room")
    market.commit(with_snapshot=True)
    assert verify(journal) == (journal.last_seq, 0, market.exchange.snapshot().digest())


def test_a_reader_keeps_its_moment_while_the_market_packs(market):
    trade(market, 10)
    digest = market.exchange.snapshot().digest()

    with closing(Journal(market.journal.path)) as reader:
        fill_a_block(market)
        market.commit()

        assert verify(reader).digest == digest


@pytest.mark.parametrize("member", [False, True], ids=["the crowd alone", "a busy member"])
def test_the_log_is_kept_short_unless_members_would_wait_for_it(market, member, monkeypatch):
    finished_by_the_venue = []
    journal, checkpoint = market.journal, checkpoints._checkpoint

    def watched(db, *mode):
        finished_by_the_venue.append(db is journal.raw)
        return checkpoint(db, *mode)

    monkeypatch.setattr(checkpoints, "_checkpoint", watched)
    monkeypatch.setattr(checkpoints, "WORK_BETWEEN_CHECKPOINTS", 20)
    monkeypatch.setattr(checkpoints, "LONG_LOG_PAGES", 1)
    while not journal._checkpointer._running:
        if member:
            market.execute(order("KRU", Side.BUY, 1, at=9_000))
        else:
            market.run_until(market.now + SECOND)
        market.commit()
    journal._checkpointer._running.result()
    journal.idle()

    assert any(finished_by_the_venue) != member


def test_pruning_keeps_the_blocks_of_later_days_and_those_before_a_bookmark(market):
    journal = market.journal
    market.add_rewind_point(market.now, "Kept")
    market.commit()
    kept = list(journal.events())
    trade(market, 1)
    fill_a_block(market)
    market.commit()
    fill_a_block(market)
    market.agents.remove(market.crowd)
    market.run_until(instant(MONDAY + timedelta(1), time(1)))
    market.commit()
    [(before,)] = query(journal.path, "SELECT count(*) FROM blocks")

    while journal.prune(days=1):
        pass

    assert list(journal.events())[: len(kept)] == kept
    assert query(journal.path, "SELECT count(*) FROM blocks") < [(before,)]
    assert verify(journal).digest == market.exchange.snapshot().digest()


@pytest.mark.parametrize(
    "damaged",
    [
        "substr(data, 1, 99) || 'x' || substr(data, 101)",
        "substr(data, 1, length(data) - 1)",
        "''",
    ],
    ids=["a changed byte", "cut short", "empty"],
)
def test_a_damaged_block_is_named(path, damaged):
    [(first, last), *_] = query(path, "SELECT first_seq, last_seq FROM blocks ORDER BY 1")
    query(path, f"UPDATE blocks SET data = CAST({damaged} AS BLOB) WHERE first_seq = {first}")

    for read in Market, verify, lambda journal: list(exports.orders(journal)):
        named = f"damaged .the block of steps {first:,} to {last:,} is unreadable"
        with closing(Journal(path)) as journal, pytest.raises(UserError, match=named):
            read(journal)


def test_a_market_that_has_lost_a_block_does_not_open(path):
    [(first,), *_] = query(path, "SELECT first_seq FROM blocks ORDER BY 1")
    query(path, f"DELETE FROM blocks WHERE first_seq = {first}")

    with pytest.raises(UserError, match=f"Step {first:,} is missing"):
        Journal(path)
