"""Holds a seat to its limits and to its duties to quote."""

from fractions import Fraction

from app.cases.case import CaseLimit
from app.cases.case_interpreter import CaseInterpreter
from app.cases.seats import DealtQuote, RoundSeat
from app.training.formulas import value_text
from engine.model.orders import Order, Place, Side
from engine.model.prices import BP, Price
from engine.model.sessions import CALLS, Session
from engine.model.times import SECOND, Instant
from engine.state.state import State
from gateways.api.cases import LimitUse
from gateways.api.scores import Penalty, PenaltyKind

MAX_FINES = 100
"""How many fines a seat's record keeps. Its marks are long gone by then."""


def limit_use(interpreter: CaseInterpreter, place: str, limit: CaseLimit) -> LimitUse:
    value, most = _figures(interpreter, place, limit)
    title = interpreter.text(f"{place}.title", limit.title)
    percent = int(100 * value / most) if most > 0 else 100 * (value > most)
    return LimitUse(
        f"{title}: {value_text(value)} of {value_text(most)}", min(max(percent, 0), 999)
    )


def enforce(
    interpreter: CaseInterpreter,
    seat: RoundSeat,
    place: str,
    number: int,
    limit: CaseLimit,
    speed: Fraction,
) -> bool:
    """Fine a seat that has gone over a limit, or stayed over. Returns whether the seat changed."""
    value, most = _figures(interpreter, place, limit)
    if value <= most:
        return seat.breaches.pop(number, None) is not None
    now, fined_at = interpreter.market.now, seat.breaches.get(number)
    if fined_at is not None and not (
        limit.every and now >= fined_at + limit.every * speed * SECOND
    ):
        return False
    seat.breaches[number] = now
    if len(seat.fines) < MAX_FINES:
        title = interpreter.text(f"{place}.title", limit.title)
        still = "" if fined_at is None else "still "
        text = f"{title} was {still}{value_text(value)}, over the limit of {value_text(most)}."
        name = f"limit-{len(seat.fines) + 1}"
        seat.fines.append(Penalty(name, now, PenaltyKind.LIMIT, text, limit.fine))
    return True


def _figures(
    interpreter: CaseInterpreter, place: str, limit: CaseLimit
) -> tuple[Fraction, Fraction]:
    """A value that does not exist, such as the size of no order, counts as zero."""
    interpreter.look_at(place, limit.symbol)
    value = interpreter.number(f"{place}.value", limit.value, missing=0)
    return value, interpreter.number(f"{place}.most", limit.most)


def count_quoting(state: State, now: Instant, seat: RoundSeat) -> bool:
    """Count one second of each of the seat's duties that applies. Returns whether any did."""
    duties = [duty for duty in seat.quotes if _applies(state, now, duty)]
    for duty in duties:
        duty.due_seconds += 1
        duty.met_seconds += is_quoting(state, seat, duty)
    return bool(duties)


def is_quoting(state: State, seat: RoundSeat, duty: DealtQuote) -> bool:
    """Whether the seat's visible orders bid and offer the duty's size within its spread."""
    orders = [state.orders[number] for number in state.by_firm[seat.member.firm]]
    shown = [one for one in orders if one.symbol == duty.symbol and one.place is Place.BOOK]
    bid, offer = (_price_for(shown, side, duty.size) for side in (Side.BUY, Side.SELL))
    return bool(bid and offer and 0 < 2 * BP * (offer - bid) <= duty.spread_bp * (offer + bid))


def _applies(state: State, now: Instant, duty: DealtQuote) -> bool:
    listing = state.listings[duty.symbol]
    is_open = listing.session in CALLS if duty.in_calls else listing.session is Session.CONTINUOUS
    return duty.since < now <= duty.until and is_open and not listing.suspensions


def _price_for(orders: list[Order], side: Side, size: int) -> Price | None:
    """Returns the price down to which one side's orders add up to a size, or None."""
    priced = ((one.price, one.leaves) for one in orders if one.side is side and one.price)
    for price, leaves in sorted(priced, reverse=side is Side.BUY):
        size -= leaves
        if size <= 0:
            return price
    return None
