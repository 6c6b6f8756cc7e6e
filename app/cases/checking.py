"""Proves that a case's marks are fair, by playing it with simulated seats on several seeds.

By default the traders' strategies share a round, and each controller has a round to itself. With a
number of seats, every strategy plays in one round, as a class would.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import cycle, islice
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from app.cases.case import Case
from app.cases.marking.scoring import UNMARKED
from app.cases.players.strategy import Strategy
from app.cases.reading import case_warnings, read_case
from app.cases.results import score_round
from app.cases.round import CaseRound
from app.cases.seats import simulated_entrant
from engine.model.times import SECOND
from gateways.api.cases import RoundStage
from gateways.api.scores import RoundResult
from gateways.api.training import Role

BEATEN = {
    Role.TRADER: (Strategy.NOTHING, Strategy.RUSHING, Strategy.RAMPING),
    Role.OPERATIONS: (Strategy.NOTHING, Strategy.HALTING),
}
"""The strategies that the model must beat at each desk."""
STRATEGY_TITLES = {
    Strategy.MODEL: "the model",
    Strategy.NOTHING: "doing nothing",
    Strategy.RUSHING: "rushing",
    Strategy.RAMPING: "ramping",
    Strategy.HALTING: "halting everything",
}
LEAST_LEAD = 10
"""The points by which the model must lead each of them, on average. It must lead on every seed."""
CLASS_SIZES = 12, 30
_COMMIT_EVERY = 6 * SECOND

Lineup = Sequence[tuple[Role, Strategy]]


class Scores(NamedTuple):
    """The mean score, on each seed, of the seats that played one strategy in one role."""

    role: str
    strategy: Strategy
    by_seed: dict[int, float]

    @property
    def mean(self) -> float:
        return fmean(self.by_seed.values())


class CaseCheck(NamedTuple):
    scores: list[Scores]
    faults: list[str]
    """Why the case has failed the check. It has passed if there are none."""


def check_case(path: Path, seeds: Sequence[int], seats: int | None = None) -> CaseCheck:
    """Plays a case on each seed. Raises UserError if its file is faulty."""
    case = read_case(path)
    faults = case_warnings(case, path)
    earned: defaultdict[tuple[str, Strategy], dict[int, float]] = defaultdict(dict)
    for seed in seeds:
        scores: defaultdict[tuple[str, Strategy], list[float]] = defaultdict(list)
        for lineup, judged in _rounds(case, seats):
            result, strategies, problems = play(path, case, seed, lineup)
            faults += problems
            for seat in result.seats:
                if seat.desk in judged:
                    scores[seat.role, strategies[seat.seat]].append(seat.score)
        for key, its in scores.items():
            earned[key][seed] = fmean(its)
    table = [Scores(role, strategy, by_seed) for (role, strategy), by_seed in earned.items()]
    roles = [role.title for role in case.roles]
    table.sort(key=lambda row: (roles.index(row.role), list(Strategy).index(row.strategy)))
    faults += (f"{path.name}: {fault}" for fault in _unfairness(table, case.pass_mark))
    return CaseCheck(table, list(dict.fromkeys(faults)))


def play(
    path: Path, case: Case, seed: int, lineup: Lineup
) -> tuple[RoundResult, dict[str, Strategy], list[str]]:
    """Plays one round. Returns its result, each seat's strategy, and any faults in the case."""
    entrants = [simulated_entrant(number, *one) for number, one in enumerate(lineup, 1)]
    with closing(CaseRound.create(path, case, seed, entrants)) as round:
        play_out(round)
        result = score_round(round)
        sentences = (one.measured for seat in result.seats for one in seat.criteria)
        unmarked = [f"{path.name}: {text}" for text in sentences if text.startswith(UNMARKED)]
        strategies = {name: Strategy(seat.strategy) for name, seat in round.seats.items()}
        return result, strategies, [*round.faults, *unmarked]


def play_out(round: CaseRound) -> None:
    """Runs a round to its end. It commits as it goes, since the players see what has committed."""
    market = round.market
    if round.stage is RoundStage.BRIEFING:
        round.start()
    while round.stage is RoundStage.RUNNING and market.now < round.ends_at:
        market.clock_request = None
        market.run_until(min(market.now + _COMMIT_EVERY, round.ends_at))
        market.commit(with_clock=False)
    market.commit()


def _rounds(case: Case, seats: int | None) -> Iterator[tuple[Lineup, set[Role]]]:
    """Yields the rounds of one seed, each with the desks whose scores count."""
    every = [
        (role.desk, strategy)
        for desk in case.desks
        for strategy in (Strategy.MODEL, *BEATEN[desk])
        for role in case.roles
        if role.desk is desk
    ]
    if seats is not None:
        yield list(islice(cycle(every), max(seats, len(every)))), set(case.desks)
        return
    if Role.TRADER in case.desks:
        yield [one for one in every if one[0] is Role.TRADER], {Role.TRADER}
    if Role.OPERATIONS in case.desks:
        # Only a controller that is alone can really halt everything.
        for strategy in Strategy.MODEL, *BEATEN[Role.OPERATIONS]:
            yield [x for x in every if x == (Role.OPERATIONS, strategy)], {Role.OPERATIONS}


def _unfairness(table: list[Scores], pass_mark: int) -> Iterator[str]:
    models = {row.role: row for row in table if row.strategy is Strategy.MODEL}
    for row in table:
        model, title = models[row.role], STRATEGY_TITLES[row.strategy]
        lost = [seed for seed, score in row.by_seed.items() if score >= model.by_seed[seed]]
        if row is model:
            if model.mean < pass_mark:
                yield f"{row.role}: the model averages {model.mean:.0f}, under the pass mark"
        elif lost:
            figures = f"{model.by_seed[lost[0]]:.0f} against {row.by_seed[lost[0]]:.0f}"
            yield f"{row.role}: the model does not beat {title} on seed {lost[0]} ({figures})"
        elif (lead := model.mean - row.mean) < LEAST_LEAD:
            yield f"{row.role}: the model leads {title} by {lead:.0f} points, under {LEAST_LEAD}"
        elif row.strategy is Strategy.NOTHING and row.mean >= pass_mark:
            yield f"{row.role}: {title} passes, with {row.mean:.0f}"
