"""The fields of each table that a lesson's formulas can search, and how each is computed.

A row's *subject* is the order, trade, event, listing or member that it describes. Prices are in
cents, and times are seconds since midnight. `vocabulary.py` has the values that each field can
have.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

from engine.model import events
from engine.model.firms import Member
from engine.model.ids import order_id, trade_id
from engine.model.indices import Index
from engine.model.listing import Listing
from engine.model.orders import Order
from engine.model.prices import CENT, Price, change_bp
from engine.model.reference.sizes import exchange_market_size, reserve_size
from engine.model.times import DAY, SECOND, Instant
from engine.model.trades.positions import Position
from engine.model.trades.trade import Trade
from engine.state.state import State
from gateways.api.alerts import Alert
from gateways.api.training import Tool
from gateways.api.why import Question, Subject


class Viewpoint(NamedTuple):
    """The learner's firm and the market, which some fields need besides the row's subject."""

    firm: str
    state: State


class OrderFacts(NamedTuple):
    """What the `orders` table keeps about an order, even after the order has ended."""

    order: Order
    latest: events.OrderEvent
    session: str
    """The session in which the order was entered."""
    elected: bool


class ToolUse(NamedTuple):
    """The learner has opened the replay or the review of trades, or has written a report."""

    at: Instant
    tool: Tool
    symbol: str
    report: events.ReportRecorded | None = None


T = TypeVar("T")
Columns = dict[str, Callable[[T, Viewpoint], object]]
"""For each field of a table, the function that computes it from a row's subject."""


def cents(price: Price | None) -> Fraction | None:
    return None if price is None else Fraction(price, CENT)


def seconds(at: Instant) -> Fraction:
    return Fraction(at % DAY, SECOND)


def _indicative_price(listing: Listing, _: Viewpoint) -> Fraction | None:
    return cents(listing.indicative.price) if listing.indicative else None


def _exchange_market_size(listing: Listing, view: Viewpoint) -> int | None:
    return exchange_market_size(listing.instrument, view.state.profile.ratings)


def _percent_change(index: Index, _: Viewpoint) -> Fraction:
    """The change since the previous close, rounded as the desks show it."""
    return Fraction(change_bp(index.value, index.previous_close), 100)


def _position(listing: Listing, view: Viewpoint) -> int:
    return view.state.positions.get((view.firm, listing.symbol), Position()).size


_ORDERS: Columns[OrderFacts] = {
    "id": lambda facts, _: order_id(facts.order.id),
    "firm": lambda facts, _: facts.order.owner.firm,
    "symbol": lambda facts, _: facts.order.symbol,
    "side": lambda facts, _: facts.order.side,
    "type": lambda facts, _: facts.order.type,
    "tif": lambda facts, _: facts.order.tif,
    "size": lambda facts, _: facts.order.size,
    "filled": lambda facts, _: facts.order.filled,
    "place": lambda facts, _: facts.order.place,
    "peg": lambda facts, _: facts.order.peg,
    "price": lambda facts, _: cents(facts.order.price),
    "stop": lambda facts, _: cents(facts.order.stop_price),
    "value": lambda facts, _: cents(facts.order.turnover),
    "mes": lambda facts, _: facts.order.min_size,
    "ehl": lambda facts, _: facts.order.exclude_hidden,
    "status": lambda facts, _: "open" if facts.order.live else facts.order.status,
    "expiry": lambda facts, _: getattr(facts.latest, "expiry", None),
    "expires": lambda facts, _: facts.order.expires_at and seconds(facts.order.expires_at),
    "elected": lambda facts, _: facts.elected,
    "session": lambda facts, _: facts.session,
    "time": lambda facts, _: seconds(facts.order.entered_at),
    "changed": lambda facts, _: seconds(facts.latest.at),
    "why": lambda facts, _: Question(Subject.ORDER, facts.order.id),
}
_TRADES: Columns[Trade] = {
    "id": lambda trade, _: trade_id(trade.id),
    "symbol": lambda trade, _: trade.symbol,
    "type": lambda trade, _: trade.type,
    "size": lambda trade, _: trade.size,
    "session": lambda trade, _: trade.session,
    "status": lambda trade, _: trade.status,
    "price": lambda trade, _: cents(trade.price),
    "filled": lambda trade, _: trade.size,
    "value": lambda trade, _: cents(trade.price * trade.size),
    "buyer": lambda trade, _: trade.buyer.owner.firm,
    "seller": lambda trade, _: trade.seller.owner.firm,
    "mine": lambda trade, view: bool(trade.sides_of(view.firm)),
    "time": lambda trade, _: seconds(trade.at),
    "why": lambda trade, _: Question(Subject.TRADE, trade.id),
}
_SESSIONS: Columns[events.SessionChanged] = {
    "symbol": lambda event, _: event.symbol,
    "segment": lambda event, view: view.state.listings[event.symbol].instrument.segment,
    "session": lambda event, _: event.phase.session,
    "cause": lambda event, _: event.cause,
    "extension": lambda event, _: event.phase.extension,
    "breaker": lambda event, _: event.phase.breach and event.phase.breach.band.kind,
    "price": lambda event, _: cents(event.phase.breach.price) if event.phase.breach else None,
    "reason": lambda event, _: event.phase.halts[-1].reason if event.phase.halts else None,
    "time": lambda event, _: seconds(event.at),
    "why": lambda event, _: Question(Subject.SESSION, event.at, event.symbol),
}
_ACTIONS: Columns[events.Audited] = {
    "action": lambda event, _: event.action.lower(),
    "target": lambda event, _: event.target,
    "public": lambda event, _: event.target.startswith("to the market:"),
    "time": lambda event, _: seconds(event.at),
}
_INSTRUMENTS: Columns[Listing] = {
    "symbol": lambda listing, _: listing.symbol,
    "session": lambda listing, _: listing.session,
    "name": lambda listing, _: listing.instrument.name,
    "segment": lambda listing, _: listing.instrument.segment,
    "extension": lambda listing, _: listing.phase.extension,
    "suspended": lambda listing, _: bool(listing.suspensions),
    "bid": lambda listing, _: cents(listing.quote.bid.price) if listing.quote.bid else None,
    "offer": lambda listing, _: cents(listing.quote.offer.price) if listing.quote.offer else None,
    "indicative": _indicative_price,
    "last": lambda listing, _: cents(listing.statistics.last),
    "open": lambda listing, _: cents(listing.statistics.open),
    "close": lambda listing, _: cents(listing.statistics.close),
    "volume": lambda listing, _: listing.statistics.volume,
    "static": lambda listing, _: cents(listing.references.static),
    "dynamic": lambda listing, _: cents(listing.references.dynamic),
    "mrs": lambda listing, _: reserve_size(listing.instrument, listing.segment),
    "ems": _exchange_market_size,
    "position": _position,
}
_INDICES: Columns[Index] = {
    "name": lambda index, _: index.name,
    "points": lambda index, _: cents(index.value),
    "percent": _percent_change,
    "advancers": lambda index, _: index.advancers,
    "decliners": lambda index, _: index.decliners,
}
_FIRMS: Columns[Member] = {
    "firm": lambda member, _: member.firm,
    "suspended": lambda member, view: view.state.suspension_of(member.owner()) is not None,
    "breakers": lambda member, view: view.state.breakers_tripped[member.firm],
}
_ALERTS: Columns[Alert] = {
    "id": lambda alert, _: str(alert.id),
    "kind": lambda alert, _: alert.kind,
    "symbol": lambda alert, _: alert.symbol,
    "firm": lambda alert, _: alert.firm,
    "status": lambda alert, _: alert.status,
    "conclusion": lambda alert, _: alert.conclusion,
    "noted": lambda alert, _: any(note.text.strip() for note in alert.notes),
    "time": lambda alert, _: seconds(alert.at),
}
_USES: Columns[ToolUse] = {
    "tool": lambda use, _: use.tool,
    "symbol": lambda use, _: use.symbol,
    "since": lambda use, _: use.report and seconds(use.report.since),
    "until": lambda use, _: use.report and seconds(use.report.until),
    "noted": lambda use, _: bool(use.report and use.report.account.strip()),
    "time": lambda use, _: seconds(use.at),
}

TABLES: dict[str, Columns[Any]] = {
    "orders": _ORDERS,
    "trades": _TRADES,
    "sessions": _SESSIONS,
    "actions": _ACTIONS,
    "instruments": _INSTRUMENTS,
    "firms": _FIRMS,
    "alerts": _ALERTS,
    "uses": _USES,
    "indices": _INDICES,
}
