"""The measures of a seat's own trading: its profit, its risk and its answers to tenders."""

from itertools import chain

from app.cases.marking.measure import Marking, Measure, Reading
from app.cases.marking.valuation import public_price, unwinding_cost
from app.cases.seats import DealtTender
from engine.model.prices import CENT
from engine.model.times import SECOND
from gateways.api.cases import TenderStatus

_MARKOUT = 20 * SECOND
"""How long after a trade the prices begin against which its markout is taken."""
_NO_TRADES = Reading(None, "You made no trade of your own.")


def _profit(marking: Marking) -> Reading:
    if not any(marking.house.values()):
        return _NO_TRADES
    total = from_seats = 0
    for symbol, executions in marking.house.items():
        if marking.final:
            price = marking.round.fair_price(symbol, marking.now)
        else:
            price = public_price(marking.state, symbol, marking.firm)
        total += sum(one.shares * (price - one.trade.price) for one in executions)
        from_seats += marking.gain_from_seats(symbol, executions)
    basis = f", with any position at the {'fair' if marking.final else 'public'} price"
    return _net_of_charges(marking, total, from_seats, basis)


def _markout(marking: Marking) -> Reading:
    """Measures a seat's trades against the crowd's price soon after each.

    A net gain from trades with other seats is left out.
    """
    if not any(marking.house.values()):
        return _NO_TRADES
    total = with_seats = 0
    for symbol, executions in marking.house.items():
        tape = marking.tape(symbol)
        for one in executions:
            gain = one.shares * (tape.price_after(one.trade.at + _MARKOUT) - one.trade.price)
            total += gain
            with_seats += 0 if one.counterparty in marking.state.simulated else gain
    basis = " against the market's price just after each trade"
    return _net_of_charges(marking, total, max(with_seats, 0), basis)


def _net_of_charges(marking: Marking, gross: int, from_seats: int, basis: str) -> Reading:
    """Return a profit less what came from other seats, and less the cost of unwinding."""
    unwinding = 0
    for symbol, executions in marking.house.items():
        if (plan := marking.plan(symbol)) and (held := sum(one.shares for one in executions)):
            price = public_price(marking.state, symbol, marking.firm)
            unwinding += unwinding_cost(plan, held, price, marking.round.scale(symbol))
    net = gross - unwinding - from_seats
    text = f"You {'made' if net >= 0 else 'lost'} {marking.money(abs(net))}{basis}."
    causes = (unwinding, "unwinding what you still hold"), (from_seats, "trading with other seats")
    if charges := [f"{marking.money(cost)} for {cause}" for cost, cause in causes if cost >= CENT]:
        text += f" That is after a charge of {' and '.join(charges)}."
    return _with_activity(marking, net / CENT, text)


def _with_activity(marking: Marking, figure: float, text: str) -> Reading:
    """Offer only the part of the points that the seat has traded of the term `traded`.

    Only trades on the book count. Those with other seats count for no more shares than the seat
    had from tenders and starting positions, so that two friends cannot make up the number.
    """
    crowd = marking.state.simulated
    given = with_crowd = with_seats = 0
    for one in chain.from_iterable(marking.house.values()):
        if not one.trade.on_book:
            given += one.trade.size
        elif one.counterparty in crowd:
            with_crowd += one.trade.size
        elif one.counterparty != marking.firm:
            with_seats += one.trade.size
    traded = with_crowd + min(with_seats, given)
    if traded >= (expected := marking.term("traded")):
        return Reading(figure, text)
    part = f"{marking.size(traded, bare=True)} of the {marking.size(expected)}"
    text += f" You traded only {part} expected on the book."
    return Reading(figure, text, traded / expected)


def _exposure(marking: Marking) -> Reading:
    if not any(marking.house.values()):
        return _NO_TRADES
    start, area = marking.round.starts_at, 0
    for executions in marking.house.values():
        held, since = 0, start
        for one in executions:
            at = min(max(one.trade.at, since), marking.now)
            area += abs(held) * (at - since)
            held, since = held + one.shares, at
        area += abs(held) * (marking.now - since)
    mean = area / max(marking.now - start, 1)
    return _with_activity(
        marking, mean, f"Your position averaged {marking.size(mean)}, either way."
    )


def _final_position(marking: Marking) -> Reading:
    if not any(marking.house.values()):
        return _NO_TRADES
    held = sum(abs(sum(one.shares for one in each)) for each in marking.house.values())
    text = (
        f"You were left with a position of {marking.size(held)}." if held else "You were left flat."
    )
    return _with_activity(marking, held, text)


def _pays(marking: Marking, dealt: DealtTender) -> bool:
    """Whether a tender's price, against the market's then, covered the cost of unwinding it."""
    tender, price = dealt.tender, dealt.mid
    edge = tender.side.sign * tender.size * (price - (tender.price or price))
    plan, scale = marking.plan(tender.symbol), marking.round.scale(tender.symbol)
    return edge > (unwinding_cost(plan, tender.size, price, scale) if plan else 0) / 2


def _tender_choices(marking: Marking) -> Reading:
    """A tender that was left to expire counts as wrong, and so does one that was priced to lose."""
    closed = [one for one in marking.seat.tenders if one.tender.status is not TenderStatus.OPEN]
    if not closed:
        return Reading(None, "No tender has been answered.")
    faults = {
        "took {} that did not cover the cost of unwinding": 0,
        "declined {} that would have paid": 0,
        "priced {} too widely to win": 0,
        "let {} expire": 0,
    }
    taken, declined, lost, expired = faults
    for one in closed:
        status, pays = one.tender.status, _pays(marking, one)
        faults[taken] += status is TenderStatus.ACCEPTED and not pays
        faults[declined] += status is TenderStatus.DECLINED and (pays or one.tender.price is None)
        faults[lost] += status is TenderStatus.LOST
        faults[expired] += status is TenderStatus.EXPIRED
    right = len(closed) - sum(faults.values())
    text = f"You judged {right} of {len(closed)} tenders well."
    if made := [fault.format(count) for fault, count in faults.items() if count]:
        text += f" You {', and '.join(made)}."
    return Reading(100 * right / len(closed), text)


MEASURES = {
    "profit": Measure(_profit, optional_terms=("traded",)),
    "markout": Measure(_markout, optional_terms=("traded",)),
    "exposure": Measure(_exposure, optional_terms=("traded",)),
    "final_position": Measure(_final_position, best=0, optional_terms=("traded",)),
    "tender_choices": Measure(_tender_choices, 100, 30),
}
