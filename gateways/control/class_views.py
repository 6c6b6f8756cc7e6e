"""The JSON of a class, its seats, its cases and its rounds."""

from msgspec.structs import asdict

from engine.model.times import clock_text
from gateways.api.cases import CaseCard, RoundView
from gateways.api.classroom import ClassView, KeptRound, SeatView
from gateways.api.scores import Penalty, RoundResult
from gateways.api.training import LessonReport
from gateways.control.views import Json, price_json


def roll(roll: ClassView) -> Json | None:
    if not roll.address:
        return None
    return {
        "address": roll.address,
        "code": roll.code,
        "leaderboard": roll.ranking,
        "lessons": roll.lessons,
        "in_lesson": roll.in_lesson,
        "seats": [_seat(seat) for seat in roll.seats],
        "frozen": roll.frozen,
        "round": _round(roll.round) if roll.round else None,
    }


def _seat(seat: SeatView) -> Json:
    return {
        "name": seat.name,
        "firm": seat.firm,
        "desk": seat.role,
        "state": "removed" if seat.removed else "connected" if seat.connected else "away",
        "address": seat.address or None,
        "orders": seat.orders,
        "open_orders": seat.open_orders,
        "position": price_json(seat.position),
        "profit": price_json(seat.profit),
        "breakers": seat.breakers,
        "caps": {
            "order_value": price_json(seat.caps.order_value),
            "position": price_json(seat.caps.position),
        },
        "marks": seat.results,
        "score": seat.score,
        "progress": _lesson_progress(seat.report) if seat.report else None,
        "unread": seat.unread,
    }


def _lesson_progress(report: LessonReport) -> Json:
    return asdict(report) | {"answers": [asdict(answer) for answer in report.answers]}


def _round(view: RoundView) -> Json:
    return {
        "number": view.number,
        "case": view.card.id,
        "title": view.card.title,
        "seed": view.seed,
        "stage": view.stage,
        "start": clock_text(view.start),
        "end": clock_text(view.end),
        "timetable": [
            {"time": clock_text(entry.at), "text": entry.text, "done": entry.done}
            for entry in view.timetable
        ],
        "seats": [
            {
                "name": seat.seat,
                "desk": seat.desk,
                "role": seat.role,
                "summary": seat.summary,
                "score": seat.score,
                "penalties": list(map(_penalty, seat.penalties)),
            }
            for seat in view.seats
        ],
    }


def case_card(card: CaseCard) -> Json:
    return {
        "case": card.id,
        "title": card.title,
        "desks": card.desks,
        "minutes": card.minutes,
        "summary": card.summary,
    }


def kept_round(kept: KeptRound) -> Json:
    return asdict(kept)


def round_result(result: RoundResult) -> Json:
    return {
        "number": result.number,
        "case": result.case,
        "title": result.title,
        "seed": result.seed,
        "start": clock_text(result.start),
        "end": clock_text(result.end),
        "finished": result.finished,
        "seats": [
            {
                "name": seat.seat,
                "desk": seat.desk,
                "role": seat.role,
                "simulated": seat.simulated,
                "score": seat.score,
                "passed": seat.passed,
                "criteria": seat.criteria,
                "penalties": list(map(_penalty, seat.penalties)),
            }
            for seat in result.seats
        ],
    }


def _penalty(penalty: Penalty) -> Json:
    return {
        "id": penalty.id,
        "time": clock_text(penalty.at),
        "kind": penalty.kind,
        "text": penalty.text,
        "points": penalty.points,
        "waiver": penalty.waiver or None,
    }
