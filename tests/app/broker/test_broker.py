"""The broker in a whole market: at any speed, across a kill and a rewind, and against the crowd."""

from statistics import mean

import pytest

from app.store.journal import Journal
from app.venue.market import Market
from benchmarks import algorithms
from engine.model.requests import CancelParent, ChangeParent
from engine.model.times import MINUTE, SECOND
from tests.support.crowd import at, config_with_crowd, only_symbols
from tests.support.parents import new_parent

PARENTS = [
    new_parent("KRU", 20_000, "vwap", until=at(9, 15)),
    new_parent("KRU", 9_000, "twap", side="sell", until=at(9, 12)),
    new_parent("KRU", 5_000, "pov", percent=10, firm="BRAVO"),
    new_parent("KRU", 4_000, "iceberg", clip=300, firm="CEDAR"),
]


def worked(stride, path=None, kill_every=None):
    journal = Journal(path, only_symbols(config_with_crowd(), "KRU"))
    market = Market(journal)
    market.run_until(at(8, 58))
    for request in PARENTS:
        market.execute(request)
    market.commit()
    for turn, now in enumerate(range(at(8, 58) + stride, at(9, 16) + 1, stride)):
        market.run_until(now)
        market.commit()
        if kill_every and turn % kill_every == 0:
            market.run_until(now + stride // 2)
            journal.close()
            market = Market(journal := Journal(path))
            journal.open_for_writing()
    journal.close()
    return market.exchange.snapshot()


def test_any_speed_and_a_kill_give_the_same_children(tmp_path):
    slow = worked(stride=SECOND)

    assert all(parent.filled for parent in slow.parents)
    assert worked(stride=18 * MINUTE).digest() == slow.digest()
    assert worked(54 * SECOND, tmp_path / "killed.sandown", kill_every=2).digest() == slow.digest()


async def test_a_rewind_brings_back_an_algorithm_as_it_was_then(host, script):
    async def progress():
        await script.to("09:20")
        [parent] = host.venue.state.parents.values()
        return parent.status, parent.filled

    await script.sell(50_000, at=10_000)
    await host.venue.submit(new_parent("KRU", 6_000, "twap", until=at(9, 35)))
    first_time = await progress()
    [parent] = host.venue.state.parents.values()
    await script.ask(CancelParent, "ALPHA", parent_id=parent.id)

    await host.rewind(at(9, 10))
    assert 0 < host.venue.state.parents[parent.id].filled < first_time[1]
    assert await progress() == first_time

    await host.rewind(at(9, 4))
    await script.to("09:20")
    assert not host.venue.state.parents
    assert not host.venue.read_records("broker")


async def test_an_algorithm_starts_and_pauses_at_once_on_a_stopped_clock(host, script):
    await script.buy(100, at=9_990)
    await host.venue.submit(new_parent("KRU", 6_000, "twap"))
    [parent] = host.venue.state.parents.values()
    assert (parent.open, parent.activity) == (60, "Waiting for an offer to appear.")

    await script.ask(ChangeParent, "ALPHA", parent_id=parent.id, paused=True)
    assert host.venue.state.parents[parent.id].open == 0


@pytest.mark.full_size
@pytest.mark.timeout(300)
def test_vwap_fills_two_percent_of_a_day_for_under_five_basis_points():
    results = algorithms.results_of(algorithms.ROWS[0], range(1, 21))

    assert min(result.filled_percent for result in results) >= 99
    assert mean(result.vwap_bp for result in results) < 5
    assert not any(result.breakers_tripped for result in results)
