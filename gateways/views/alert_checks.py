"""The checks that raise an alert for one event, such as a breaker or an outsized order.

Their thresholds are in the `alerts` part of the market's profile.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from msgspec.structs import replace

from engine.model import events
from engine.model.descriptions.halts import fall_headline
from engine.model.descriptions.sizes import size_text
from engine.model.orders import Order, Place, Side
from engine.model.prices import Price, readable
from engine.model.reference.profile import MarketDefinition
from engine.model.reference.sizes import exchange_market_size
from engine.model.sessions import Cause
from engine.model.times import MINUTE, SECOND, Instant
from engine.model.trades.statistics import Statistics
from engine.model.trades.trade import Trade, TradeType
from engine.state.state import State
from gateways.api.alerts import MAX_LINKS, Alert, AlertKind, Evidence, EvidenceUnit, Severity
from gateways.views.alert_log import AlertLog

REPEAT_AFTER = 10 * MINUTE
"""How long an alert about a simulated firm's price stands for the like orders that follow it."""


class AlertChecks:
    def __init__(self, definition: MarketDefinition, log: AlertLog) -> None:
        profile = definition.profile
        self.log = log
        self.handlers: dict[type, Callable[[Any], None]] = {
            events.DayStarted: self._on_day_started,
            events.OrderRejected: self._on_order_rejected,
            events.ChangeRejected: self._on_change_rejected,
            events.Tripped: self._on_tripped,
            events.SessionChanged: self._check_session,
            events.MarketBreakerTripped: self._on_market_breaker,
            events.StatisticsChanged: self._check_price_move,
            events.ClosePublished: self._check_price_move,
            events.OrderAccepted: self._check_order,
            events.OrderAmended: self._check_order,
            events.OrderElected: self._note_incoming,
            events.OrderInjected: self._note_incoming,
            events.Traded: self._on_traded,
        }
        self._limits = profile.alerts
        self._simulated = definition.simulated
        self._ems = {
            instrument.symbol: exchange_market_size(instrument, profile.ratings)
            for instrument in definition.instruments
        }
        self._size_texts = {
            x.symbol: partial(size_text, profile, x) for x in definition.instruments
        }
        self._today: dict[str, Statistics] = {}
        self._moves: dict[tuple[str, bool], int] = {}
        """The size in steps of the largest alerted move, by symbol and whether it was up."""
        self._prices: dict[tuple[str, Side, Severity], tuple[Instant, int]] = {}
        """The time and the percentage of the crowd's last alerted price of each sort."""
        self._rejects: defaultdict[str, deque[Instant]] = defaultdict(deque)
        self._quiet_until: dict[str, Instant] = {}
        self._tripped: events.Tripped | None = None
        self._incoming: events.OrderEvent | None = None
        """The event of the order that came to the book last."""
        self._incoming_alert = 0
        """The ID of the alert about that order, if it raised one."""

    def apply(self, happened: Iterable[events.Event]) -> None:
        """Examines events that have gaps between them, in which no pattern could be judged."""
        for event in happened:
            if examine := self.handlers.get(type(event)):
                examine(event)

    def resume(self, state: State) -> None:
        """Takes up a day that is under way, so that no move is reported twice."""
        self._incoming_alert = 0
        for symbol, listing in state.listings.items():
            today = self._today[symbol] = listing.statistics
            for price in filter(None, (today.high, today.low, today.last)):
                self._note_move(symbol, price, today.previous_close)

    def _on_day_started(self, event: events.DayStarted) -> None:
        self._moves.clear()
        self._prices.clear()

    def _on_order_rejected(self, event: events.OrderRejected) -> None:
        self._count_reject(event.at, event.order.owner.firm, event.refusal.discreet.text)

    def _on_change_rejected(self, event: events.ChangeRejected) -> None:
        self._count_reject(event.at, event.firm, event.refusal.discreet.text)

    def _count_reject(self, at: Instant, firm: str, why: str) -> None:
        """Counts a firm's reject, and raises an alert for a burst, at most once a minute."""
        limits = self._limits
        recent = self._rejects[firm]
        recent.append(at)
        if len(recent) < limits.rejects:
            return
        took = at - recent.popleft()
        if took <= limits.reject_seconds * SECOND and at >= self._quiet_until.get(firm, at):
            self._quiet_until[firm] = at + 60 * SECOND
            text = f"{firm} had {limits.rejects} rejects in {limits.reject_seconds} s. {why}"
            evidence = (
                Evidence("Rejects", limits.rejects, threshold=limits.rejects),
                Evidence("Within", took / SECOND, EvidenceUnit.SECONDS, limits.reject_seconds),
            )
            alert = Alert(0, at, AlertKind.REJECTS, text, firm=firm, evidence=evidence)
            self.log.add(replace(alert, severity=Severity.MEDIUM))

    def _on_tripped(self, event: events.Tripped) -> None:
        """Notes whose order tripped a breaker. If it raised an alert, that is now serious."""
        self._tripped = event
        alert = self.log.get(self._incoming_alert)
        if alert and (alert.at, alert.firm) == (event.at, event.firm):
            self.log.put(replace(alert, severity=Severity.HIGH))

    def _check_session(self, event: events.SessionChanged) -> None:
        """Raises an alert when a circuit breaker trips or an auction call is extended."""
        phase = event.phase
        if event.cause is Cause.BREAKER and (breach := phase.breach):
            band = breach.band
            text = f"Tripped the {band.percent}% {band.kind} breaker at {readable(breach.price)}"
            firm = self._tripped.firm if self._tripped else ""
            self._tripped = None
            alert = Alert(
                0,
                event.at,
                AlertKind.BREAKER,
                text,
                event.symbol,
                firm=firm,
                severity=Severity.MEDIUM,
                evidence=_distance(breach.price, "Reference", band.reference, float(band.percent)),
                orders=self._incoming_of(firm, event.symbol, event.at),
            )
            self.log.add(alert)
        elif event.cause is Cause.EXTENSION and phase.extension:
            text = f"{phase.extension} extension of the {phase.session}".replace("_", " ")
            self.log.add(Alert(0, event.at, AlertKind.EXTENSION, text.capitalize(), event.symbol))

    def _note_incoming(self, event: events.OrderEvent) -> None:
        self._incoming, self._incoming_alert = event, 0

    def _incoming_of(self, firm: str, symbol: str, at: Instant) -> tuple[int, ...]:
        """Returns the ID of the firm's order that has just come to a book, if one has."""
        event = self._incoming
        if event and (event.order.owner.firm, event.order.symbol, event.at) == (firm, symbol, at):
            return (event.order.id,)
        return ()

    def _on_market_breaker(self, event: events.MarketBreakerTripped) -> None:
        fall = event.fall
        text = f"{fall_headline(fall)}, past {fall.percent}%"
        percent = _percent_between(fall.value, fall.previous_close)
        evidence = (Evidence("Fall", percent, EvidenceUnit.PERCENT, float(fall.percent)),)
        self.log.add(
            Alert(0, event.at, AlertKind.BREAKER, text, severity=Severity.HIGH, evidence=evidence)
        )

    def _check_price_move(self, event: events.StatisticsChanged) -> None:
        """Raises an alert each time a price gets another `move_percent` from its previous close."""
        today = self._today[event.symbol] = event.statistics
        last, close = today.last, today.previous_close
        if last is not None and (percent := self._note_move(event.symbol, last, close)):
            text = f"{'Up' if last > close else 'Down'} {percent:,}% or more, at {readable(last)}"
            evidence = _distance(last, "Previous close", close, percent)
            self.log.add(Alert(0, event.at, AlertKind.MOVE, text, event.symbol, evidence=evidence))

    def _note_move(self, symbol: str, price: Price, close: Price) -> int:
        """Notes a price, and returns the percentage that it is the first to reach, or else 0."""
        step = self._limits.move_percent
        steps = abs(price - close) * 100 // (close * step)
        if not steps or steps <= self._moves.get((symbol, price > close), 0):
            return 0
        self._moves[symbol, price > close] = steps
        return steps * step

    def _check_order(self, event: events.OrderAccepted | events.OrderAmended) -> None:
        """Raises an alert for a visible order that is priced far through the market, or is huge."""
        order = event.order
        self._note_incoming(event)
        if order.place is not Place.BOOK or order.symbol not in self._today:
            return
        limits = self._limits
        ems = self._ems[order.symbol]
        mark = self._today[order.symbol].mark
        price = order.price or mark
        through = (price - mark) * order.side.sign * 100 // mark
        evidence: tuple[Evidence, ...]
        if through >= limits.order_price_percent and self._note_price(event.at, order, through):
            what = f"at {readable(price)}, {through:,}% through the last price"
            evidence = _distance(price, "Last price", mark, limits.order_price_percent)
            severity = self._severity_of_price(order)
        elif ems and order.size >= limits.order_ems * ems:
            times = order.size // ems
            what = f"{self._size_texts[order.symbol](order.size)}, which is {times:,} times the EMS"
            evidence = (Evidence("Against the EMS", times, EvidenceUnit.TIMES, limits.order_ems),)
            severity = Severity.MEDIUM
        else:
            return
        firm = order.owner.firm
        alert = Alert(
            0,
            event.at,
            AlertKind.ORDER,
            f"{firm} would {order.side} {what}",
            order.symbol,
            order=order.id,
            firm=firm,
            severity=severity,
            evidence=(Evidence("Size", order.size, EvidenceUnit.SHARES), *evidence),
            orders=(order.id,),
        )
        self._incoming_alert = self.log.add(alert)

    def _severity_of_price(self, order: Order) -> Severity:
        """Grades an order that is priced far through the market.

        The crowd's orders are priced so after any news, and those below the EMS are routine.
        """
        if order.owner.firm not in self._simulated:
            return Severity.HIGH
        ems = self._ems[order.symbol]
        return Severity.MEDIUM if ems and order.size >= ems else Severity.LOW

    def _note_price(self, at: Instant, order: Order, through: int) -> bool:
        """Notes a price that is far through the market, and returns whether it needs an alert.

        After news the whole crowd prices far from the last trade, above all in a call. So its
        like orders on one side raise one alert, and another only later or at twice the distance.
        """
        if order.owner.firm not in self._simulated:
            return True
        like = order.symbol, order.side, self._severity_of_price(order)
        alerted = self._prices.get(like)
        if alerted and at < alerted[0] + REPEAT_AFTER and through < 2 * alerted[1]:
            return False
        self._prices[like] = at, through
        return True

    def _on_traded(self, event: events.Traded) -> None:
        trade = event.trade
        if self._incoming_alert:
            self._link_to_incoming(trade)
        if trade.buyer.owner.firm == trade.seller.owner.firm:
            self._check_self_trade(trade)

    def _link_to_incoming(self, trade: Trade) -> None:
        """Adds a trade to the alert about an order, if the order made it on entry."""
        alert = self.log.get(self._incoming_alert)
        if alert and alert.at == trade.at and alert.order in _orders_of(trade):
            self.log.put(replace(alert, trades=(*alert.trades, trade.id)[:MAX_LINKS]))

    def _check_self_trade(self, trade: Trade) -> None:
        """Raises an alert when a firm's orders match each other on the book.

        A simulated firm stands for many clients, so its trades with itself are not suspicious.
        """
        firm = trade.buyer.owner.firm
        if firm in self._simulated or not trade.on_book or trade.type is TradeType.CROSS:
            return
        size = self._size_texts[trade.symbol](trade.size, bare=True)
        alert = Alert(
            0,
            trade.at,
            AlertKind.SELF_TRADE,
            f"{firm} traded {size} with itself at {readable(trade.price)}",
            trade.symbol,
            trade=trade.id,
            firm=firm,
            severity=Severity.MEDIUM,
            evidence=(
                Evidence("Size", trade.size, EvidenceUnit.SHARES),
                Evidence("Price", trade.price, EvidenceUnit.PRICE),
            ),
            orders=tuple(sorted(_orders_of(trade))),
            trades=(trade.id,),
        )
        self.log.add(alert)


def _orders_of(trade: Trade) -> tuple[int, int]:
    return trade.buyer.order, trade.seller.order


def _percent_between(value: int, reference: int) -> float:
    return round(abs(value - reference) * 100 / reference, 2)


def _distance(price: Price, name: str, reference: Price, limit: float) -> tuple[Evidence, ...]:
    """Returns the evidence that a price is more than `limit` percent from a named reference."""
    return (
        Evidence("Price", price, EvidenceUnit.PRICE),
        Evidence(name, reference, EvidenceUnit.PRICE),
        Evidence("Distance", _percent_between(price, reference), EvidenceUnit.PERCENT, limit),
    )
