"""How the broker's algorithms do against the crowd: what they fill, and what that costs.

Each buys, and separately sells, 2% of MBK's daily volume from 10:00, on each seed. The VWAP
rows have a target: 99% filled, at a mean cost against the interval's VWAP under 5 basis points.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from math import sqrt
from statistics import mean, stdev
from typing import NamedTuple

from app.setup.market_config import MarketConfig, build_market_config
from benchmarks.crowd_day import CrowdDay, one_share
from benchmarks.figures import say
from benchmarks.markets import market_options
from engine.model.orders import Side
from engine.model.parents import Algo, Tactic
from engine.model.prices import BP
from engine.model.requests import NewParent

SYMBOL = "MBK"
SEEDS = 20


class Row(NamedTuple):
    name: str
    tactic: Tactic
    until_hour: int | None = None


ROWS = (
    Row("VWAP until 16:50", Tactic(Algo.VWAP)),
    Row("VWAP, finishing in the closing auction", Tactic(Algo.VWAP, at_close=True)),
    Row("VWAP for an hour", Tactic(Algo.VWAP), 11),
    Row("TWAP until 16:50", Tactic(Algo.TWAP)),
    Row("10% of volume", Tactic(Algo.POV, percent=10)),
    Row("Iceberg of 2,000 at the best price", Tactic(Algo.ICEBERG, clip=2_000)),
)


class Result(NamedTuple):
    filled_percent: float
    vwap_bp: float
    arrival_bp: float
    participation_percent: float
    breakers_tripped: int


def work(config: MarketConfig, row: Row, side: Side, seed: int) -> Result:
    day = CrowdDay(one_share(config, SYMBOL, seed))
    day.run_until(day.at(10))
    state = day.state
    member = state.first_member
    day.execute(
        NewParent(
            owner=member.owner(),
            symbol=SYMBOL,
            side=side,
            size=(state.listings[SYMBOL].instrument.adv or 0) * 2 // 100,
            account=member.account,
            until=day.at(row.until_hour) if row.until_hour else None,
            tactic=row.tactic,
        )
    )
    [number] = state.parents
    while state.parents[number].live:
        day.run_until(day.now + 60_000)
    parent = state.parents[number]
    trades = [
        trade
        for trade in state.today.live_trades(SYMBOL)
        if trade.on_book and parent.after_trade < trade.print_id <= (parent.last_trade or 0)
    ]
    volume = sum(trade.size for trade in trades)
    vwap = sum(trade.size * trade.price for trade in trades) / volume
    average = parent.turnover / parent.filled
    return Result(
        100 * parent.filled / parent.size,
        side.sign * BP * (average / vwap - 1),
        side.sign * BP * (average / parent.arrival - 1),
        100 * parent.filled / volume,
        state.breakers_tripped[member.firm],
    )


def _work_in_the_built_in_market(row: Row, side: Side, seed: int) -> Result:
    return work(build_market_config(market_options()), row, side, seed)


def results_of(row: Row, seeds: range) -> list[Result]:
    """Return a buyer's and then a seller's result on each seed."""
    trials = [(row, side, seed) for seed, side in product(seeds, Side)]
    with ProcessPoolExecutor() as pool:
        return list(pool.map(_work_in_the_built_in_market, *zip(*trials, strict=True)))


def main(first_seed: int = 1) -> None:
    print(f"  2% of {SYMBOL}'s daily volume, on seeds {first_seed} to {first_seed + SEEDS - 1}")
    for row in ROWS:
        results = results_of(row, range(first_seed, first_seed + SEEDS))
        filled, vwap, arrival, participation, tripped = zip(*results, strict=True)
        error = stdev(vwap) / sqrt(len(vwap))
        say(
            row.name,
            f"{min(filled):.1f}% filled at least, {mean(participation):.1f}% of volume, "
            f"{mean(vwap):.1f} ± {error:.1f} bp on VWAP (buys {mean(vwap[::2]):.1f}, "
            f"sells {mean(vwap[1::2]):.1f}), {mean(arrival):.1f} on arrival, "
            f"{sum(tripped)} breakers",
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
