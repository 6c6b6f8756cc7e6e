"""`sandown tour check`: plays a tour with no window, and says how long each chapter takes."""

from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from time import process_time
from typing import NamedTuple

from app.tours.chapters import chapters_of
from app.tours.run import TourRun
from app.training.checking import LessonWarningsError
from app.training.lesson import LessonError
from app.training.reading import locating_errors, read_lesson, warnings_of
from engine.model.times import SECOND, Instant


class ChapterTimes(NamedTuple):
    title: str
    starts_at: Instant
    seconds: float
    """How long the chapter lasts on the wall clock, leaving out its jumps."""
    seek_seconds: float
    """How long this computer takes to run the chapter's market up to its start."""


def play(path: Path) -> Iterator[TourRun]:
    """Plays a tour as fast as possible, and yields its run as each step begins.

    Raises UserError if the tour is faulty, or if a step's `until` never holds.
    """
    number = -1
    for run in _every_move(path):
        if run.shown.number != number:
            number = run.shown.number
            yield run


def check(path: Path) -> list[ChapterTimes]:
    """Plays a tour, and returns its chapters' times. Raises UserError if it is faulty."""
    if warnings := warnings_of(read_lesson(path), path):
        raise LessonWarningsError(warnings)
    chapters: list[ChapterTimes] = []
    market_began = process_time()
    since, speed, pause = 0, 0, 0.0
    for run in _every_move(path):
        now = run.market.now
        if run.chapter == len(chapters):
            title = run.chapters[run.chapter].title
            chapters.append(ChapterTimes(title, now, 0, process_time() - market_began))
        else:
            seconds = (now - since) / SECOND / speed if speed else pause
            chapters[-1] = chapters[-1]._replace(seconds=chapters[-1].seconds + seconds)
        since, speed, pause = now, run.speed, run.move_seconds if run.stands_still else 0
        if run.chapter_ended and _ends_market(run):
            market_began = process_time()
    return chapters


def _every_move(path: Path) -> Iterator[TourRun]:
    """Yields the run at the start of each chapter, and again after each move or step."""
    tour = read_lesson(path)
    with locating_errors(path):
        for first in sorted({chapter.market_from for chapter in chapters_of(tour)}):
            run = TourRun(tour, path.parent, first)
            with closing(run):
                while not (run.chapter_ended and _ends_market(run)):
                    if run.chapter_ended:
                        run.begin_next_chapter()
                    else:
                        run.hurry()
                    run.market.commit()
                    for number in run.player.incomplete_steps:
                        raise LessonError(f"steps[{number}].until", "it never holds")
                    if run.chapter >= first:
                        yield run


def _ends_market(run: TourRun) -> bool:
    following = run.chapter + 1
    return following == len(run.chapters) or not run.can_reach(following)
