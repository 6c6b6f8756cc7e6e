"""The built-in measures by name, and the check of a criterion that names one."""

from app.cases.marking import client_orders, controllers, house, quoting
from app.cases.marking.measure import Measure
from app.cases.marking.scheme import Criterion
from app.training.lesson import LessonError

MEASURES: dict[str, Measure] = (
    client_orders.MEASURES | house.MEASURES | quoting.MEASURES | controllers.MEASURES
)


def check_criterion(place: str, criterion: Criterion) -> None:
    """Raise LessonError if a criterion cannot be marked. Its formulas are not checked here."""
    if (criterion.measure is None) == (criterion.formula is None):
        raise LessonError(place, "a criterion needs either a measure or a formula")
    if criterion.best is not None and criterion.best == criterion.worst:
        raise LessonError(f"{place}.best", "it must differ from worst")
    name, terms = criterion.measure, criterion.terms or {}
    if name is None:
        if terms:
            raise LessonError(f"{place}.terms", "only a measure takes terms")
        return
    if (measure := MEASURES.get(name)) is None:
        raise LessonError(f"{place}.measure", f"{name} is not one of {', '.join(MEASURES)}")
    for key in "best", "worst":
        if getattr(measure, key) is None and getattr(criterion, key) is None:
            raise LessonError(place, f"the measure {name} needs `{key}`")
    if missing := [term for term in measure.terms if term not in terms]:
        raise LessonError(f"{place}.terms", f"the measure {name} needs `{missing[0]}`")
    if unknown := [x for x in terms if x not in (*measure.terms, *measure.optional_terms)]:
        raise LessonError(f"{place}.terms", f"the measure {name} takes no `{unknown[0]}`")
