"""The market rebuilt at a past moment is the market that was live then."""

import random
import sqlite3
from contextlib import closing
from datetime import time, timedelta

import pytest

from app.setup.market_config import build_market_config
from app.store import past, rewind_points
from app.store.encoded_steps import CROWD_QUOTE
from app.store.journal import Journal
from app.store.past import day_events
from app.store.replayer import Replayer
from app.store.verify import verify
from app.venue.market import Market, market_spaces
from engine.model.actions import Branch, CancelTrades, HaltTrading
from engine.model.orders import Side
from engine.model.sessions import Scope, Session
from engine.model.times import DAY, SECOND, instant
from gateways.api.errors import UserError
from gateways.views.replay.books import book_at
from tests.support.engine import MONDAY, order
from tests.support.venue import market_options

TUESDAY = MONDAY + timedelta(1)


class Run:
    """A market with its crowd, and the live state at random moments of its present branch."""

    def __init__(self, path):
        self.path, self.random, self.live = path, random.Random(1), {}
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
            if moment % 5 == 4 and (trades := market.state.today.live_trades("KRU")):
                market.execute(CancelTrades(ids=(self.random.choice(trades).id,)))
            market.run_until(market.now + self.random.randint(0, 2 * SECOND))
            market.commit(with_snapshot=moment % 3 == 1)
            self.live[market.now] = [x.id for x in market.state.books["KRU"]]

    def skip_to(self, day):
        """Close every instrument early, which spares the test the rest of the crowd's day."""
        self.market.run_until(self.market.now + SECOND)
        for symbol in self.market.state.listings:
            early = HaltTrading(scope=Scope.SYMBOL, name=symbol, session=Session.HALT_AND_CLOSE)
            self.market.execute(early)
        self.market.run_until(instant(day, time(8)))
        self.market.commit()

    def restart(self):
        self.journal.close()
        self.market = Market(Journal(self.path))
        self.journal.open_for_writing()

    def rewind(self, to):
        state, point = self.market.state, rewind_points.minute_id(self.journal, to)
        first = Branch(
            last_order=state.last_order,
            last_execution=state.last_execution,
            last_trade=state.last_trade,
        )
        rewind_points.fork(self.journal, point, to, first, market_spaces())
        self.market = Market(self.journal)
        self.market.begin_branch()
        self.forget(lambda at: at >= to)

    def forget(self, gone):
        self.live = {at: digest for at, digest in self.live.items() if not gone(at)}

    async def rebuilt(self):
        books = {at: (await book_at(Replayer(self.journal), "KRU", at))[0] for at in self.live}
        return {at: [x.order for part in book for x in part] for at, book in books.items()}


@pytest.fixture
def run(tmp_path):
    run = Run(tmp_path / "m.sandown")
    yield run
    run.journal.close()


@pytest.mark.parametrize("moments", [5, pytest.param(40, marks=pytest.mark.full_size)])
async def test_random_moments_are_rebuilt_across_a_restart_a_rewind_and_a_pruning(run, moments):
    run.trade(MONDAY, time(9, 1), moments)
    run.skip_to(TUESDAY)
    run.trade(TUESDAY, time(9, 1), moments)
    run.restart()
    run.trade(TUESDAY, time(9, 2), moments)
    run.rewind(instant(TUESDAY, time(9, 2)))
    run.trade(TUESDAY, time(9, 2), moments)
    run.skip_to(TUESDAY + timedelta(1))
    assert await run.rebuilt() == run.live

    while run.journal.prune(days=2):
        pass
    monday = min(run.live)
    run.forget(lambda at: at // DAY == monday // DAY)

    assert await run.rebuilt() == run.live
    assert len(run.live) > moments
    assert verify(run.journal).digest == run.market.exchange.snapshot().digest()
    with pytest.raises(UserError, match="past starts on 2026-03-03"):
        await book_at(Replayer(run.journal), "KRU", monday)


async def test_a_moment_outside_the_market_s_life_is_refused(run):
    run.trade(MONDAY, time(8), 1)

    with pytest.raises(UserError, match="has not reached"):
        await book_at(Replayer(run.journal), "KRU", run.market.now + 1)
    with pytest.raises(UserError, match="is not retained"):
        await book_at(Replayer(run.journal), "KRU", run.market.now - DAY)


def test_a_day_s_batches_hold_each_of_its_events_once(run, monkeypatch):
    monkeypatch.setattr(past, "_BATCH_STEPS", 20)
    run.trade(MONDAY, time(9, 1), 2)

    batches = list(day_events(run.journal, MONDAY, CROWD_QUOTE))

    assert len(batches) > 1
    assert [event for batch in batches for event in batch] == list(run.journal.events())


def test_a_market_that_closes_between_two_batches_says_so(run, monkeypatch):
    monkeypatch.setattr(past, "_BATCH_STEPS", 1)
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
