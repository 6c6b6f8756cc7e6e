"""Tours with no window: their chapters, their faults, and the same market by every route."""

import asyncio
import re
from contextlib import closing

import pytest
from typer.testing import CliRunner

from app.cli.main import cli
from app.tours.chapters import chapters_of
from app.tours.checking import check, play
from app.tours.library import TourLibrary
from app.tours.prepared_runs import PreparedRuns
from app.tours.run import TourRun
from app.tours.session import TourSession
from app.training.reading import read_lesson
from gateways.api.errors import UserError
from tests.support.tours import SMALL_TOUR, fingerprint, write_tour


async def test_watching_a_chapter_gives_the_same_market_as_hurrying_through_it(tmp_path):
    brief = SMALL_TOUR.replace("hold = 1\n", "seconds = 2\n").replace("Welcome.", "")
    path = write_tour(tmp_path, brief)
    hurried = next(fingerprint(run.market) for run in play(path) if run.chapter == 1)
    ended = asyncio.Event()
    run = TourRun(read_lesson(path), tmp_path)
    session = TourSession(run, lambda: run.chapter_ended and not session.held and ended.set())

    while not await session.seek_towards(0):
        pass
    session.hold(False)
    await asyncio.wait_for(ended.wait(), 20)
    await session.seek_towards(1)

    assert fingerprint(run.market) == hurried
    session.close()


async def test_a_prepared_market_is_ready_and_is_the_one_that_playing_gives(tmp_path):
    path = write_tour(tmp_path)
    played = next(fingerprint(run.market) for run in play(path) if run.chapter == 2)

    with closing(PreparedRuns(read_lesson(path), path)) as runs:
        await runs.prepare(3)
        with closing(runs.take(2, None)) as run:
            run.begin_next_chapter()

            assert (run.chapter, fingerprint(run.market)) == (2, played)


def test_a_check_gives_each_chapters_start_and_length(tmp_path):
    opening, halt, why, close = check(write_tour(tmp_path))

    assert [x.title for x in (opening, halt, why, close)] == [
        *("The open", "A halt", "Why?", "The close")
    ]
    assert (halt.seconds, why.seconds, why.starts_at - halt.starts_at) == (60, 60, 20_000)
    assert close.starts_at - opening.starts_at == (7 * 3600 + 51 * 60 + 10) * 1000


def test_the_command_line_checks_a_file(tmp_path):
    path = write_tour(tmp_path, SMALL_TOUR.replace("crowd = true", ""))

    result = CliRunner().invoke(cli, ["tour", "check", str(path), "--data", str(tmp_path)])

    first, *_, last = result.stdout.splitlines()
    assert (result.exit_code, first[:32]) == (0, "small plays to its end, in 3 min")
    assert re.fullmatch(r"  4  16:51:00  lasts  60 s  reached in \S+ s  The close", last)


def test_in_a_file_with_no_chapters_each_step_is_one(tmp_path):
    plain = re.sub(r"chapter = .*\n(start = .*\n)?", "", SMALL_TOUR)

    chapters = chapters_of(read_lesson(write_tour(tmp_path, plain)))

    assert [(x.title, list(x.steps), x.market_from) for x in chapters[:2]] == [
        ("Orders gather.", [1], 0),
        ("A trader buys.", [2], 0),
    ]
    assert len(chapters) == 6


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ('chapter = "The close"\n', "", r"line \d+: steps\[6\]: start needs a chapter"),
        ('point = "announce"', 'until = "last < 0"', r"steps\[3\].until: it never holds"),
        ('show = "MBK"', 'show = "{1 / 0}"', r"line \d+: steps\[3\].show"),
    ],
)
def test_a_check_names_the_fault(tmp_path, old, new, fault):
    path = write_tour(tmp_path, SMALL_TOUR.replace(old, new).replace("crowd = true", ""))

    with pytest.raises(UserError, match=fault):
        check(path)


def test_the_library_lists_the_users_tours_after_its_own(tmp_path):
    (folder := tmp_path / "tours").mkdir()
    path = write_tour(folder)
    (folder / "wrong.toml").write_text("title = 3")
    library = TourLibrary(tmp_path)

    first, *_, small, wrong = library.cards()

    assert (first.id, small.title, bool(wrong.problem)) == ("demo", "A small tour", True)
    assert library.find("small") == library.find(str(path)) == path
    with pytest.raises(UserError, match=r"no tour 'smal'.*one of demo"):
        library.find("smal")
