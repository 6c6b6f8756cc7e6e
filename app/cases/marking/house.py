"""The measures of a seat's own trading: its profit, its risk and its answers to tenders."""

from app.cases.marking.measure import Marking, Measure, Reading
from app.cases.marking.valuation import position_value, public_price, unwinding_cost
from app.cases.seats import DealtTender
from engine.model.prices import CENT
from gateways.api.cases import TenderStatus

_NO_TRADES = Reading(None, "You made no trade of your own.")


def _profit(marking: Marking, *, less_drift: bool = False) -> Reading:
    """With `less_drift`, each trade counts against the share's worth when it was made."""
    if not any(marking.house.values()):
        return _NO_TRADES
    total = unwinding = from_seats = 0
    for symbol, executions in marking.house.items():
        if marking.final:
            price = marking.worth(symbol, marking.now)
        else:
            price = public_price(marking.state, symbol, marking.firm)
        held = sum(one.shares for one in executions)
        value = position_value(marking.plan(symbol), held, price, marking.round.scale(symbol))
        total += value - sum(one.shares * one.trade.price for one in executions)
        if less_drift:
            total -= sum(x.shares * (price - marking.worth(symbol, x.trade.at)) for x in executions)
        unwinding += held * price - value
        from_seats += marking.gain_from_seats(symbol, executions)
    total -= from_seats
    text = f"You {'made' if total >= 0 else 'lost'} {marking.money(abs(total))}"
    if less_drift:
        text += " against the fair price at the time of each trade"
    if unwinding and not less_drift:
        text += f", with your position at the {'fair' if marking.final else 'public'} price"
    charges = [
        f"{marking.money(amount)} {cause}"
        for amount, cause in (
            (unwinding, "for unwinding what you still hold"),
            (from_seats, "for what trading with other seats gained you"),
        )
        if amount >= CENT
    ]
    text += f". That is after {' and '.join(charges)}." if charges else "."
    return Reading(total / CENT, text, _activity(marking))


def _edge(marking: Marking) -> Reading:
    return _profit(marking, less_drift=marking.final)


def _activity(marking: Marking) -> float:
    """Return the part of the term `traded` that the seat has traded with the crowd."""
    if (expected := marking.term("traded")) <= 0:
        return 1.0
    executions = (one for each in marking.house.values() for one in each if one.trade.on_book)
    traded = sum(x.trade.size for x in executions if x.counterparty in marking.state.simulated)
    return min(traded / expected, 1.0)


def _with_activity(marking: Marking, figure: float, text: str) -> Reading:
    if (share := _activity(marking)) < 1:
        text += (
            f" You traded only {share:.0%} of the {marking.term('traded'):,.0f} shares expected."
        )
    return Reading(figure, text, share)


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
    return _with_activity(marking, mean, f"Your position averaged {mean:,.0f} shares, either way.")


def _final_position(marking: Marking) -> Reading:
    if not any(marking.house.values()):
        return _NO_TRADES
    held = sum(abs(sum(one.shares for one in each)) for each in marking.house.values())
    text = f"You were left with a position of {held:,} shares." if held else "You were left flat."
    return _with_activity(marking, held, text)


def _pays(marking: Marking, dealt: DealtTender) -> bool:
    """Whether a tender's price, against the market's then, covered the cost of unwinding it."""
    tender = dealt.tender
    price = marking.tape(tender.symbol).price_before(dealt.offered)
    edge = tender.side.sign * tender.size * (price - (tender.price or price))
    plan, scale = marking.plan(tender.symbol), marking.round.scale(tender.symbol)
    return edge > (unwinding_cost(plan, tender.size, price, scale) if plan else 0) / 2


def _tender_choices(marking: Marking) -> Reading:
    """A tender that was left to expire counts as wrong, and so does one that was priced to lose."""
    closed = [one for one in marking.seat.tenders if one.tender.status is not TenderStatus.OPEN]
    if not closed:
        return Reading(None, "No tender has been answered.")
    faults = {
        "took {} that could not pay for its unwinding": 0,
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
    "edge": Measure(_edge, optional_terms=("traded",)),
    "exposure": Measure(_exposure, optional_terms=("traded",)),
    "final_position": Measure(_final_position, best=0, optional_terms=("traded",)),
    "tender_choices": Measure(_tender_choices, 100, 30),
}
