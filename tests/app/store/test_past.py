"""A market's stored steps and snapshots are read whole, or not at all."""

import random
import sqlite3
from contextlib import closing
from datetime import time

import pytest

from app.setup.market_config import build_market_config
from app.store import past
from app.store.encoded_steps import CROWD_QUOTE
from app.store.journal import Journal
from app.store.past import day_events
from app.store.replayer import Replayer
from app.venue.market import Market
from engine.model.orders import Side
from engine.model.times import SECOND, instant
from gateways.api.errors import UserError
from tests.support.engine import MONDAY, order
from tests.support.venue import market_options


class Run:
    """A market with its crowd, and a member who trades at random moments."""

    def __init__(self, path):
        self.path, self.random = path, random.Random(1)
        self.market = Market(Journal(path, build_market_config(market_options(crowd=True))))

    @property
    def journal(self):
        return self.market.journal

    def trade(self, day, start, moments):
        market = self.market
        market.run_until(instant(day, start))
        for moment in range(moments):
            market.run_until(market.now + self.random.randint(1, 20 * SECOND))
            market.execute(order("KRU", Side.BUY, 1, at=9_000, client_id=f"at {market.now}"))
            market.run_until(market.now + self.random.randint(0, 2 * SECOND))
            market.commit(with_snapshot=moment % 3 == 1)


@pytest.fixture
def run(tmp_path):
    run = Run(tmp_path / "m.sandown")
    yield run
    run.journal.close()


async def test_a_day_with_a_missing_step_is_not_replayed(run):
    run.trade(MONDAY, time(9, 1), 1)
    run.journal.raw.execute("DELETE FROM steps WHERE seq = 2")

    with pytest.raises(UserError, match=r"damaged \(a step from 1 to .* is missing"):
        await Replayer(run.journal).replay("KRU", MONDAY)


def test_a_day_s_batches_hold_each_of_its_events_once(run, monkeypatch):
    monkeypatch.setattr(past, "_BATCH_STEPS", 20)
    monkeypatch.setattr(past, "_BATCH_RANGE", 70)
    run.trade(MONDAY, time(9, 1), 2)

    batches = list(day_events(run.journal, MONDAY, CROWD_QUOTE))

    assert len(batches) > 1
    assert [event for batch in batches for event in batch] == list(run.journal.events())


def test_a_market_that_closes_between_two_batches_says_so(run, monkeypatch):
    monkeypatch.setattr(past, "_BATCH_RANGE", 1)
    run.trade(MONDAY, time(9, 1), 2)
    batches = day_events(run.journal, MONDAY, CROWD_QUOTE)
    next(batches)

    run.journal.close()

    with pytest.raises(UserError, match="the market has been closed"):
        next(batches)


def test_a_snapshot_leaves_out_the_trades_that_its_base_holds(run):
    run.trade(MONDAY, time(9, 1), 2)
    run.market.execute(order("KRU", Side.BUY, 1, at=9_000))
    run.market.commit(with_snapshot=True)
    run.journal.close()
    with closing(sqlite3.connect(run.path)) as db, db:
        latest = "SELECT seq, length(data) FROM snapshots ORDER BY seq DESC LIMIT 2"
        (_, size), (base, base_size) = db.execute(latest)
        db.execute("DELETE FROM snapshots WHERE seq = ?", (base,))

    assert size < base_size
    with (
        closing(Journal(run.path)) as journal,
        pytest.raises(UserError, match=f"the snapshot after step {base:,} is missing"),
    ):
        Market(journal)
