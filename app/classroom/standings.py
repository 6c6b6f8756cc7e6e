"""Each seat's figures and the leaderboard, worked out from the market's state."""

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
    return {
        symbol: held for symbol in state.listings if (held := state.positions.get((firm, symbol)))
    }


def view_of(seat: Seat, roster: Roster, venue: VenuePort, *, connected: bool) -> SeatView:
    state, firm = venue.state, seat.member.firm
    held = [
        (position, state.listings[symbol].statistics.mark)
        for symbol, position in positions_of(state, firm).items()
    ]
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
    result = seat.results.get(number, LessonResult())
    if result.percent is not None:
        return LessonOutcome.SCORED
    if not result.starts or number in seat.only_briefed:
        return LessonOutcome.NOT_ATTEMPTED
    running = roster.bundle is not None and number == len(roster.lessons) - 1
    return LessonOutcome.STARTED if running else LessonOutcome.NOT_FINISHED


def standings_of(seats: list[SeatView], ranking: Ranking) -> list[LeaderboardRow]:
    """Returns the leaderboard, on which equal seats share a place.

    An Operations seat does not trade, so it is listed only when the ranking is by lesson.
    """

    def percent(seat: SeatView) -> int | None:
        return seat.results[-1].percent if seat.results else None

    def merit(seat: SeatView) -> int:
        if not by_lesson:
            return seat.profit
        score = percent(seat)
        return -1 if score is None else score

    by_lesson = ranking is Ranking.LESSON
    ranked = [
        seat for seat in seats if not seat.removed and (by_lesson or seat.role is SeatRole.TRADER)
    ]
    ranked.sort(key=merit, reverse=True)
    merits = [merit(seat) for seat in ranked]
    return [
        LeaderboardRow(
            merits.index(merit(seat)) + 1, seat.name, seat.profit, seat.breakers, percent(seat)
        )
        for seat in ranked
    ]
