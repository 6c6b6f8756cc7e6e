"""`sandown lesson check`: plays a lesson to prove that it can be passed, and can be failed."""

from collections.abc import Iterable
from contextlib import closing
from pathlib import Path

from app.training.auto_player import THINKING_SECONDS, AutoPlayer
from app.training.lesson import Lesson, LessonError, Mistake
from app.training.reading import located_message, locating_errors, read_lesson, warnings_of
from app.training.review import answers_in_tables
from app.training.run import LessonRun
from app.training.scoring import attempt_of
from engine.model.times import DAY, SECOND, Instant
from gateways.api.errors import UserError
from gateways.api.training import Attempt


class LessonWarningsError(UserError):
    """A lesson can be played, but has the faults that the desk shows as warnings."""

    def __init__(self, faults: list[str]) -> None:
        super().__init__(faults[0])
        self.faults = faults


def check(path: Path, seeds: Iterable[int]) -> list[str]:
    """Play the solution, each mistake and doing nothing, on each seed.

    Raises UserError unless only the solution passes. Returns notes on what may be weak in the
    lesson.
    """
    lesson = read_lesson(path)
    if warnings := warnings_of(lesson, path):
        raise LessonWarningsError(warnings)
    failures: list[Attempt] = []
    answers_on_screen: list[set[int]] = []
    given_away: list[set[tuple[int, int]]] = []
    with locating_errors(path):
        if not (lesson.objectives and lesson.mistakes):
            raise LessonError(
                "objectives" if lesson.mistakes else "mistakes", "a lesson needs one at least"
            )
        for seed in seeds:
            player = _check_solution(lesson, path.parent, seed)
            answers_on_screen.append(player.answers_on_screen)
            given_away.append(answers_in_tables(player.run.progress().past))
            for number, mistake in enumerate(lesson.mistakes, 1):
                attempt, _ = play(lesson, path.parent, seed, mistake)
                failures.append(attempt)
                if attempt.passed:
                    raise LessonError(f"mistakes[{number}]", f"on seed {seed} this mistake passes")
            attempt, _ = play(lesson, path.parent, seed, idle=True)
            failures.append(attempt)
            if attempt.passed:
                raise LessonError("objectives", f"on seed {seed} doing nothing passes")
    notes = [
        LessonError(f"objectives[{index + 1}]", "every mistake and doing nothing meet this too")
        for index in range(len(lesson.objectives))
        if all(failure.scores[index].met for failure in failures)
    ]
    notes += [
        LessonError(f"steps[{number}].answer", "the screen shows this answer")
        for number in sorted(set.intersection(*answers_on_screen) if answers_on_screen else ())
    ]
    notes += [
        LessonError(f"steps[{number}].table", f"it shows the answer of steps[{later}]")
        for number, later in sorted(set.intersection(*given_away) if given_away else ())
    ]
    return [located_message(note, path) for note in notes]


def play(
    lesson: Lesson, folder: Path, seed: int, mistake: Mistake | None = None, *, idle: bool = False
) -> tuple[Attempt, AutoPlayer]:
    """Play a lesson to its end, as fast as possible, and return the attempt and the player.

    The market's clock runs on while the player thinks, as it does when the solution is watched.
    """
    run = LessonRun(lesson, seed, folder)
    player = AutoPlayer(run, mistake, idle=idle)
    market = run.market
    midnight = run.script.start // DAY * DAY + DAY
    with closing(market.journal):
        run_within_step(run, run.script.start)
        while not run.finished:
            number = run.step_number
            if run.step.table:
                # An auction that has ended is in the history only once it has committed.
                market.commit()
            thinking_time = THINKING_SECONDS * SECOND * run.speed
            run_within_step(run, min(market.now + thinking_time, midnight - 1))
            if run.step_number == number and not run.finished and not player.move():
                run_within_step(run, midnight - 1)
                if run.step_number == number and not run.finished:
                    player.incomplete_steps.append(number)
                    run.finish()
            run_within_step(run, market.now)
        market.commit()
        return attempt_of(run.script, ""), player


def run_within_step(run: LessonRun, target: Instant) -> None:
    """Run the clock to the target, or until the step ends. Raises the script's fault, if any."""
    market = run.market
    number = run.step_number
    while not market.run_until(target):
        market.clock_request = None
        if run.step_number != number or run.finished:
            target = market.now
    if run.script.fault:
        raise run.script.fault


def _check_solution(lesson: Lesson, folder: Path, seed: int) -> AutoPlayer:
    """Play the model solution.

    Raises LessonError unless it ends every step and meets every objective.
    """
    attempt, player = play(lesson, folder, seed)
    refusals = player.run.script.refusals
    refused = f". One of its moves was refused: {refusals[0].rstrip('.')}" if refusals else ""
    if player.incomplete_steps:
        raise LessonError(
            f"steps[{player.incomplete_steps[0]}]",
            f"on seed {seed} the model solution does not complete this step{refused}",
        )
    for number, score in enumerate(attempt.scores, 1):
        if not score.met:
            raise LessonError(
                f"objectives[{number}]",
                f"on seed {seed} the model solution does not meet this{refused}",
            )
    return player
