"""The gradebook's own copy of each round's result, from which a grade's debrief is drawn."""

from collections.abc import Container

import msgspec
from msgspec.structs import replace
from sqlalchemy import Connection, delete, select, update

from app.gradebook.schema import grades, rounds
from gateways.api.scores import RoundResult


def read_round(db: Connection, key: str) -> RoundResult:
    stored = db.execute(select(rounds.c.result).where(rounds.c.key == key)).scalar_one()
    return msgspec.json.decode(stored, type=RoundResult)


def remove_seats(db: Connection, key: str, seats: Container[str]) -> None:
    """Takes deleted trainees out of a round, and deletes a round that has no grade left."""
    if db.scalar(select(grades.c.id).where(grades.c.round == key).limit(1)) is None:
        db.execute(delete(rounds).where(rounds.c.key == key))
        return
    result = read_round(db, key)
    result = replace(
        result,
        seats=tuple(seat for seat in result.seats if seat.seat not in seats),
        tapes=tuple(
            replace(tape, fills=tuple(fill for fill in tape.fills if fill.seat not in seats))
            for tape in result.tapes
        ),
        turning_points=tuple(point for point in result.turning_points if point.seat not in seats),
    )
    db.execute(update(rounds).where(rounds.c.key == key), {"result": msgspec.json.encode(result)})
