"""The gradebook's store: one SQLite file, apart from the markets, that several processes may use.

Nothing is cached, and each call is one short transaction. A submission that cannot be written
waits in a file of its own, and is recorded once the gradebook can be opened again.
"""

import logging
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any
from weakref import finalize

import msgspec
from msgspec.structs import replace
from sqlalchemy import Connection, insert, select

from app.gradebook import schema, trainees
from app.gradebook.files import SourceFile, format_of, read_results
from app.gradebook.recording import record
from app.gradebook.rounds import seat_round
from app.gradebook.schema import attempts, grades, key_of, names
from app.gradebook.submissions import Submission, attempt_entry
from app.store.database import connect, explained
from app.store.folder import DataFolder
from gateways.api.errors import UserError
from gateways.api.gradebook import (
    NO_CLASS,
    Debrief,
    Grade,
    GradebookContents,
    Trainee,
)
from gateways.api.scores import RoundResult
from gateways.api.training import Attempt

FILE_NAME = "gradebook.sqlite"
_WAITING = "gradebook.waiting.{}.json"
_GRADES = select(grades.c.id, grades.c.trainee, grades.c.class_number, grades.c.grade).order_by(
    grades.c.id
)
_ATTEMPTS = (
    select(grades.c.id, attempts.c.attempt, schema.trainees.c.name)
    .join_from(attempts, grades, attempts.c.grade == grades.c.id)
    .join(schema.trainees, grades.c.trainee == schema.trainees.c.id)
    .order_by(grades.c.id)
)
_decode_grade = msgspec.json.Decoder(Grade).decode
_decode_attempt = msgspec.json.Decoder(Attempt).decode

log = logging.getLogger(__name__)


class Gradebook:
    """Implements `GradebookService`. With no folder, it keeps its contents only until exit."""

    def __init__(
        self,
        folder: Path | None,
        class_files: Callable[[Path], Iterable[SourceFile]] = lambda _: (),
    ) -> None:
        """`class_files` lists the folder's class files. Nothing is read until the first use."""
        self._folder, self._class_files = folder, class_files
        self._path = folder / FILE_NAME if folder else None
        self._lock = threading.RLock()
        self._private: Connection | None = None
        self._writes = 0
        self._caught_up = False
        self._problems: list[str] = []

    def add(self, submission: Submission) -> str | None:
        """Records a submission. Returns why it could not, which is logged too, and never raises."""
        try:
            with self._writing() as db:
                record(db, submission)
        except UserError as error:
            problem = f"{error}{self._set_aside(submission)}"
            log.warning("%s", problem)
            return problem
        return None

    def add_attempt(self, attempt: Attempt) -> str | None:
        """Records an attempt at a lesson on this computer, under its `learner`."""
        return self.add(Submission(lessons=(attempt_entry(attempt),)))

    def add_round(self, result: RoundResult) -> str | None:
        """Records a round that was played alone, or any recorded round again after a waiver."""
        return self.add(Submission(round=result))

    def catch_up(self) -> None:
        """Brings in the folder's other files now, and not at the first use. It never raises."""
        try:
            with self._lock:
                self._caught_up = False
                self._bring_in_files()
        except UserError as error:
            log.warning("%s", error)

    def revision(self) -> object:
        with suppress(OSError):
            return self._writes, self._path and self._path.stat().st_mtime_ns
        return self._writes, None

    def contents(self) -> GradebookContents:
        with self._reading() as db:
            people = db.execute(select(schema.trainees)).all()
            seats = db.execute(select(names).where(names.c.class_number != NO_CLASS)).all()
            classes = db.execute(select(schema.classes).order_by(schema.classes.c.number)).all()
            rows = db.execute(_GRADES).all()
        classes_of = defaultdict(set)
        for seat in seats:
            classes_of[seat.trainee].add(seat.class_number)
        attended = {seat.class_number for seat in seats if seat.trainee}
        return GradebookContents(
            [Trainee(row.id, row.name, frozenset(classes_of[row.id])) for row in people],
            [(number, f"Class {number}, {day}") for number, day in classes if number in attended],
            self._decoded(rows),
            tuple(self._problems),
        )

    def grades_of(self, name: str) -> list[Grade]:
        with self._reading() as db:
            theirs = grades.c.trainee == trainees.find_trainee(db, name)
            return self._decoded(db.execute(_GRADES.where(theirs)).all())

    def attempts_by_grade(self) -> dict[int, Attempt]:
        with self._reading() as db:
            rows = db.execute(_ATTEMPTS).all()
        with explained("read", self._path):
            return {row.id: replace(_decode_attempt(row.attempt), learner=row.name) for row in rows}

    def debrief(self, grade: int) -> Debrief | None:
        with self._reading() as db:
            row = db.execute(select(grades).where(grades.c.id == grade)).first()
            if row and row.round:
                return seat_round(db, row.round, _decode_grade(row.grade).name)
            found = db.execute(_ATTEMPTS.where(grades.c.id == grade)).first()
            return replace(_decode_attempt(found.attempt), learner=found.name) if found else None

    def rename(self, trainee: int, name: str, *, keep_old_name: bool = True) -> None:
        with self._writing() as db:
            trainees.rename(db, trainee, name, keep_old_name=keep_old_name)

    def merge(self, merged: Sequence[int], into: int) -> None:
        with self._writing() as db:
            trainees.merge(db, merged, into)

    def delete(self, removed: Sequence[int]) -> None:
        with self._writing() as db:
            trainees.remove(db, removed)

    def _decoded(self, rows: Iterable[Sequence[Any]]) -> list[Grade]:
        with explained("read", self._path):
            return [
                replace(_decode_grade(stored), id=grade_id, trainee=trainee, class_number=number)
                for grade_id, trainee, number, stored in rows
            ]

    @contextmanager
    def _reading(self) -> Iterator[Connection]:
        with self._lock:
            self._bring_in_files()
            with self._transaction(writes=False) as db:
                yield db

    @contextmanager
    def _writing(self) -> Iterator[Connection]:
        with self._lock:
            self._bring_in_files()
            with self._transaction(writes=True) as db:
                yield db

    @contextmanager
    def _transaction(self, *, writes: bool) -> Iterator[Connection]:
        with explained("write" if writes else "read", self._path):
            with self._connection(writes) as db, db.begin():
                if writes:
                    # SQLite waits for another process's lock only if nothing has been read yet.
                    db.exec_driver_sql("COMMIT")
                    db.exec_driver_sql("BEGIN IMMEDIATE")
                if not format_of(db, self._path, schema.FORMAT):
                    schema.metadata.create_all(db)
                    db.exec_driver_sql(f"PRAGMA user_version = {schema.FORMAT}")
                yield db
            self._writes += writes

    @contextmanager
    def _connection(self, writes: bool) -> Iterator[Connection]:
        """Yields a connection to the file, or to a private database while there is no file."""
        if self._path and (writes or self._path.exists()):
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with connect(self._path) as db:
                yield db
            return
        if self._private is None:
            self._private = connect(None)
            finalize(self, self._private.close)
        yield self._private

    def _bring_in_files(self) -> None:
        """Records the earlier results, the class files and whatever was set aside, once."""
        if self._caught_up or self._folder is None:
            return
        folder, problems = self._folder, []
        waiting = sorted(folder.glob(_WAITING.format("*")))
        for file in (
            SourceFile(folder / "results.sqlite", read_results),
            *(SourceFile(path, _read_waiting) for path in waiting),
            *self._class_files(folder),
        ):
            if problem := self._bring_in(file):
                if problem not in self._problems:
                    log.warning("%s", problem)
                problems.append(problem)
            elif file.path in waiting:
                with suppress(OSError):
                    file.path.unlink()
        self._caught_up, self._problems = True, problems

    def _bring_in(self, file: SourceFile) -> str | None:
        """Returns the file's problem, if any. Raises UserError if the gradebook has one."""
        try:
            status = file.path.stat()
        except OSError:
            return None
        key = key_of(file.path.name, status.st_size, status.st_mtime_ns)
        with self._transaction(writes=False) as db:
            if db.scalar(select(schema.imported).where(schema.imported.c.key == key)):
                return None
        submissions, problem = list[Submission](), None
        try:
            submissions.extend(file.read(file.path))
        except UserError as error:
            problem = str(error)
        if submissions:
            with self._transaction(writes=True) as db:
                for submission in submissions:
                    record(db, submission)
                if problem is None:
                    db.execute(insert(schema.imported).prefix_with("OR IGNORE"), {"key": key})
        return problem

    def _set_aside(self, submission: Submission) -> str:
        """Saves a submission for later, and returns a sentence that says so, if it could."""
        if self._folder is None:
            return ""
        path = self._folder / _WAITING.format(f"{time.time_ns()}")
        try:
            DataFolder(self._folder).write(path, msgspec.json.encode(submission).decode())
        except UserError:
            return ""
        self._caught_up = False
        return " New results are kept beside it meanwhile."


def _read_waiting(path: Path) -> list[Submission]:
    with explained("read", path):
        return [msgspec.json.decode(path.read_bytes(), type=Submission)]
