"""What Market Operations should look at, found in the day's events."""

from bisect import bisect_left
from collections import defaultdict, deque
from itertools import takewhile

from engine.model import events
from engine.model.orders import BOOK, Order
from engine.model.prices import readable
from engine.model.reference.profile import MarketDefinition
from engine.model.reference.sizes import exchange_market_size
from engine.model.sessions import Cause, Phase
from engine.model.times import SECOND, Instant
from engine.model.trades.statistics import Statistics
from engine.model.trades.trade import Trade, TradeType
from engine.state.state import State
from gateways.api.alerts import MAX_ALERTS, Alert, AlertKind

WATCHED = events.event_types(
    events.OrderAccepted | events.OrderAmended,
    events.Traded | events.StatisticsChanged | events.SessionChanged | events.DayStarted,
    events.OrderRejected | events.ChangeRejected,
)


class Surveillance:
    def __init__(self, definition: MarketDefinition) -> None:
        profile = definition.profile
        self.alerts: deque[Alert] = deque(maxlen=MAX_ALERTS)
        self.raised = 0
        self._limits = profile.alerts
        self._simulated = definition.simulated
        self._ems = {
            i.symbol: exchange_market_size(i, profile.ratings) for i in definition.instruments
        }
        self._today: dict[str, Statistics] = {}
        self._moves: defaultdict[tuple[str, bool], list[tuple[Instant, int]]] = defaultdict(list)
        """For each symbol and direction: when each move was alerted, and how many steps it was."""
        self._rejects: defaultdict[str, deque[Instant]] = defaultdict(deque)
        self._quiet_until: dict[str, Instant] = {}

    def since(self, number: int) -> list[Alert]:
        return list(takewhile(lambda alert: alert.number > number, reversed(self.alerts)))[::-1]

    def apply(self, event: events.Event) -> None:
        if type(event) is events.OrderAccepted or type(event) is events.OrderAmended:
            self._order(event.at, event.order)
        elif type(event) is events.Traded:
            self._trade(event.trade)
        elif type(event) is events.StatisticsChanged or type(event) is events.ClosePublished:
            self._move(event.at, event.symbol, event.statistics)
        elif isinstance(event, events.SessionChanged):
            self._session(event.at, event.symbol, event.phase, event.cause)
        elif isinstance(event, events.OrderRejected):
            self.rejected(event.at, event.order.owner.firm, event.refusal.text)
        elif isinstance(event, events.ChangeRejected):
            self.rejected(event.at, event.firm, event.refusal.text)
        elif isinstance(event, events.DayStarted):
            self.alerts.clear()
            self._moves.clear()

    def truncate(self, at: Instant, state: State) -> None:
        self.alerts = deque((each for each in self.alerts if each.at < at), MAX_ALERTS)
        self._today = {symbol: state.listings[symbol].statistics for symbol in self._today}
        for moves in self._moves.values():
            del moves[bisect_left(moves, (at, 0)) :]
        self._rejects.clear()
        self._quiet_until.clear()

    def connection_lost(self, at: Instant, comp_id: str, why: str) -> None:
        self._add(at, AlertKind.CONNECTION, f"{comp_id} was lost. {why}", comp_id=comp_id)

    def rejected(self, at: Instant, firm: str, why: str) -> None:
        """A burst that goes on is told again each minute."""
        recent, limits = self._rejects[firm], self._limits
        recent.append(at)
        if len(recent) < limits.rejects:
            return
        quick = at - recent.popleft() <= limits.reject_seconds * SECOND
        if quick and at >= self._quiet_until.get(firm, at):
            self._quiet_until[firm] = at + 60 * SECOND
            text = f"{firm} had {limits.rejects} rejects in {limits.reject_seconds} s. {why}"
            self._add(at, AlertKind.REJECTS, text, firm=firm)

    def _session(self, at: Instant, symbol: str, phase: Phase, cause: Cause) -> None:
        if cause is Cause.BREAKER and (breach := phase.breach):
            breaker = f"{breach.band.percent}% {breach.band.kind} breaker"
            text = f"Tripped the {breaker} at {readable(breach.price)}"
            self._add(at, AlertKind.BREAKER, text, symbol)
        elif cause is Cause.EXTENSION and phase.extension:
            text = f"{phase.extension} extension of the {phase.session}".replace("_", " ")
            self._add(at, AlertKind.EXTENSION, text.capitalize(), symbol)

    def _move(self, at: Instant, symbol: str, today: Statistics) -> None:
        self._today[symbol] = today
        if today.last is None:
            return
        step, close = self._limits.move_percent, today.previous_close
        steps, up = abs(today.last - close) * 100 // (close * step), today.last > close
        moves = self._moves[symbol, up]
        if steps > (moves[-1][1] if moves else 0):
            moves.append((at, steps))
            text = f"{'Up' if up else 'Down'} {steps * step:,}% or more, at {readable(today.last)}"
            self._add(at, AlertKind.MOVE, text, symbol)

    def _order(self, at: Instant, order: Order) -> None:
        if order.place is not BOOK or order.symbol not in self._today:
            return
        limits, ems, mark = self._limits, self._ems[order.symbol], self._today[order.symbol].mark
        through = ((order.price or mark) - mark) * order.side.sign * 100 // mark
        if through >= limits.order_price_percent:
            what = f"at {readable(order.price or 0)}, {through:,}% through the last price"
        elif ems and order.size >= limits.order_ems * ems:
            what = f"{order.size:,} shares, which is {order.size // ems:,} times the EMS"
        else:
            return
        text = f"{order.owner.firm} would {order.side} {what}"
        self._add(at, AlertKind.ORDER, text, order.symbol, order=order.id)

    def _trade(self, trade: Trade) -> None:
        """A crowd firm stands for many clients, so its own meetings say nothing."""
        firm = trade.buyer.owner.firm
        own = firm == trade.seller.owner.firm and firm not in self._simulated
        if own and trade.on_book and trade.type is not TradeType.CROSS:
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
