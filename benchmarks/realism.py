"""How near the crowd's day is to a real market's, and what trading against the crowd costs."""

import sys
from concurrent.futures import ProcessPoolExecutor
from math import sqrt
from statistics import mean, stdev
from typing import NamedTuple

from msgspec.structs import replace

from app.setup.market_config import build_market_config
from benchmarks import impact
from benchmarks.crowd_day import CrowdDay
from benchmarks.figures import say
from benchmarks.markets import market_options
from benchmarks.stylised_facts import MEASURES, shares_of

DAYS = 5
IMPACT_SEEDS = 20
MAX_COMMANDS = 208_500


class Day(NamedTuple):
    measures: list[float]
    commands: int
    volumes: list[float]
    """Each instrument's volume on the book, over its `adv`."""
    own_trades_percent: float
    """The share of trades with one firm on both sides, which are the crowd's intended crosses."""


def measure_day(seed: int) -> Day:
    day = CrowdDay(replace(build_market_config(market_options()), seed=seed))
    day.run_until(day.at(17, 30))
    shares = shares_of(day.state)
    listings = day.state.listings.values()
    trades = [trade for trade in day.state.today.trades.values() if trade.on_book]
    return Day(
        [measure.of(shares) for measure in MEASURES],
        day.commands,
        [one.statistics.volume / (one.instrument.adv or 1) for one in listings],
        100 * mean(trade.buyer.owner.firm == trade.seller.owner.firm for trade in trades),
    )


def _impact(row: int, seed: int) -> float:
    return impact.on_seed(build_market_config(market_options()), impact.ROWS[row].trial, seed)


def _say_days(days: list[Day]) -> None:
    for number, measure in enumerate(MEASURES):
        values = [day.measures[number] for day in days]
        inside = sum(measure.low <= value <= measure.high for value in values)
        figures = " ".join(f"{value:6.2f}" for value in values)
        say(measure.name, figures, f"{inside} of {len(days)} in {measure.low} to {measure.high}")
    commands = max(day.commands for day in days)
    say("Most commands in a day", f"{commands:,}", f"the limit is {MAX_COMMANDS:,}")
    volumes = [volume for day in days for volume in day.volumes]
    say("Volume over adv", f"{min(volumes):.2f} to {max(volumes):.2f}, mean {mean(volumes):.2f}")
    say("Trades with one firm on both sides", f"{mean(d.own_trades_percent for d in days):.2f}%")


def main(first_seed: int = 1, days: int = DAYS) -> None:
    with ProcessPoolExecutor() as pool:
        print(f"  The built-in market, on seeds {first_seed} to {first_seed + days - 1}")
        _say_days(list(pool.map(measure_day, range(first_seed, first_seed + days))))
        print(f"\n  Basis points against the mid on arrival, in {impact.SYMBOL}")
        seeds = range(first_seed, first_seed + IMPACT_SEEDS)
        for number, row in enumerate(impact.ROWS):
            costs = list(pool.map(_impact, [number] * len(seeds), seeds))
            error = stdev(costs) / sqrt(len(costs))
            say(row.name, f"{mean(costs):5.1f} ± {error:.1f} over {len(costs)} seeds")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
