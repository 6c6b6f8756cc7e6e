"""The measures of a seat's client orders, each against the terms that were dealt."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from app.cases.marking.measure import Marking, Measure, Reading
from app.cases.marking.tape import Execution
from app.cases.seats import DealtOrder
from app.crowd.pricing import PPM
from engine.model.prices import BP, Price
from engine.model.sessions import AFTER_THE_CLOSE, Session
from engine.model.trades.trade import Trade
from engine.model.volume_curve import expected_share
from gateways.api.costs import bp_text

_PACE_SAMPLES = 16
_AT_THE_CLOSE = {Session.CLOSING_AUCTION, *AFTER_THE_CLOSE}
_NOTHING_FILLED = Reading(None, "You filled none of your client's order.")


class _Worked(NamedTuple):
    """A client order, with the fills that keep to its terms and how many shares of each count."""

    order: DealtOrder
    arrival: Price
    fills: list[tuple[Execution, int]]

    @property
    def filled(self) -> int:
        return sum(size for _, size in self.fills)

    def mean(self, figure: Callable[[Trade], float]) -> float:
        """Return a figure's mean over the filled shares."""
        return sum(figure(fill.trade) * size for fill, size in self.fills) / self.filled


def _worked_orders(marking: Marking) -> list[_Worked]:
    worked = []
    for order in marking.seat.orders:
        fills, left = [], order.size
        for fill in marking.fills_of(order):
            trade = fill.trade
            at_close = order.at_close and trade.session is Session.CLOSING_AUCTION
            is_within_limit = ((order.limit or trade.price) - trade.price) * order.side.sign >= 0
            if left and (trade.at <= order.until or at_close) and is_within_limit:
                fills.append((fill, size := min(trade.size, left)))
                left -= size
        worked.append(_Worked(order, marking.state.parents[order.parent_id].arrival, fills))
    return worked


def _part_done(worked: list[_Worked]) -> float:
    """Return the filled part of the orders' value, from 0 to 1."""
    dealt = sum(one.order.size * one.arrival for one in worked)
    return sum(one.filled * one.arrival for one in worked) / dealt if dealt else 0.0


def _mean(worked: list[_Worked], figure: Callable[[_Worked], float]) -> float:
    """Return a figure's mean over some orders, weighted by the value that each has filled."""
    values = [(one, one.filled * one.arrival) for one in worked if one.filled]
    return sum(figure(one) * value for one, value in values) / sum(value for _, value in values)


def _cost_text(bp: float) -> str:
    return f"{bp_text(bp, signed=False)} bp {'worse' if bp > 0 else 'better'}"


def _for_part_done(read: Callable[[Marking, list[_Worked]], Reading], marking: Marking) -> Reading:
    """Measure the fills, and offer only the part of the points that has been filled."""
    worked = _worked_orders(marking)
    done = _part_done(worked)
    return read(marking, worked)._replace(share=done) if done else _NOTHING_FILLED


def _completion(marking: Marking) -> Reading:
    worked = _worked_orders(marking)
    filled, dealt = sum(one.filled for one in worked), sum(one.order.size for one in worked)
    part = f"{marking.size(filled, bare=True)} of {marking.size(dealt)}"
    text = f"You filled {part} within the client's terms."
    return Reading(100 * _part_done(worked), text)


def _from_seats(marking: Marking, one: _Worked) -> float:
    """Return what each of an order's filled shares gained by trading with other seats."""
    return marking.gain_from_seats(one.order.symbol, (fill for fill, _ in one.fills)) / one.filled


def _takes_from_crowd(marking: Marking, fill: Execution) -> bool:
    return fill.trade.aggressor is fill.side and fill.counterparty in marking.state.simulated


def _charged(bp: float, text: str, marking: Marking, worked: list[_Worked]) -> Reading:
    """Return a cost with the charge for other seats added. The text gives each apart."""
    charge = _mean(worked, lambda one: BP * _from_seats(marking, one) / one.arrival)
    if round(charge, 1):
        text += f" A further {bp_text(charge, signed=False)} bp is charged for trading with seats."
    return Reading(bp + charge, text)


def _cost_bp(marking: Marking, one: _Worked, *, against_vwap: bool, less_drift: bool) -> float:
    """Return an order's cost against the crowd's VWAP for its whole time, or else on arrival.

    With `less_drift`, each trade's price is taken as its distance from the fair price then.
    """
    order, tape = one.order, marking.tape(one.order.symbol)
    worth = partial(marking.round.fair_price, order.symbol) if less_drift else None

    def price(trade: Trade) -> int:
        return trade.price - (worth(trade.at) if worth else 0)

    benchmark = 0.0 if less_drift else one.arrival
    if against_vwap and (vwap := tape.vwap(order.at, order.until, worth)) is not None:
        benchmark = vwap
    return BP * order.side.sign * (one.mean(price) - benchmark) / one.arrival


def _vwap_cost(marking: Marking, worked: list[_Worked]) -> Reading:
    cost = partial(_cost_bp, marking, against_vwap=True)
    bp = _mean(worked, partial(cost, less_drift=False))
    text = f"Your average price was {_cost_text(bp)} than the crowd's VWAP"
    if marking.final:
        bp = _mean(worked, partial(cost, less_drift=True))
        text += f", and {_cost_text(bp)} with the market's drift taken out, which is what counts"
    return _charged(bp, f"{text}.", marking, worked)


def _impact(marking: Marking, worked: list[_Worked]) -> Reading:
    bp = _mean(worked, partial(_cost_bp, marking, against_vwap=False, less_drift=marking.final))
    against = "the fair price at the time of each" if marking.final else "the price on arrival"
    return _charged(bp, f"Your fills were {_cost_text(bp)} than {against}.", marking, worked)


def _spread_paid(marking: Marking, worked: list[_Worked]) -> Reading:

    def cost(one: _Worked) -> float:
        order, mids = one.order, {}
        for event in marking.history.costs.fills[order.parent_id]:
            bid, offer = event.quote.bid, event.quote.offer
            if bid and bid.price and offer and offer.price and bid.price < offer.price:
                mids[event.trade_id] = (bid.price + offer.price) / 2
        plan, paid = marking.plan(order.symbol), 0.0
        for fill, size in one.fills:
            price = fill.trade.price
            each = order.side.sign * (price - mids.get(fill.trade.id, price))
            if plan and _takes_from_crowd(marking, fill):
                # A seat can move the mid with an order of its own for one share.
                each = max(each, price * plan.half_spread_ppm / PPM)
            paid += each * size / one.filled
        return BP * (paid + _from_seats(marking, one)) / one.arrival

    bp = _mean(worked, cost)
    return Reading(bp, f"Your fills were {_cost_text(bp)} than the mid just before each.")


def _pace(marking: Marking, worked: list[_Worked]) -> Reading:

    def gaps(one: _Worked) -> list[float]:
        """How far the order was ahead of the usual volume at even times, as a percentage."""
        order = one.order
        since, span = order.at, min(marking.now, order.until) - order.at
        usual = partial(expected_share, marking.state.listings[order.symbol], since)
        whole = usual(order.until)
        times = (since + span * (2 * x + 1) // (2 * _PACE_SAMPLES) for x in range(_PACE_SAMPLES))
        return [
            100 * sum(size for fill, size in one.fills if fill.trade.at <= at) / order.size
            - (100 * usual(at) / whole if whole else 0)
            for at in times
        ]

    ahead = {one.order.parent_id: gaps(one) for one in worked}
    gap = _mean(worked, lambda one: sum(map(abs, ahead[one.order.parent_id])) / _PACE_SAMPLES)
    mostly = (
        "ahead of" if _mean(worked, lambda one: sum(ahead[one.order.parent_id])) > 0 else "behind"
    )
    text = f"On average you were {gap:.0f}% of the order off the market's pace, mostly {mostly} it."
    return Reading(gap, text)


def _close_tracking(marking: Marking, worked: list[_Worked]) -> Reading:
    """Measures the fills' distance from the close, either way, so a lucky guess earns nothing."""
    statistics = {
        x.symbol: marking.state.listings[x.symbol].statistics for x in marking.seat.orders
    }

    def distance(one: _Worked) -> float:
        close = statistics[one.order.symbol].mark
        return BP * one.mean(lambda trade: abs(trade.price - close)) / close

    bp = _mean(worked, distance)
    price = "closing" if all(one.close for one in statistics.values()) else "last"
    text = f"Your fills were {bp_text(bp, signed=False)} bp from the {price} price, on average."
    return Reading(bp, text)


def _at_close(marking: Marking, worked: list[_Worked]) -> Reading:
    percent = 100 * _mean(
        worked, lambda one: one.mean(lambda trade: trade.session in _AT_THE_CLOSE)
    )
    return Reading(percent, f"You did {percent:.0f}% of your trading at the close.")


MEASURES = {
    "completion": Measure(_completion, 100, 0),
    "vwap_cost": Measure(partial(_for_part_done, _vwap_cost), 0, 20),
    "spread_paid": Measure(partial(_for_part_done, _spread_paid), 0, 6),
    "impact": Measure(partial(_for_part_done, _impact), 5, 50),
    "pace": Measure(partial(_for_part_done, _pace), 6, 35),
    "close_tracking": Measure(partial(_for_part_done, _close_tracking), 5, 40),
    "at_close": Measure(partial(_for_part_done, _at_close), 85, 20),
}
