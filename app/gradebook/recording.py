"""Writes a submission to the gradebook's tables, with no duplicate and nothing that was deleted."""

import msgspec
from msgspec.structs import replace
from sqlalchemy import Connection, bindparam, insert, select, update

from app.gradebook.rounds import remove_seats
from app.gradebook.schema import (
    attempts,
    class_keys,
    classes,
    deleted,
    grades,
    key_of,
    names,
    rounds,
)
from app.gradebook.submissions import ClassList, LessonEntry, Submission, round_grade
from app.gradebook.trainees import enrol, find_trainee, name_key
from gateways.api.gradebook import NO_CLASS, Grade
from gateways.api.scores import RoundResult

_GRADE = select(grades.c.id, grades.c.grade).where(grades.c.source == bindparam("source"))
_DELETED = select(deleted.c.scored).where(deleted.c.source == bindparam("source"))


def record(db: Connection, submission: Submission) -> None:
    class_list = submission.class_list
    class_number = _record_class(db, class_list) if class_list else NO_CLASS
    for entry in submission.lessons:
        _record_lesson(db, entry, class_number)
    if submission.round:
        _record_round(db, submission.round, class_number)


def _record_class(db: Connection, class_list: ClassList) -> int:
    """Returns a class's number, and enrols the seats that are new."""
    rows = db.execute(select(class_keys).where(class_keys.c.key.in_(class_list.keys))).all()
    if rows:
        number: int = min(row.class_number for row in rows)
    else:
        number = db.execute(insert(classes), {"day": class_list.day.isoformat()}).lastrowid
    if new_keys := set(class_list.keys) - {row.key for row in rows}:
        db.execute(insert(class_keys), [{"key": key, "class_number": number} for key in new_keys])
    enrolled = set(db.scalars(select(names.c.key).where(names.c.class_number == number)))
    for seat in class_list.seats:
        if name_key(seat) not in enrolled:
            enrol(db, seat, number)
    return number


def _record_lesson(db: Connection, entry: LessonEntry, class_number: int) -> None:
    source, grade = key_of(class_number, entry.source), entry.grade
    if stored := db.execute(_GRADE, {"source": source}).first():
        grade_id, old = stored.id, msgspec.json.decode(stored.grade, type=Grade)
        if (grade := _brought_up_to_date(old, grade)) != old:
            _update(db, grade_id, grade)
    elif _stays_deleted(db, source, grade, class_number):
        return
    else:
        grade_id = _insert(db, source, grade, class_number)
    if entry.attempt and grade.score == entry.attempt.percent:
        row = {"grade": grade_id, "attempt": msgspec.json.encode(entry.attempt)}
        db.execute(insert(attempts).prefix_with("OR IGNORE"), row)


def _brought_up_to_date(old: Grade, new: Grade) -> Grade:
    """Returns what is now known of a seat's lesson. A score is final, and starts only grow."""
    if old.score is not None:
        if new.score != old.score:
            return old
        fuller = new if new.objectives and not old.objectives else old
        exercise, finished = old.exercise or new.exercise, old.finished or new.finished
        return replace(fuller, exercise=exercise, finished=finished)
    if new.starts < old.starts:
        return old
    seed = old.seed if new.seed is None else new.seed
    return replace(new, exercise=new.exercise or old.exercise, seed=seed)


def _stays_deleted(db: Connection, source: str, grade: Grade, class_number: int) -> bool:
    """Whether a grade must be left out. Only new work brings a deleted trainee's seat back."""
    was_scored = db.scalar(_DELETED, {"source": source})
    if was_scored is not None:
        return bool(was_scored) or grade.score is None
    return not grade.starts and find_trainee(db, grade.name, class_number) is None


def _record_round(db: Connection, result: RoundResult, class_number: int) -> None:
    """Records a round, or its new scores after a waiver. A round stays in its first class."""
    key = key_of(result.number, result.case, result.seed, result.finished)
    first_class = db.scalar(select(rounds.c.class_number).where(rounds.c.key == key))
    class_number = class_number if first_class is None else first_class
    row = {"key": key, "class_number": class_number, "result": msgspec.json.encode(result)}
    db.execute(insert(rounds).prefix_with("OR REPLACE"), row)
    left_out = set()
    for seat in result.seats:
        if seat.simulated:
            continue
        source, grade = key_of(key, seat.seat), round_grade(result, seat)
        if stored := db.execute(_GRADE, {"source": source}).first():
            _update(db, stored.id, grade)
        elif _stays_deleted(db, source, grade, class_number):
            left_out.add(seat.seat)
        else:
            _insert(db, source, grade, class_number, key)
    if left_out or all(seat.simulated for seat in result.seats):
        remove_seats(db, key, left_out)


def _insert(
    db: Connection, source: str, grade: Grade, class_number: int, round_key: str | None = None
) -> int:
    row = {
        "source": source,
        "trainee": enrol(db, grade.name, class_number),
        "class_number": class_number,
        "round": round_key,
        "grade": msgspec.json.encode(grade),
    }
    return db.execute(insert(grades), row).lastrowid


def _update(db: Connection, grade_id: int, grade: Grade) -> None:
    db.execute(update(grades).where(grades.c.id == grade_id), {"grade": msgspec.json.encode(grade)})
