"""Each seat's figures and the leaderboard, worked out from the market's state."""

from app.cases.marking.valuation import public_price, unwinding_cost
from app.classroom.roster import Roster, Seat
from app.venue.market import Market
from app.venue.venue import Venue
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


def positions_of(state: State, firm: str) -> dict[str, Position]:
    return {
        symbol: held for symbol in state.listings if (held := state.positions.get((firm, symbol)))
    }


def view_of(
    seat: Seat, roster: Roster, venue: Venue, *, connected: bool, by_profit: bool
) -> SeatView:
    """The net profit is slow to work out, so it is left at 0 unless the ranking is `by_profit`."""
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
        outcomes=tuple(outcome_of(seat, roster, number) for number in range(len(roster.lessons))),
        net_profit=net_profit_of(venue.market, firm) if by_profit else 0,
    )


def net_profit_of(market: Market, firm: str) -> int:
    """Returns a firm's profit with each position valued as in a round's live mark."""
    state, total = market.state, 0
    for symbol, position in positions_of(state, firm).items():
        price = public_price(state, symbol, firm) if position.size else 0
        total += position.realised + position.unrealised(price)
        if position.size and market.crowd:
            total -= unwinding_cost(market.crowd.plan_of(state, symbol), position.size, price)
    return total


def outcome_of(seat: Seat, roster: Roster, number: int) -> LessonOutcome:
    result = seat.results.get(number, LessonResult())
    if result.percent is not None:
        return LessonOutcome.SCORED
    if not result.starts or number in seat.only_briefed:
        return LessonOutcome.NOT_ATTEMPTED
    running = roster.bundle is not None and number == len(roster.lessons) - 1
    return LessonOutcome.STARTED if running else LessonOutcome.NOT_FINISHED


def standings_of(seats: list[SeatView], ranking: Ranking) -> list[LeaderboardRow]:
    """Returns the leaderboard, on which equal seats share a place.

    An Operations seat does not trade, so a ranking by profit leaves it out. A ranking by case shows
    only scores, since a seat's profit would tell the others what it was dealt.
    """

    def percent(seat: SeatView) -> int | None:
        return seat.results[-1].percent if seat.results else None

    def merit(seat: SeatView) -> float:
        if by_profit:
            return seat.net_profit
        score = seat.score if ranking is Ranking.CASE else percent(seat)
        return -1 if score is None else score

    def row(seat: SeatView) -> LeaderboardRow:
        place = merits.index(merit(seat)) + 1
        if ranking is Ranking.CASE:
            return LeaderboardRow(place, seat.name, 0, 0, None, seat.score)
        return LeaderboardRow(place, seat.name, seat.net_profit, seat.breakers, percent(seat))

    by_profit = ranking not in (Ranking.LESSON, Ranking.CASE)
    ranked = [
        seat
        for seat in seats
        if not seat.removed and (seat.role is SeatRole.TRADER or not by_profit)
    ]
    ranked.sort(key=merit, reverse=True)
    merits = [merit(seat) for seat in ranked]
    return [row(seat) for seat in ranked]
