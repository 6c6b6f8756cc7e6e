"""The JSON of a parent order, and of its review."""

from engine.model.ids import order_id, parent_id, trade_id
from engine.model.times import Instant, clock_text, date_of
from gateways.api.costs import Cost, Costs, Fill, Interruption, Review
from gateways.control.views import Json, price_json


def parent(costs: Costs, children: list[int]) -> Json:
    order = costs.parent
    against = {"arrival": costs.against_arrival, "vwap": costs.against_vwap}
    return {
        "id": parent_id(order.id),
        "status": order.status,
        "size": order.size,
        "filled": order.filled,
        "average": price_json(order.average),
        "arrival": price_json(order.arrival),
        "interval_vwap": price_json(costs.interval_vwap),
        "children": [order_id(number) for number in children],
        "cost_bp": {name: cost and _number(cost.bp) for name, cost in against.items()},
        "cost": {name: cost and price_json(cost.money) for name, cost in against.items()},
        "left": order.left,
        "open": order.open,
        "interval_volume": costs.market_volume,
        "participation": _number(costs.participation),
        "activity": order.activity or None,
        "firm": order.owner.firm,
        "account": order.account,
        "capacity": order.capacity,
        "symbol": order.symbol,
        "side": order.side,
        "limit": price_json(order.limit),
        "benchmark": order.benchmark,
        "algo": order.tactic.algo,
        "percent": order.tactic.percent,
        "clip": order.tactic.clip,
        "at_close": order.tactic.at_close,
        "instruction": order.instruction or None,
        "date": date_of(order.entered_at),
        "entered": _time(order.entered_at),
        "until": _time(order.until),
        "ended": _time(order.ended_at),
    }


def review(review: Review) -> Json:
    later = review.later_vwap
    return {
        "parent": parent(review.costs, review.children),
        "shortfall": _cost(review.costs.shortfall),
        "split": {part: _cost(cost) for part, cost in review.split.items()},
        "largest": review.largest,
        "last": price_json(review.costs.last),
        "later_vwap": later
        and {"until": _time(later.until), "price": price_json(later.price), **_cost(later.cost)},
        "verdict": review.verdict,
        "findings": [{"title": one.title, "text": one.text} for one in review.findings],
        "interruptions": [_interruption(one) for one in review.interruptions],
        "fills": [_fill(fill) for fill in review.fills],
    }


def _cost(cost: Cost) -> Json:
    return {"cost": price_json(cost.money), "cost_bp": _number(cost.bp)}


def _interruption(one: Interruption) -> Json:
    return {
        "session": one.session,
        "start": _time(one.start),
        "end": _time(one.end),
        "tripped": one.tripped,
    }


def _fill(fill: Fill) -> Json:
    return {
        "time": _time(fill.at),
        "trade_id": trade_id(fill.trade_id),
        "order_id": order_id(fill.order_id),
        "type": fill.type,
        "price": price_json(fill.price),
        "size": fill.size,
        "bid": price_json(fill.bid),
        "offer": price_json(fill.offer),
    }


def _number(value: float | None) -> float | None:
    """Rounds to four decimal places, and never gives a negative zero."""
    return None if value is None else round(value, 4) + 0.0


def _time(at: Instant | None) -> str | None:
    return None if at is None else clock_text(at, "milliseconds")
