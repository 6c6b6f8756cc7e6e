"""Which events a trader is told of, and in what words."""

from collections.abc import Hashable, Iterator
from enum import Enum, auto
from typing import NamedTuple

from engine.model import events
from engine.model.descriptions.halts import reason_text
from engine.model.descriptions.sessions import session_names
from engine.model.orders import Order, Side
from engine.model.parents import Parent, ParentStatus
from engine.model.prices import readable
from engine.model.sessions import HELD, Cause, Halt, Scope
from engine.model.times import Instant, clock_text
from engine.model.trades.trade import ON_BOOK
from ui.market import words
from ui.market.news import concerns
from ui.market.trader_view import TraderView
from ui.notices.price_alerts import PriceAlerts

NOTICED_EVENTS = events.event_types(
    events.Printed,
    events.OrderFilled,
    events.ParentEvent,
    events.SessionChanged,
    events.SuspensionsChanged,
    events.Announced,
)
_TRADED = {Side.BUY: "Bought", Side.SELL: "Sold"}


class Kind(Enum):
    """The kinds of notice, the least pressing first."""

    FILL = auto()
    STORY = auto()
    CLIENT_ORDER = auto()
    PRICE_ALERT = auto()
    STOPPAGE = auto()
    """A breaker, halt, pause or suspension."""


class Notice(NamedTuple):
    kind: Kind
    key: Hashable
    """A later notice with the same key replaces this one, as an order's next fill does."""
    at: Instant
    symbol: str
    title: str
    detail: str
    tone: str
    subject: Order | Parent | events.Announced | None = None
    """What a click shows, besides the instrument."""


def notices_of(event: events.Event, view: TraderView, alerts: PriceAlerts) -> Iterator[Notice]:
    """Yield the notices that an event causes, and remove any price alert that it reaches.

    An algorithm's fills are told of once, when their parent ends.
    """
    match event:
        case events.Printed(print=trade) if alerts.waiting and trade.type in ON_BOOK:
            title = f"{event.symbol} traded at {readable(trade.price)}"
            for alert in alerts.take_reached(event.symbol, trade.price):
                detail = f"Your price alert: {alert.condition}"
                yield Notice(
                    Kind.PRICE_ALERT, alert, event.at, event.symbol, title, detail, "accent"
                )
        case events.OrderFilled(order=order) if not order.algorithm:
            yield _fill(event, view)
        case events.ParentEvent(parent=parent) if parent.ended_at == event.at:
            yield _client_order(parent, event.at, view)
        case events.SessionChanged() if _is_held(event.symbol, view):
            yield from _session(event, view)
        case events.SuspensionsChanged(suspensions=[*_, halt]) if _is_held(event.symbol, view):
            yield _halt(event, halt, "Suspended", "suspended")
        case events.Announced(news=news) if news.symbols:
            held = (symbol for symbol in view.listings if _is_held(symbol, view))
            if symbol := next((x for x in held if concerns(news, x, view)), None):
                title, headline = f"{symbol} is in the news", " ".join(news.headline.split())
                yield Notice(Kind.STORY, event, event.at, symbol, title, headline, "accent", event)


def _is_held(symbol: str, view: TraderView) -> bool:
    """Whether the firm has a position in any account, an open order or a live client order."""
    return (
        any(held.position.size for held in view.accounts.in_symbol(symbol))
        or bool(view.open_orders.get(symbol))
        or any(parent.live and parent.symbol == symbol for parent in view.parents.values())
    )


def _traded(order: Order | Parent, view: TraderView) -> str:
    """Return how much of an order has traded, and at what average price."""
    size = view.units.size_in_words(order.symbol, order.size)
    if not order.filled:
        return f"{_TRADED[order.side]} none of {size} {order.symbol}"
    if order.filled < order.size:
        size = f"{view.units.size(order.symbol, order.filled)} of {size}"
    average = words.average(order.turnover // order.filled)
    return f"{_TRADED[order.side]} {size} {order.symbol} at {average}"


def _fill(event: events.OrderFilled, view: TraderView) -> Notice:
    order = event.order
    title = f"{order.symbol} order {'filled' if order.filled == order.size else 'partly filled'}"
    detail = _traded(order, view)
    return Notice(Kind.FILL, order.id, event.at, order.symbol, title, detail, order.side, order)


def _client_order(parent: Parent, at: Instant, view: TraderView) -> Notice:
    title = f"{parent.symbol} client order {parent.status}"
    tone = "up" if parent.status is ParentStatus.FILLED else "warning"
    detail = _traded(parent, view)
    return Notice(Kind.CLIENT_ORDER, parent.id, at, parent.symbol, title, detail, tone, parent)


def _session(event: events.SessionChanged, view: TraderView) -> Iterator[Notice]:
    phase, symbol = event.phase, event.symbol
    if event.cause is Cause.BREAKER and phase.breach:
        title = f"{symbol} tripped {words.breaker(phase.breach)}"
        detail = f"A volatility auction, for {words.duration(phase.ends_at - event.at)}"
        yield Notice(Kind.STOPPAGE, event, event.at, symbol, title, detail, phase.session)
    elif event.cause is Cause.HALT and phase.session in HELD and phase.halts:
        state, _ = session_names(view.listings[symbol], phase.session)
        yield _halt(event, phase.halts[-1], state, phase.session)
    elif event.cause is Cause.RESUMPTION_SET and (at := words.resumes_at(view.listings[symbol])):
        halt = next((x for x in phase.halts if x.resumes_at), phase.halts[-1])
        yield _halt(event, halt, f"resumes at {clock_text(at)}", phase.session)


def _halt(event: events.MarketData, halt: Halt, state: str, tone: str) -> Notice:
    """A halt of a segment or a market is one notice, however many instruments it stops."""
    name = event.symbol if halt.scope is Scope.SYMBOL else f"All of {halt.name}"
    title, key = f"{name}: {state.lower()}", (halt, event.at)
    return Notice(Kind.STOPPAGE, key, event.at, event.symbol, title, reason_text(halt), tone)
