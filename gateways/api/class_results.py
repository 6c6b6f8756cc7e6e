"""A class's results, as rows for a spreadsheet."""

from collections.abc import Iterator
from decimal import Decimal

from engine.model.reference.money import money_text
from engine.model.reference.profile import Profile
from gateways.api.classroom import ClassView


def result_rows(roll: ClassView, profile: Profile) -> Iterator[list[object]]:
    def amount(value: int) -> Decimal:
        return Decimal(money_text(value, profile, bare=True).replace(",", "").replace("−", "-"))

    money = [f"{title}, {profile.currency}" for title in ("Position", "Profit")]
    lessons = [f"{x}, {what}" for x in roll.lessons for what in ("score in %", "starts")]
    yield [
        "Seat",
        "Firm",
        "Desk",
        "Orders today",
        "Open orders",
        *money,
        "Breakers tripped",
        *lessons,
        *(f"{title}, outcome" for title in roll.lessons),
    ]
    for seat in roll.seats:
        yield [
            seat.name,
            seat.firm,
            "removed" if seat.removed else seat.role.value,
            seat.orders,
            seat.open_orders,
            amount(seat.position),
            amount(seat.profit),
            seat.breakers,
            *(figure for mark in seat.results for figure in (mark.percent, mark.starts)),
            *(outcome.value for outcome in seat.outcomes),
        ]
