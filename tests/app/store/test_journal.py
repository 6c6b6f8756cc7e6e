import sqlite3
from contextlib import closing
from datetime import time, timedelta

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from app.setup.market_config import build_market_config
from app.store import recent, schema
from app.store.blocks import read_steps
from app.store.compression import compress, decompress
from app.store.database import connect
from app.store.journal import Journal
from app.store.verify import verify
from app.venue.market import Market
from engine.model.events import Printed
from engine.model.orders import Side
from engine.model.times import instant
from gateways.api.errors import UserError
from gateways.port import Record
from tests.support.engine import MONDAY, only, order
from tests.support.venue import market_options


@pytest.fixture
def path(tmp_path):
    """In its last step, ALPHA buys 4 of BRAVO's offer of 10 at 10,000."""
    path, config = tmp_path / "m.sandown", build_market_config(market_options())
    with closing(Journal(path, config)) as journal:
        market = Market(journal)
        market.run_until(config.start)
        market.execute(order("KRU", Side.SELL, 10, at=10_000))
        market.commit(with_snapshot=True)
        market.execute(order("KRU", Side.BUY, 4))
        market.commit()
    return path


def with_other_seed(snapshot):
    return compress(decompress(snapshot).replace(b'"seed":1', b'"seed":2'))


def alter(path, *statements):
    with closing(sqlite3.connect(path)) as db, db:
        db.create_function("with_other_seed", 1, with_other_seed)
        for statement in statements:
            db.execute(statement)


LAST = "seq = (SELECT max(seq) FROM steps)"
CHANGED = """replace(events, '10000000,4,"continuous"', '10001000,4,"continuous"')"""
OTHER_PRICE = f"UPDATE steps SET events = CAST({CHANGED} AS BLOB) WHERE {LAST}"


def test_the_migrations_build_the_schema_that_the_code_uses():
    with connect(None) as db, db.begin():
        schema.migrate(db)

        assert compare_metadata(MigrationContext.configure(db), schema.metadata) == []
        assert schema.revision_of(db) == schema.HEAD


def test_a_market_reopens_from_its_snapshot_and_the_steps_after_it(path):
    with closing(Journal(path)) as journal:
        market = Market(journal)

        assert [each.leaves for each in market.state.orders.values()] == [6]
        assert [trade.size for trade in market.state.today.trades.values()] == [4]
        assert verify(journal).digest == market.exchange.snapshot().digest()


def test_events_that_other_rules_wrote_stand_as_they_are(path):
    alter(path, OTHER_PRICE, f"UPDATE steps SET rules = 0 WHERE {LAST}")

    with closing(Journal(path)) as journal:
        assert only(Printed, Market(journal).history.tapes["KRU"])[0].print.price == 10_001_000
        assert verify(journal).trusted == 1


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (OTHER_PRICE, "does not replay"),
        ("DELETE FROM steps WHERE seq = 2", "Step 2 is missing"),
        ("UPDATE snapshots SET data = with_other_seed(data)", "does not match"),
        ("UPDATE snapshots SET data = substr(data, 2)", "the snapshot after step 1 is unreadable"),
        (f"UPDATE steps SET events = x'00' WHERE {LAST}", "damaged"),
    ],
)
def test_verify_finds_damage(path, damage, cause):
    alter(path, damage)

    with pytest.raises(UserError, match=cause), closing(Journal(path)) as journal:
        verify(journal)


@pytest.mark.parametrize("rows", ["steps WHERE seq = 2", "market", "branches"])
def test_a_market_that_has_lost_rows_does_not_open(path, rows):
    alter(path, f"DELETE FROM {rows}")

    with pytest.raises(UserError, match="damaged"):
        Journal(path)


def test_a_market_from_a_newer_sandown_is_left_alone(path):
    alter(path, "UPDATE alembic_version SET version_num = '9999'")

    with pytest.raises(UserError, match="newer Sandown"):
        Journal(path)


@pytest.mark.parametrize("content", [b"", b"Dear diary, " * 100])
def test_a_file_that_is_no_market_is_left_as_it_was(tmp_path, content):
    (path := tmp_path / "other.sandown").write_bytes(content)

    with pytest.raises(UserError, match="not a"):
        Journal(path)

    assert path.read_bytes() == content


def test_old_days_of_the_crowd_are_pruned_and_a_member_s_orders_are_not(tmp_path):
    with closing(
        Journal(tmp_path / "m.sandown", build_market_config(market_options(crowd=True)))
    ) as journal:
        market = Market(journal)
        market.run_until(instant(MONDAY, time(8, 45)))
        market.execute(order("KRU", Side.BUY, 12_345, at=1))
        market.commit()
        market.agents.remove(market.crowd)
        for day in 1, 2:
            market.run_until(instant(MONDAY + timedelta(day), time(9)))
            market.commit()

        def count(text):
            with journal.transaction("read") as db:
                steps = read_steps(db, journal.lineage, 1, journal.last_seq)
                return sum(text.encode() in step.command for step in steps)

        assert not journal.prune(days=4)
        assert count("DUIKER") > 0
        while journal.prune(days=2):
            pass

        assert (count("DUIKER"), count("ALPHA")) == (0, 1)
        assert verify(journal).digest == market.exchange.snapshot().digest()


def test_a_market_that_commits_while_it_is_being_opened_is_not_taken_for_damaged(path, monkeypatch):
    with closing(Journal(path)) as running:
        market, move_to_newest_branch = Market(running), Journal.move_to_newest_branch
        running.open_for_writing()

        def find_and_be_overtaken(journal):
            move_to_newest_branch(journal)
            market.execute(order("KRU", Side.BUY, 1))
            market.commit()

        monkeypatch.setattr(Journal, "move_to_newest_branch", find_and_be_overtaken)
        with closing(Journal(path)) as reader:
            assert reader.last_seq == running.last_seq - 1


@pytest.mark.parametrize("logged", [True, False], ids=["with the recent log", "without it"])
def test_small_commits_outlive_a_kill(path, logged, monkeypatch):
    if not logged:
        monkeypatch.setattr(recent.RecentLog, "has_room_for", lambda *_: False)
    journal, expected = Journal(path), {}
    journal.open_for_writing()

    for turn in range(1, recent.MAX_CHANGES):
        key, data = str(turn % 7), None if turn % 5 == 0 else b"%d" % turn
        journal.commit(journal.now + 1, [], [Record("space", key, data)], {})
        expected = {k: v for k, v in (expected | {key: data}).items() if v is not None}
        if turn % 99 == 0:
            with closing(Journal(path)) as reopened:
                assert (reopened.now, reopened.read_records("space")) == (journal.now, expected)

    assert journal.read_records("space") == expected
    with closing(journal), closing(sqlite3.connect(path)) as db:
        [rows] = db.execute("SELECT count(*) FROM recent").fetchone()
    assert 0 < rows <= recent.MAX_CHANGES // 2 if logged else rows == 0


def test_a_damaged_row_of_the_recent_log_is_refused(path):
    alter(path, "INSERT INTO recent VALUES (NULL, 1, x'91')")

    with pytest.raises(UserError, match="damaged"):
        Journal(path)
