"""Follows a cascade backwards through the events of one command.

An order trades, the trade's price elects a stop, the stop trades and elects another, and that one
trips a breaker. The engine does all of this within one command, and records each event after its
cause. The links name firms, so only Market Operations may see them.
"""

from collections.abc import Callable, Iterator

from engine.model import events
from engine.model.descriptions.sizes import size_text
from engine.model.events import Event
from engine.model.ids import order_id, trade_id
from engine.model.orders import Order
from engine.model.prices import Price, readable
from engine.model.reference.profile import MarketDefinition
from engine.model.sessions import Cause, Session
from engine.model.trades.trade import Trade, TradeType
from gateways.api.replay import CascadeStep

_ARRIVALS = events.OrderAccepted, events.OrderAmended, events.OrderElected
"""The events after which an order is matched as an incoming order."""
_BOOK_CHANGES = *_ARRIVALS, events.OrderCancelled, events.OrderExpired
_SAME_SESSION = Cause.EXTENSION, Cause.EXTENDED, Cause.SHORTENED, Cause.RESUMPTION_SET


def starts_session(event: Event, symbol: str) -> bool:
    """Whether an event starts one of an instrument's sessions, and does not just move its end."""
    return (
        type(event) is events.SessionChanged
        and event.symbol == symbol
        and event.cause not in _SAME_SESSION
    )


class Causes:
    """The causes among one command's events. Each event is named by its index."""

    def __init__(self, definition: MarketDefinition, step_events: list[Event]) -> None:
        self._profile = definition.profile
        self._instruments = {each.symbol: each for each in definition.instruments}
        self._events = step_events
        self._price_setters: dict[tuple[str, Price | None], int] = {}
        """The first event that left each last price: a trade, or a trade's revision."""
        latest: dict[str, int] = {}
        for index, event in enumerate(step_events):
            if isinstance(event, events.TradeEvent):
                latest[event.trade.symbol] = index
            elif type(event) is events.StatisticsChanged and event.symbol in latest:
                key = event.symbol, event.statistics.last_formed
                self._price_setters.setdefault(key, latest[event.symbol])

    def chain(self, index: int | None) -> Iterator[int]:
        """Yields an event, then its cause, and so on."""
        while index is not None:
            yield index
            index = self._cause_of(index)

    def _cause_of(self, index: int) -> int | None:
        match self._events[index]:
            case events.SessionChanged(cause=Cause.BREAKER, symbol=symbol):
                return self._latest_order_event(index, symbol, _ARRIVALS)
            case events.SessionChanged(cause=Cause.HALT, phase=phase) if any(
                halt.fall for halt in phase.halts
            ):
                return self._latest(index, lambda x: type(x) is events.MarketBreakerTripped)
            case events.MarketBreakerTripped():
                return self._latest(index, lambda x: type(x) is events.Traded)
            case events.Traded(trade=trade):
                return self._cause_of_trade(index, trade)
            case events.OrderElected() as elected:
                return self._cause_of_election(index, elected)
        return None

    def _cause_of_trade(self, index: int, trade: Trade) -> int | None:
        if trade.type is TradeType.UNCROSSING:
            return self._latest(
                index, lambda x: type(x) is events.Uncrossed and x.symbol == trade.symbol
            )
        if trade.aggressor:
            return self._arrival_of(index, trade.party(trade.aggressor).order)
        if trade.type is TradeType.AUTOMATIC and trade.session is Session.CONTINUOUS:
            return self._latest_order_event(index, trade.symbol, _BOOK_CHANGES)
        return None

    def _cause_of_election(self, index: int, elected: events.OrderElected) -> int | None:
        """A stop whose price had been reached already waited for its own entry, or a session."""
        order = elected.order
        setter = self._price_setters.get((order.symbol, elected.last_price), index)
        if setter < index:
            return setter
        if (arrival := self._arrival_of(index, order.id)) is not None:
            return arrival
        return self._latest(index, lambda x: starts_session(x, order.symbol))

    def _arrival_of(self, index: int, number: int) -> int | None:
        return self._latest(index, lambda x: isinstance(x, _ARRIVALS) and x.order.id == number)

    def _latest_order_event(
        self, index: int, symbol: str, kinds: tuple[type[events.OrderEvent], ...]
    ) -> int | None:
        return self._latest(index, lambda x: isinstance(x, kinds) and x.order.symbol == symbol)

    def _latest(self, before: int, wanted: Callable[[Event], bool]) -> int | None:
        return next((n for n in reversed(range(before)) if wanted(self._events[n])), None)

    def link(self, index: int) -> CascadeStep:
        """Returns one event of a chain in words."""
        event = self._events[index]
        match event:
            case events.OrderEvent(order=order):
                return CascadeStep(event.at, self._order_text(event), order.id, 0, order.symbol)
            case events.TradeEvent(trade=trade):
                return CascadeStep(event.at, self._trade_text(event), 0, trade.id, trade.symbol)
            case events.SessionChanged(symbol=symbol):
                return CascadeStep(event.at, _session_text(event), symbol=symbol)
            case events.Uncrossed(symbol=symbol):
                text = f"The {event.session.replace('_', ' ')} in {symbol} uncrossed."
                return CascadeStep(event.at, text, symbol=symbol)
        return CascadeStep(event.at, "The main index fell through the market-wide breaker.")

    def _order_text(self, event: events.OrderEvent) -> str:
        order = event.order
        firm, terms = order.owner.firm, self._terms(order)
        match event:
            case events.OrderElected(last_price=last):
                return f"The last price, {readable(last)}, elected {firm}'s {terms}."
            case events.OrderAccepted() if order.by_operations:
                return f"Market Operations entered {firm}'s {terms}."
            case events.OrderAccepted():
                return f"{firm} entered {terms}."
            case events.OrderAmended():
                return f"{firm}'s {terms} took those terms in an amendment."
            case events.OrderCancelled():
                return f"{firm}'s {terms} was cancelled."
        return f"{firm}'s {terms} expired."

    def _terms(self, order: Order) -> str:
        kind = order.type.replace("_", " ")
        size = self._size(order.symbol, order.size)
        limit = f" at {readable(order.price)}" if order.price else ""
        has_stop = order.stop_price and not order.peg
        stop = f" (stop {readable(order.stop_price or 0)})" if has_stop else ""
        return f"{kind} order {order_id(order.id)} to {order.side} {size}{limit}{stop}"

    def _trade_text(self, event: events.TradeEvent) -> str:
        trade = event.trade
        name = f"trade {trade_id(trade.id)}"
        if type(event) is events.TradeChanged:
            return f"The last price moved when {name} was {event.step}."
        buyer, seller = trade.buyer.owner.firm, trade.seller.owner.firm
        terms = f"{self._size(trade.symbol, trade.size)} of {trade.symbol}"
        return f"{seller} sold {terms} to {buyer} at {readable(trade.price)}, in {name}."

    def _size(self, symbol: str, shares: int) -> str:
        return size_text(self._profile, self._instruments[symbol], shares)


def _session_text(event: events.SessionChanged) -> str:
    if event.cause is Cause.BREAKER and (breach := event.phase.breach):
        return (
            f"A fill at {readable(breach.price)} would have breached the {breach.band.kind} "
            f"breaker, so {event.symbol} went into a volatility auction."
        )
    if event.cause is Cause.HALT:
        return f"{event.symbol} was halted."
    return f"Continuous trading began in {event.symbol}."
