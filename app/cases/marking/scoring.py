"""Turns a seat's measures into points. The round's market must have committed its steps."""

import re
from collections.abc import Sequence

from app.cases.marking.facts import RoundFacts
from app.cases.marking.measure import Marking, Measure, Reading
from app.cases.marking.measures import MEASURES
from app.cases.marking.penalties import penalties_of
from app.cases.marking.scheme import Criterion
from app.training.formulas import formulas_in
from app.training.lesson import LessonError
from gateways.api.scores import CriterionScore, SeatScore

UNMARKED = "This could not be marked."
"""How a criterion's sentence begins if one of its formulas has failed."""
_ADVICE_BELOW = 0.8
"""A criterion's advice is given to a seat that has earned less than this part of its points."""


def points_of(criteria: Sequence[Criterion]) -> list[int]:
    """Return the criteria's weights as whole points that add up to 100."""
    total = sum(criterion.points for criterion in criteria)
    if not total:
        return [0] * len(criteria)
    shares = [divmod(100 * criterion.points, total) for criterion in criteria]
    points = [whole for whole, _ in shares]
    by_remainder = sorted(range(len(shares)), key=lambda index: -shares[index][1])
    for index in by_remainder[: 100 - sum(points)]:
        points[index] += 1
    return points


def scheme_of(criteria: Sequence[Criterion]) -> tuple[tuple[str, int], ...]:
    """Return the title and points of each criterion that counts."""
    pairs = zip(criteria, points_of(criteria), strict=True)
    return tuple((criterion.title, points) for criterion, points in pairs if points)


def score_seat(round: RoundFacts, name: str, *, final: bool = False) -> SeatScore:
    """Mark one seat. Unless the marks are `final`, they use only what the seat could know."""
    seat, role = round.seats[name], round.role_of(name)
    marking = Marking(round, seat, final=final)
    scores = []
    for index, points in enumerate(points_of(role.criteria)):
        marking.criterion = criterion = role.criteria[index]
        marking.place = f"roles[{seat.role + 1}].criteria[{index + 1}]"
        try:
            if points:
                scores.append(_score(marking, criterion, points))
        except LessonError as error:
            scores.append(CriterionScore(criterion.title, points, 0, f"{UNMARKED} {error}."))
    penalties = penalties_of(round, name)
    return SeatScore(
        name,
        seat.desk,
        role.title,
        tuple(scores),
        penalties,
        round.case.pass_mark,
        seat.symbols,
        bool(seat.strategy),
    )


def _score(marking: Marking, criterion: Criterion, points: int) -> CriterionScore:
    def text(key: str, template: str) -> str:
        return marking.round.text(marking.seat.name, template, f"{marking.place}.{key}")

    measure = MEASURES[criterion.measure] if criterion.measure else _FORMULA
    if not marking.final and (measure.hidden or _names_fair_price(criterion)):
        return CriterionScore(criterion.title, points, 0, "This is marked when the round ends.")
    reading = measure.read(marking)
    best = measure.best if criterion.best is None else marking.number("best", criterion.best)
    worst = measure.worst if criterion.worst is None else marking.number("worst", criterion.worst)
    if best is None or worst is None or best == worst:
        raise LessonError(marking.place, "best and worst must be two different numbers")
    part = 0.0
    if reading.figure is not None:
        part = min(max((reading.figure - worst) / (best - worst), 0.0), 1.0) * reading.share
    return CriterionScore(
        criterion.title,
        points,
        round(points * part, 1),
        text("measured", criterion.measured) if criterion.measured else reading.text,
        text("advice", criterion.advice) if marking.final and part < _ADVICE_BELOW else "",
    )


def _names_fair_price(criterion: Criterion) -> bool:
    formulas = criterion.best, criterion.worst, *formulas_in(criterion.measured)
    terms = (criterion.terms or {}).values()
    return any(re.search(r"\bfair\b", str(formula)) for formula in (*formulas, *terms))


def _read_formula(marking: Marking) -> Reading:
    assert marking.criterion
    assert marking.criterion.formula is not None
    return Reading(marking.number("formula", marking.criterion.formula), "")


_FORMULA = Measure(_read_formula, 1, 0, hidden=True)
"""A criterion's own formula. It can read what no seat may know, so it waits for the round's end."""
