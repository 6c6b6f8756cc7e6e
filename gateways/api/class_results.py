"""A class's results, as rows for a spreadsheet."""

from collections.abc import Iterator
from decimal import Decimal

from engine.model.reference.money import money_text
from engine.model.reference.profile import Profile
from gateways.api.classroom import ClassView


def result_rows(class_view: ClassView, profile: Profile) -> Iterator[list[object]]:
    """Yield a row of headings, and then a row for each seat."""

    def amount(value: int) -> Decimal:
        return Decimal(money_text(value, profile, bare=True).replace(",", "").replace("−", "-"))

    money = [f"{title}, {profile.currency}" for title in ("Position", "Profit")]
    lessons = [
        f"{title}, {what}" for title in class_view.lessons for what in ("score in %", "starts")
    ]
    yield [
        "Seat",
        "Firm",
        "Desk",
        "Orders today",
        "Open orders",
        *money,
        "Breakers tripped",
        *lessons,
        *(f"{title}, outcome" for title in class_view.lessons),
        *(["Lesson scores"] if lessons else []),
    ]
    for seat in class_view.seats:
        is_scored = any(result.percent is not None for result in seat.results)
        yield [
            seat.name,
            seat.firm,
            "removed" if seat.removed else seat.role.value,
            seat.orders,
            seat.open_orders,
            amount(seat.position),
            amount(seat.profit),
            seat.breakers,
            *(figure for result in seat.results for figure in (result.percent, result.starts)),
            *(outcome.value for outcome in seat.outcomes),
            *(["self-reported" if is_scored else ""] if lessons else []),
        ]
