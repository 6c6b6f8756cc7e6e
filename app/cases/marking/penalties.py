"""The points that a seat loses for tripping a breaker, raising an alert or breaking a limit."""

from collections.abc import Iterator
from operator import attrgetter

from app.cases.marking.facts import RoundFacts
from app.cases.seats import RoundSeat
from gateways.api.alerts import KIND_TITLES, PATTERN_KINDS, AlertKind, Severity
from gateways.api.scores import Penalty, PenaltyKind


def penalties_of(round: RoundFacts, name: str) -> tuple[Penalty, ...]:
    """Return a seat's penalties, oldest first, with no waivers."""
    seat = round.seats[name]
    costly = (one for one in (*_from_alerts(round, seat), *seat.fines) if one.points)
    return tuple(sorted(costly, key=attrgetter("at")))


def _from_alerts(round: RoundFacts, seat: RoundSeat) -> Iterator[Penalty]:
    """Every breaker counts. A pattern of abuse counts once in each instrument, unless it is slight.

    A penalty's ID is the seat's own, since an alert's number would tell how many others there are.
    """
    points, breakers, patterns = round.case.penalties, 0, set()
    for alert in round.market.history.alerts.values():
        if alert.firm != seat.member.firm:
            continue
        name = f"{alert.kind}-{alert.symbol}"
        is_new = name not in patterns
        if alert.kind is AlertKind.BREAKER:
            breakers += 1
            text = f"Your order in {alert.symbol} {alert.text[0].lower()}{alert.text[1:]}."
            yield Penalty(
                f"breaker-{breakers}", alert.at, PenaltyKind.BREAKER, text, points.breaker
            )
        elif alert.kind in PATTERN_KINDS and alert.severity is not Severity.LOW and is_new:
            patterns.add(name)
            pattern = f"{KIND_TITLES[alert.kind].lower()} in {alert.symbol}"
            text = f"You raised an alert for {pattern}. {alert.text.rstrip('.')}."
            yield Penalty(name, alert.at, PenaltyKind.ALERT, text, points.alert)
