"""Market surveillance: finds the events that Market Operations should look at."""

from bisect import bisect_left
from collections import defaultdict, deque
from collections.abc import Callable
from itertools import takewhile
from typing import Any

from msgspec.structs import replace

from engine.model import events
from engine.model.descriptions.halts import fall_headline
from engine.model.orders import Order, Place, Side
from engine.model.prices import readable
from engine.model.reference.profile import MarketDefinition
from engine.model.reference.sizes import exchange_market_size
from engine.model.sessions import Cause
from engine.model.times import MINUTE, SECOND, Instant
from engine.model.trades.statistics import Statistics
from engine.model.trades.trade import TradeType
from engine.state.state import State
from gateways.api.alerts import MAX_ALERTS, Alert, AlertKind
from gateways.api.detectors import Detector, RaiseAlert

REPEAT_AFTER = 10 * MINUTE
"""How long an alert about a simulated firm's price stands for the like orders that follow it."""


def _detectors(definition: MarketDefinition, raise_alert: RaiseAlert) -> list[Detector]:
    return []


class Surveillance:
    """Today's alerts. The thresholds are in the `alerts` part of the market's profile."""

    def __init__(self, definition: MarketDefinition) -> None:
        profile = definition.profile
        self.alerts: deque[Alert] = deque(maxlen=MAX_ALERTS)
        self.raised = 0
        """The number of the latest alert. A new day or a rewind does not reset it."""
        self._limits = profile.alerts
        self._simulated = definition.simulated
        self._ems = {
            instrument.symbol: exchange_market_size(instrument, profile.ratings)
            for instrument in definition.instruments
        }
        self._today: dict[str, Statistics] = {}
        self._moves: defaultdict[tuple[str, bool], list[tuple[Instant, int]]] = defaultdict(list)
        """The time and the size in steps of each alerted move, by symbol and whether it was up."""
        self._prices: defaultdict[tuple[str, Side], list[tuple[Instant, int]]] = defaultdict(list)
        """The time and the percentage of each alerted price of the crowd's, by symbol and side."""
        self._rejects: defaultdict[str, deque[Instant]] = defaultdict(deque)
        self._quiet_until: dict[str, Instant] = {}
        self._definition = definition
        self._start_detectors()

    def _start_detectors(self) -> None:
        self._handlers: dict[type, list[Callable[[Any], None]]] = {}
        for detector in _detectors(self._definition, self._raise):
            for kind, handler in detector.handlers.items():
                self._handlers.setdefault(kind, []).append(handler)

    def _raise(self, alert: Alert) -> None:
        self.raised += 1
        self.alerts.append(replace(alert, id=self.raised))

    def since(self, number: int) -> list[Alert]:
        """Returns the alerts that were raised after the one with this number, oldest first."""
        newest_first = takewhile(lambda alert: alert.id > number, reversed(self.alerts))
        return list(newest_first)[::-1]

    def apply(self, event: events.Event) -> None:
        """Raises any alert that a committed event calls for."""
        if handler := _HANDLERS.get(type(event)):
            handler(self, event)
        for examine in self._handlers.get(type(event), ()):
            examine(event)

    def truncate(self, at: Instant, state: State) -> None:
        """Forgets everything from `at` onwards, after a rewind to `state`."""
        self.alerts = deque((alert for alert in self.alerts if alert.at < at), MAX_ALERTS)
        self._today = {symbol: state.listings[symbol].statistics for symbol in self._today}
        for alerted in *self._moves.values(), *self._prices.values():
            del alerted[bisect_left(alerted, (at, 0)) :]
        self._rejects.clear()
        self._quiet_until.clear()
        self._start_detectors()

    def connection_lost(self, at: Instant, comp_id: str, why: str) -> None:
        self._add(at, AlertKind.CONNECTION, f"{comp_id} was lost. {why}", comp_id=comp_id)

    def rejected(self, at: Instant, firm: str, why: str) -> None:
        """Counts a firm's reject, and raises an alert for a burst, at most once a minute."""
        limits = self._limits
        recent = self._rejects[firm]
        recent.append(at)
        if len(recent) < limits.rejects:
            return
        is_burst = at - recent.popleft() <= limits.reject_seconds * SECOND
        if is_burst and at >= self._quiet_until.get(firm, at):
            self._quiet_until[firm] = at + 60 * SECOND
            text = f"{firm} had {limits.rejects} rejects in {limits.reject_seconds} s. {why}"
            self._add(at, AlertKind.REJECTS, text, firm=firm)

    def _on_day_started(self, event: events.DayStarted) -> None:
        self.alerts.clear()
        self._moves.clear()
        self._prices.clear()
        self._start_detectors()

    def _on_order_rejected(self, event: events.OrderRejected) -> None:
        self.rejected(event.at, event.order.owner.firm, event.refusal.text)

    def _on_change_rejected(self, event: events.ChangeRejected) -> None:
        self.rejected(event.at, event.firm, event.refusal.text)

    def _check_session(self, event: events.SessionChanged) -> None:
        """Raises an alert when a circuit breaker trips or an auction call is extended."""
        phase = event.phase
        if event.cause is Cause.BREAKER and (breach := phase.breach):
            breaker = f"{breach.band.percent}% {breach.band.kind} breaker"
            text = f"Tripped the {breaker} at {readable(breach.price)}"
            self._add(event.at, AlertKind.BREAKER, text, event.symbol)
        elif event.cause is Cause.EXTENSION and phase.extension:
            text = f"{phase.extension} extension of the {phase.session}".replace("_", " ")
            self._add(event.at, AlertKind.EXTENSION, text.capitalize(), event.symbol)

    def _on_market_breaker(self, event: events.MarketBreakerTripped) -> None:
        text = f"{fall_headline(event.fall)}, past {event.fall.percent}%"
        self._add(event.at, AlertKind.BREAKER, text)

    def _check_price_move(self, event: events.StatisticsChanged) -> None:
        """Raises an alert each time a price gets another `move_percent` from its previous close."""
        today = event.statistics
        self._today[event.symbol] = today
        if today.last is None:
            return
        step = self._limits.move_percent
        close = today.previous_close
        steps = abs(today.last - close) * 100 // (close * step)
        up = today.last > close
        moves = self._moves[event.symbol, up]
        steps_alerted = moves[-1][1] if moves else 0
        if steps > steps_alerted:
            moves.append((event.at, steps))
            text = f"{'Up' if up else 'Down'} {steps * step:,}% or more, at {readable(today.last)}"
            self._add(event.at, AlertKind.MOVE, text, event.symbol)

    def _check_order(self, event: events.OrderAccepted | events.OrderAmended) -> None:
        """Raises an alert for a visible order that is priced far through the market, or is huge."""
        order = event.order
        if order.place is not Place.BOOK or order.symbol not in self._today:
            return
        limits = self._limits
        ems = self._ems[order.symbol]
        mark = self._today[order.symbol].mark
        through = ((order.price or mark) - mark) * order.side.sign * 100 // mark
        if through >= limits.order_price_percent and self._note_price(event.at, order, through):
            what = f"at {readable(order.price or 0)}, {through:,}% through the last price"
        elif ems and order.size >= limits.order_ems * ems:
            what = f"{order.size:,} shares, which is {order.size // ems:,} times the EMS"
        else:
            return
        text = f"{order.owner.firm} would {order.side} {what}"
        self._add(event.at, AlertKind.ORDER, text, order.symbol, order=order.id)

    def _note_price(self, at: Instant, order: Order, through: int) -> bool:
        """Notes a price that is far through the market, and returns whether it needs an alert.

        After news the whole crowd prices far from the last trade, above all in a call. So its
        orders on one side raise one alert, and another only later or at twice the distance.
        """
        if order.owner.firm not in self._simulated:
            return True
        alerted = self._prices[order.symbol, order.side]
        if alerted and at < alerted[-1][0] + REPEAT_AFTER and through < 2 * alerted[-1][1]:
            return False
        alerted.append((at, through))
        return True

    def _check_self_trade(self, event: events.Traded) -> None:
        """Raises an alert when a firm's orders match each other on the book.

        A simulated firm stands for many clients, so its trades with itself are not suspicious.
        """
        trade = event.trade
        firm = trade.buyer.owner.firm
        with_itself = firm == trade.seller.owner.firm and firm not in self._simulated
        if with_itself and trade.on_book and trade.type is not TradeType.CROSS:
            text = f"{firm} traded {trade.size:,} with itself at {readable(trade.price)}"
            self._add(trade.at, AlertKind.SELF_TRADE, text, trade.symbol, trade=trade.id)

    def _add(
        self,
        at: Instant,
        kind: AlertKind,
        text: str,
        symbol: str = "",
        *,
        order: int = 0,
        trade: int = 0,
        firm: str = "",
        comp_id: str = "",
    ) -> None:
        self.raised += 1
        self.alerts.append(Alert(self.raised, at, kind, text, symbol, order, trade, firm, comp_id))


_HANDLERS: dict[type, Callable[[Surveillance, Any], None]] = {
    events.DayStarted: Surveillance._on_day_started,
    events.OrderRejected: Surveillance._on_order_rejected,
    events.ChangeRejected: Surveillance._on_change_rejected,
    events.SessionChanged: Surveillance._check_session,
    events.MarketBreakerTripped: Surveillance._on_market_breaker,
    events.StatisticsChanged: Surveillance._check_price_move,
    events.ClosePublished: Surveillance._check_price_move,
    events.OrderAccepted: Surveillance._check_order,
    events.OrderAmended: Surveillance._check_order,
    events.Traded: Surveillance._check_self_trade,
}
"""The method that examines each class of event. Other events raise no alert."""
