"""The gradebook's own copy of each round's result, from which a grade's debrief is drawn."""

from collections.abc import Container, Iterable, Mapping
from typing import TypeVar

import msgspec
from msgspec.structs import replace
from sqlalchemy import Connection, delete, select, update

from app.gradebook.schema import grades, rounds, trainees
from gateways.api.gradebook import Grade, SeatRound
from gateways.api.scores import RoundResult, SeatFill, SeatScore, TurningPoint

_Part = TypeVar("_Part", SeatScore, SeatFill, TurningPoint)


def seat_round(db: Connection, key: str, seat: str) -> SeatRound:
    """Returns a round and one seat's score in it, under the trainees' present names.

    If that would give two seats one name, as after a merge, every seat keeps its own.
    """
    result = _read_round(db, key)
    index = [score.seat for score in result.seats].index(seat)
    query = select(grades.c.grade, trainees.c.name).join(
        trainees, grades.c.trainee == trainees.c.id
    )
    names = {score.seat: score.seat for score in result.seats} | {
        msgspec.json.decode(stored, type=Grade).name: name
        for stored, name in db.execute(query.where(grades.c.round == key))
    }
    if list(names) != list(names.values()) and len(set(names.values())) == len(names):
        result = _with_seats(result, names)
    return SeatRound(result, result.seats[index])


def _read_round(db: Connection, key: str) -> RoundResult:
    stored = db.execute(select(rounds.c.result).where(rounds.c.key == key)).scalar_one()
    return msgspec.json.decode(stored, type=RoundResult)


def remove_seats(db: Connection, key: str, seats: Container[str]) -> None:
    """Takes deleted trainees out of a round, and deletes a round that has no grade left."""
    if db.scalar(select(grades.c.id).where(grades.c.round == key).limit(1)) is None:
        db.execute(delete(rounds).where(rounds.c.key == key))
        return
    result = _read_round(db, key)
    result = _with_seats(result, {x.seat: x.seat for x in result.seats if x.seat not in seats})
    db.execute(update(rounds).where(rounds.c.key == key), {"result": msgspec.json.encode(result)})


def _with_seats(result: RoundResult, names: Mapping[str, str]) -> RoundResult:
    """Returns a round that has only the seats in `names`, each under its name there."""
    names = {"": "", **names}

    def kept(parts: Iterable[_Part]) -> tuple[_Part, ...]:
        return tuple(replace(part, seat=names[part.seat]) for part in parts if part.seat in names)

    return replace(
        result,
        seats=kept(result.seats),
        tapes=tuple(replace(tape, fills=kept(tape.fills)) for tape in result.tapes),
        turning_points=kept(result.turning_points),
    )
