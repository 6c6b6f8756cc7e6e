"""How often each staged pattern is caught with the right firm, and what a plain day raises.

Each seed stages each pattern once, in a market of one instrument. The instrument and the time of
day change with the seed. A plain day has every instrument, and nothing staged.
"""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from datetime import time
from itertools import product
from time import process_time
from typing import NamedTuple

from app.crowd.abuse.staging import with_firm_and_side
from app.crowd.scenario_agent import ScenarioAgent
from app.setup.market_config import MarketConfig, NewMarketOptions, build_market_config
from benchmarks.crowd_day import CrowdDay, one_share
from benchmarks.figures import say, verdict
from benchmarks.markets import MONDAY
from engine.model.actions import StartScenario
from engine.model.commands import Command
from engine.model.events import Event, refusal_in
from engine.model.operations.instructor import AbusePattern, Scenario, ScenarioKind
from engine.model.times import MINUTE
from gateways.api.alerts import KIND_TITLES, PATTERN_KINDS, Alert, AlertKind
from gateways.views.surveillance import Surveillance

SEEDS = 20
PLAIN_DAYS = {"jse": 5, "idx": 3}
STAGES = (
    ("jse", "KRU"),
    ("jse", "MBK"),
    ("jse", "CDB"),
    ("jse", "DRK"),
    ("idx", "BKRJ"),
    ("jse", "KNY"),
    ("jse", "TSL"),
    ("jse", "GMT"),
    ("jse", "SD40"),
    ("idx", "SWTB"),
)
"""The market and the instrument that each seed takes in turn."""
_MAX_PLAIN_ALERTS = 5


class WatchedDay(CrowdDay):
    """A day whose events all go to the surveillance."""

    def __init__(self, config: MarketConfig) -> None:
        assert config.crowd is not None
        self.surveillance = Surveillance(config.definition)
        self.unwatched: list[Event] = []
        self.watching_seconds = 0.0
        super().__init__(config, ScenarioAgent({}, has_crowd=True, makers=config.crowd.makers))

    def execute(self, command: Command) -> list[Event]:
        events = super().execute(command)
        self.unwatched += events
        if len(self.unwatched) > 1_000:
            self._watch()
        return events

    def pattern_alerts(self) -> list[Alert]:
        self._watch()
        return [alert for alert in self.surveillance.alerts if alert.kind in PATTERN_KINDS]

    def _watch(self) -> None:
        began = process_time()
        for event in self.unwatched:
            self.surveillance.apply(event)
        self.watching_seconds += process_time() - began
        self.unwatched.clear()


class PlainDay(NamedTuple):
    kinds: list[AlertKind]
    watching_percent: float
    """The surveillance's processor time, in percent of the engine's and the crowd's."""


def _market(name: str, seed: int) -> MarketConfig:
    return build_market_config(NewMarketOptions(name, None, MONDAY, time(9, 5), seed=seed))


def is_caught(pattern: AbusePattern, seed: int) -> bool:
    """Stage a pattern, and return whether an alert of its kind then names the firm."""
    market, symbol = STAGES[seed % len(STAGES)]
    config = one_share(_market(market, seed), symbol, seed)
    assert config.crowd is not None
    day = WatchedDay(config)
    staged_at = day.at(9, 10) + seed * 37 % 130 * MINUTE
    day.run_until(staged_at)
    scenario = Scenario(ScenarioKind.ABUSE, symbol, pattern=pattern)
    if refusal := refusal_in(day.execute(StartScenario(scenario=scenario))):
        raise RuntimeError(refusal.text)
    firm = with_firm_and_side(day.state, scenario, config.crowd.makers).firm
    is_at_close = pattern is AbusePattern.MARKING_THE_CLOSE
    day.run_until(day.at(18) if is_at_close else staged_at + 20 * MINUTE)
    return any(
        (alert.kind, alert.firm) == (AlertKind(pattern), firm) and alert.period[1] >= staged_at
        for alert in day.pattern_alerts()
    )


def plain_day(market: str, seed: int) -> PlainDay:
    began = process_time()
    day = WatchedDay(_market(market, seed))
    day.run_until(day.at(18))
    kinds = [alert.kind for alert in day.pattern_alerts()]
    trading_seconds = process_time() - began - day.watching_seconds
    return PlainDay(kinds, 100 * day.watching_seconds / trading_seconds)


def main(first_seed: int = 1) -> None:
    seeds = range(first_seed, first_seed + SEEDS)
    print(f"  Staged on seeds {seeds[0]} to {seeds[-1]}")
    with ProcessPoolExecutor() as pool:
        for pattern in AbusePattern:
            results = pool.map(is_caught, *zip(*product([pattern], seeds), strict=True))
            missed = [seed for seed, caught in zip(seeds, results, strict=True) if not caught]
            figure = f"{SEEDS - len(missed)} of {SEEDS} caught with the right firm"
            figure += f" (missed on {', '.join(map(str, missed))})" if missed else ""
            judged = verdict(target=10 * len(missed) <= SEEDS, aim=not missed)
            say(KIND_TITLES[AlertKind(pattern)], figure, judged)
        for market, count in PLAIN_DAYS.items():
            days = list(pool.map(plain_day, [market] * count, seeds[:count]))
            counts = [len(day.kinds) for day in days]
            kinds = Counter(KIND_TITLES[kind].lower() for day in days for kind in day.kinds)
            figure = ", ".join(map(str, counts))
            figure += "".join(f"; {number} {kind}" for kind, number in kinds.items())
            judged = verdict(target=max(counts) <= _MAX_PLAIN_ALERTS, aim=max(counts) <= 1)
            say(f"Alerts on {count} plain {market.upper()} days", figure, judged)
            cost = sum(day.watching_percent for day in days) / count
            say("All surveillance, against engine and crowd", f"{cost:.0f}% of the processor time")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
