"""How each seat is doing, from the market's own state."""

from app.classroom.roster import Roster, Seat
from engine.model.trades.positions import Position
from engine.state.state import State
from gateways.api.classroom import (
    LeaderboardRow,
    LessonOutcome,
    LessonResult,
    Ranking,
    SeatRole,
    SeatView,
)
from gateways.port import VenuePort


def positions_of(state: State, firm: str) -> dict[str, Position]:
    return {x: held for x in state.listings if (held := state.positions.get((firm, x)))}


def view_of(seat: Seat, roster: Roster, venue: VenuePort, *, connected: bool) -> SeatView:
    state, firm = venue.state, seat.member.firm
    held = [(x, state.listings[at].statistics.mark) for at, x in positions_of(state, firm).items()]
    return SeatView(
        name=seat.name,
        firm=firm,
        role=seat.role,
        connected=connected,
        removed=seat.removed,
        address=seat.address,
        orders=venue.history.order_count(firm),
        open_orders=len(state.by_firm[firm]),
        position=sum(abs(position.size) * mark for position, mark in held),
        profit=sum(position.realised + position.unrealised(mark) for position, mark in held),
        breakers=state.breakers_tripped[firm],
        caps=seat.caps,
        results=tuple(
            seat.results.get(number, LessonResult()) for number in range(len(roster.lessons))
        ),
        outcomes=tuple(_outcome_of(seat, roster, number) for number in range(len(roster.lessons))),
    )


def _outcome_of(seat: Seat, roster: Roster, number: int) -> LessonOutcome:
    mark = seat.results.get(number, LessonResult())
    if mark.percent is not None:
        return LessonOutcome.SCORED
    if not mark.starts or number in seat.only_briefed:
        return LessonOutcome.NOT_ATTEMPTED
    running = roster.bundle is not None and number == len(roster.lessons) - 1
    return LessonOutcome.STARTED if running else LessonOutcome.NOT_FINISHED


def standings_of(seats: list[SeatView], ranking: Ranking) -> list[LeaderboardRow]:
    """Equals share a place. Market Operations does not trade, so it ranks only by a lesson."""

    def percent(seat: SeatView) -> int | None:
        return seat.results[-1].percent if seat.results else None

    def merit(seat: SeatView) -> int:
        return (-1 if (own := percent(seat)) is None else own) if by_lesson else seat.profit

    by_lesson = ranking is Ranking.LESSON
    ranked = [x for x in seats if not x.removed and (by_lesson or x.role is SeatRole.TRADER)]
    ranked.sort(key=merit, reverse=True)
    merits = [merit(seat) for seat in ranked]
    return [
        LeaderboardRow(merits.index(merit(x)) + 1, x.name, x.profit, x.breakers, percent(x))
        for x in ranked
    ]
