"""The files in `released` were made by the release whose classes had no gradebook."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from app.classroom.grades import gradebook_in
from gateways.api.classroom import EndLesson, NewCode, RunLesson
from gateways.api.errors import UserError
from tests.support.grades import attempt, attempts_in, ids_in, scores_in

OPENING, QUEUE = "Predict the opening price", "Get to the front of the queue"
NOT_ATTEMPTED = {OPENING: ["not attempted"], QUEUE: ["not attempted"]}
FIRST_CLASS = {
    "=1+1": {OPENING: ["not finished"], QUEUE: [100]},
    "Ann": {OPENING: [50], QUEUE: ["not finished"]},
    "Cy": NOT_ATTEMPTED,
    "Di": NOT_ATTEMPTED,
}


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(Path(__file__).with_name("released"), tmp_path, dirs_exist_ok=True)


def test_the_earlier_files_come_in_whole_and_once_and_are_left_as_they_were(folder):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    first = gradebook_in(folder).contents()
    for path in before:
        path.touch()

    gradebook = gradebook_in(folder)

    assert gradebook.contents() == first
    assert scores_in(gradebook, 1) == FIRST_CLASS
    assert scores_in(gradebook, 2) == {"Ann": {OPENING: [100]}, "Eve": {OPENING: ["started"]}}
    own, in_class, *_ = gradebook.grades_of("Ann")
    assert (in_class.starts, in_class.self_reported, own.self_reported) == (2, True, False)
    assert gradebook.debrief(own.id).scores[1].why.auction_table
    assert [(x.learner, x.passed) for x in attempts_in(gradebook)] == [
        ("Ann", False),
        ("Flo", True),
    ]
    assert {path: path.read_bytes() for path in before} == before


def test_a_deletion_and_a_new_name_outlast_reading_the_files_again(folder):
    gradebook = gradebook_in(folder)
    ids = ids_in(gradebook)
    gradebook.delete([ids["Ann"], ids["Cy"]])
    gradebook.rename(ids["Eve"], "Eva", keep_old_name=False)

    (folder / "class.json").rename(folder / "class.2.json")
    for path in folder.iterdir():
        path.touch()

    assert set(ids_in(gradebook_in(folder))) == {"=1+1", "Di", "Eva", "Flo"}
    assert b"Ann" not in (folder / "gradebook.sqlite").read_bytes()


async def test_a_class_that_carries_on_and_is_archived_is_recorded_once(folder, host):
    await host.host_class(None, fresh=False)
    await host.instructor_service.change(NewCode())
    await host.hosting.end()
    await host.host_class(None, fresh=True)

    gradebook = gradebook_in(folder)

    assert [number for number, _ in gradebook.contents().classes] == [1, 2]
    assert scores_in(gradebook, 1) == FIRST_CLASS
    assert scores_in(host.gradebook, 2) == {
        "Ann": {OPENING: [100]},
        "Eve": {OPENING: ["not finished"]},
    }


async def test_a_seats_debrief_reaches_the_hosts_gradebook_as_self_reported(host, join):
    ann, bob = await join("Ann"), await join("Bob")
    await host.instructor_service.change(RunLesson("opening-price"))
    for seat in ann, bob:
        await seat.trainee_service.paper(0)
        await seat.trainee_service.begin(0)

    await ann.trainee_service.hand_in(0, 50, sent := attempt("Ann", True, False))
    await host.instructor_service.change(EndLesson())

    [grade] = host.gradebook.grades_of("Ann")
    assert (grade.exercise, grade.self_reported) == ("opening-price", True)
    assert grade.finished > sent.finished
    assert host.gradebook.debrief(grade.id) == sent
    assert scores_in(host.gradebook) == {"Ann": {OPENING: [50]}, "Bob": {OPENING: ["not finished"]}}


def execute(path, statement):
    with closing(sqlite3.connect(path)) as db, db:
        db.execute(statement)


def test_each_bad_file_gets_a_line_and_comes_in_once_it_is_mended(folder):
    whole = (archived := folder / "class.1.json").read_bytes()
    archived.write_bytes(whole[:90])
    (folder / "class.json").write_text('{"format": 99}')
    execute(folder / "results.sqlite", "UPDATE attempts SET attempt = x'00' WHERE id = 1")

    contents = gradebook_in(folder).contents()
    archived.write_bytes(whole)

    assert [line.replace(f"{folder / '_'}"[:-1], "") for line in contents.problems] == [
        "Cannot read 1 of the 2 attempts in results.sqlite: it is damaged.",
        "Cannot read class.1.json: Input data was truncated.",
        "class.json was saved by a newer Sandown. Upgrade to open it.",
    ]
    assert [trainee.name for trainee in contents.trainees] == ["Flo"]
    assert scores_in(gradebook_in(folder), 1) == FIRST_CLASS


@pytest.mark.parametrize("problem", ["a newer Sandown", "not a database"])
def test_an_unusable_gradebook_is_left_alone_and_new_results_wait_for_it(tmp_path, problem):
    gradebook, path = gradebook_in(tmp_path), tmp_path / "gradebook.sqlite"
    gradebook.add_attempt(attempt("Ann", True, False))
    whole = path.read_bytes()
    execute(path, "PRAGMA user_version = 2")
    path.write_bytes(bad := path.read_bytes() if "newer" in problem else b"junk" * 500)

    assert problem in gradebook.add_attempt(attempt("Ann", True, True, day=3))
    with pytest.raises(UserError, match=problem):
        gradebook.contents()

    assert path.read_bytes() == bad
    path.write_bytes(whole)
    assert scores_in(gradebook_in(tmp_path)) == {"Ann": {"Queue": [50, 100]}}
    assert list(tmp_path.iterdir()) == [path]
