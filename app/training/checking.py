"""Proof that a lesson can be passed, and can be failed."""

from collections.abc import Iterable
from contextlib import closing
from pathlib import Path

from app.training.lesson import Lesson, LessonError, Mistake
from app.training.players import THINKING_SECONDS, Player
from app.training.reading import faults_of, located, read_lesson, warnings_of
from app.training.run import Run
from app.training.scoring import attempt_of
from engine.model.times import DAY, SECOND, Instant
from gateways.api.errors import UserError
from gateways.api.training import Attempt


class DoubtfulLessonError(UserError):
    """A lesson can be played, but has the faults that the desk shows as warnings."""

    def __init__(self, faults: list[str]) -> None:
        super().__init__(faults[0])
        self.faults = faults


def check(path: Path, seeds: Iterable[int]) -> list[str]:
    """Raises UserError if the lesson is wrong. Returns notes on what may be weak in it."""
    lesson = read_lesson(path)
    if warnings := warnings_of(lesson, path):
        raise DoubtfulLessonError(warnings)
    failures: list[Attempt] = []
    given_away: list[set[int]] = []
    with faults_of(path):
        if not (lesson.objectives and lesson.mistakes):
            raise LessonError(
                "objectives" if lesson.mistakes else "mistakes", "a lesson needs one at least"
            )
        for seed in seeds:
            given_away.append(_check_solution(lesson, path.parent, seed).given_away)
            for number, mistake in enumerate(lesson.mistakes, 1):
                failures.append(play(lesson, path.parent, seed, mistake)[0])
                if failures[-1].passed:
                    raise LessonError(f"mistakes[{number}]", f"on seed {seed} this mistake passes")
            failures.append(play(lesson, path.parent, seed, idle=True)[0])
            if failures[-1].passed:
                raise LessonError("objectives", f"on seed {seed} doing nothing passes")
    notes = [
        LessonError(f"objectives[{index + 1}]", "every mistake and doing nothing meet this too")
        for index in range(len(lesson.objectives))
        if all(failure.scores[index].met for failure in failures)
    ]
    notes += [
        LessonError(f"steps[{number}].answer", "the screen shows this answer")
        for number in sorted(set.intersection(*given_away) if given_away else ())
    ]
    return [located(note, path) for note in notes]


def play(
    lesson: Lesson, folder: Path, seed: int, mistake: Mistake | None = None, *, idle: bool = False
) -> tuple[Attempt, Player]:
    """The clock runs while the player thinks, as it does when the solution is watched."""
    run = Run(lesson, seed, folder)
    player, market, midnight = (
        Player(run, mistake, idle=idle),
        run.market,
        run.script.start // DAY * DAY + DAY,
    )
    with closing(market.journal):
        run_within_step(run, run.script.start)
        while not run.over:
            number = run.number
            run_within_step(
                run, min(market.now + THINKING_SECONDS * SECOND * run.step.speed, midnight - 1)
            )
            if run.number == number and not run.over and not player.move():
                run_within_step(run, midnight - 1)
                if run.number == number and not run.over:
                    player.stuck.append(number)
                    run.finish()
            run_within_step(run, market.now)
        market.commit()
        return attempt_of(run.script, ""), player


def run_within_step(run: Run, target: Instant) -> None:
    """Run the clock to the target, or until the step ends. Raises the lesson's fault."""
    market, number = run.market, run.number
    while not market.run_until(target):
        market.clock_request = None
        if run.number != number or run.over:
            target = market.now
    if run.script.fault:
        raise run.script.fault


def _check_solution(lesson: Lesson, folder: Path, seed: int) -> Player:
    attempt, player = play(lesson, folder, seed)
    refused = "".join(
        f". One of its moves was refused: {x.rstrip('.')}" for x in player.run.script.refusals[:1]
    )
    if player.stuck:
        raise LessonError(
            f"steps[{player.stuck[0]}]",
            f"on seed {seed} the model solution does not complete this step{refused}",
        )
    for number, score in enumerate(attempt.scores, 1):
        if not score.met:
            raise LessonError(
                f"objectives[{number}]",
                f"on seed {seed} the model solution does not meet this{refused}",
            )
    return player
