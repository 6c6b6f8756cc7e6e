"""Finds the trainee that a name belongs to, and renames, merges and deletes trainees."""

import unicodedata
from collections.abc import Sequence

import msgspec
from sqlalchemy import Connection, delete, insert, select, update

from app.gradebook.rounds import remove_seats
from app.gradebook.schema import attempts, deleted, grades, key_of, names, trainees
from gateways.api.errors import UserError
from gateways.api.gradebook import NO_CLASS, Grade
from gateways.api.training import MAX_NAME_LENGTH

UNNAMED = "Unnamed learner"


def name_key(name: str) -> str:
    return key_of((_tidied(name) or UNNAMED).casefold())


def find_trainee(db: Connection, name: str, class_number: int = NO_CLASS) -> int | None:
    row = names.c.class_number == class_number, names.c.key == name_key(name)
    found: int | None = db.scalar(select(names.c.trainee).where(*row))
    return found


def enrol(db: Connection, name: str, class_number: int) -> int:
    """Returns the trainee who has that seat, or else that name, or else a new trainee."""
    if trainee := find_trainee(db, name, class_number):
        return trainee
    if class_number == NO_CLASS:
        trainee = db.execute(insert(trainees), {"name": _tidied(name) or UNNAMED}).lastrowid
    else:
        trainee = enrol(db, name, NO_CLASS)
    _give_name(db, trainee, name, class_number)
    return trainee


def rename(db: Connection, trainee: int, name: str, *, keep_old_name: bool) -> None:
    name, old_name = _tidied(name), _name_of(db, trainee)
    if not (0 < len(name) <= MAX_NAME_LENGTH and name.isprintable()):
        raise UserError(f"A trainee's name has 1 to {MAX_NAME_LENGTH} printable characters.")
    holder = find_trainee(db, name)
    if holder and holder != trainee and name_key(_name_of(db, holder)) == name_key(name):
        raise UserError(f"There is already a trainee called {name}. Merge the two instead.")
    if not keep_old_name:
        old = names.c.class_number == NO_CLASS, names.c.key == name_key(old_name)
        db.execute(delete(names).where(*old))
    db.execute(update(trainees).where(trainees.c.id == trainee).values(name=name))
    _give_name(db, trainee, name, NO_CLASS)


def merge(db: Connection, merged: Sequence[int], into: int) -> None:
    _name_of(db, into)
    others = set(merged) - {into}
    for table in grades, names:
        db.execute(update(table).where(table.c.trainee.in_(others)).values(trainee=into))
    db.execute(delete(trainees).where(trainees.c.id.in_(others)))


def remove(db: Connection, removed: Sequence[int]) -> None:
    db.exec_driver_sql("PRAGMA secure_delete = ON")
    theirs = grades.c.trainee.in_(removed)
    sources, seats_by_round = [], dict[str, set[str]]()
    for row in db.execute(select(grades).where(theirs)).all():
        grade = msgspec.json.decode(row.grade, type=Grade)
        sources.append({"source": row.source, "scored": grade.score is not None})
        if row.round:
            seats_by_round.setdefault(row.round, set()).add(grade.name)
    if sources:
        db.execute(insert(deleted).prefix_with("OR REPLACE"), sources)
    db.execute(delete(attempts).where(attempts.c.grade.in_(select(grades.c.id).where(theirs))))
    db.execute(delete(grades).where(theirs))
    for key, seats in seats_by_round.items():
        remove_seats(db, key, seats)
    db.execute(update(names).where(names.c.trainee.in_(removed)).values(trainee=None))
    db.execute(delete(trainees).where(trainees.c.id.in_(removed)))


def _give_name(db: Connection, trainee: int, name: str, class_number: int) -> None:
    row = {"class_number": class_number, "key": name_key(name), "trainee": trainee}
    db.execute(insert(names).prefix_with("OR REPLACE"), row)


def _name_of(db: Connection, trainee: int) -> str:
    name: str | None = db.scalar(select(trainees.c.name).where(trainees.c.id == trainee))
    if name is None:
        raise UserError("That trainee is no longer in the gradebook.")
    return name


def _tidied(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).split())
