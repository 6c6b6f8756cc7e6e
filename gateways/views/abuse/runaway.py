"""A runaway: one firm sends a burst of orders that is most of what an instrument or market gets.

New orders, amendments and rejected requests all count. A market maker sends as many, so a firm
that keeps a quote on both sides needs a far higher rate.
"""

from collections import Counter, deque
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, auto

from engine.model.orders import IMMEDIATE, Order, Side
from engine.model.reference.profile import RunawayThresholds
from engine.model.times import SECOND, Instant
from engine.model.trades.trade import Trade
from engine.model.value import Value
from engine.model.wording import count, listed
from gateways.api.alerts import MAX_LINKS, Alert, AlertKind, Evidence, Severity
from gateways.views.abuse import wording
from gateways.views.detectors import RaiseAlert

WIDE_TIMES = 4
"""How many times the orders are needed across the market, or of a ladder at different prices."""
_REPORT_EVERY, _REPORT_PERCENT = 2 * SECOND, 1
"""An alert is brought up to date after this long, or once its burst has grown by this much."""


class Sent(Enum):
    """What a firm's message was."""

    ORDER = auto()
    """A new order or an amendment."""
    QUOTE = auto()
    """One that can rest, from a firm that shows the other side as well."""
    REJECTED = auto()


class _Message(Value):
    at: Instant
    sent: Sent
    order: Order | None
    number: int
    """How many messages all firms had sent before it."""
    cancels: int
    takes: int
    fills: int
    shares: int
    """`cancels`, `takes`, `fills` and `shares` are the sender's totals before the message."""


@dataclass(slots=True)
class _Burst:
    first: _Message
    messages: int
    rejected: int
    orders: list[int]
    reported_at: Instant = 0
    reported_messages: int = 0


@dataclass(slots=True)
class _Sender:
    recent: deque[_Message]
    trades: deque[Trade] = field(default_factory=lambda: deque(maxlen=MAX_LINKS))
    cancels: int = 0
    takes: int = 0
    """How many of its orders have traded as they arrived."""
    fills: int = 0
    shares: int = 0
    last_take: int = 0
    unexamined: int = 0
    quoting_since: Instant = 0
    quoting_messages: int = 0
    """The messages since `quoting_since`, which `recent` is too short to count."""
    burst: _Burst | None = None


class Runaway:
    """Watches one instrument for a runaway or, with no symbol, the whole market."""

    def __init__(
        self,
        symbol: str,
        limits: RunawayThresholds,
        raise_alert: RaiseAlert,
        times: int = 1,
        size_text: Callable[[int], str] = lambda shares: count(shares, "share"),
    ) -> None:
        self._symbol = symbol
        self._size_text = size_text
        self._limits = limits
        self._needed = limits.orders * times
        self._window = limits.seconds * SECOND
        self._raise_alert = raise_alert
        self._senders: dict[str, _Sender] = {}
        self._messages = 0

    def is_running_away(self, firm: str) -> bool:
        return firm in self._senders and self._senders[firm].burst is not None

    def sent(self, at: Instant, firm: str, sent: Sent, order: Order | None) -> None:
        if (sender := self._senders.get(firm)) is None:
            sender = self._senders[firm] = _Sender(deque(maxlen=self._needed))
        recent = sender.recent
        totals = sender.cancels, sender.takes, sender.fills, sender.shares
        recent.append(_Message(at, sent, order, self._messages, *totals))
        self._messages += 1
        if len(recent) < self._needed or at - recent[0].at > self._window:
            sender.burst, sender.unexamined, sender.quoting_messages = None, 0, 0
        elif sender.burst:
            self._extend(at, firm, sender, sender.burst)
        else:
            if not sender.quoting_messages or at - sender.quoting_since > self._window:
                sender.quoting_since, sender.quoting_messages = at, self._needed
            sender.quoting_messages += 1
            self._examine(at, firm, sender)

    def cancelled(self, firm: str) -> None:
        if sender := self._senders.get(firm):
            sender.cancels += 1

    def traded(self, trade: Trade, aggressor: Side | None) -> None:
        for side, party in (Side.BUY, trade.buyer), (Side.SELL, trade.seller):
            if sender := self._senders.get(party.owner.firm):
                sender.fills, sender.shares = sender.fills + 1, sender.shares + trade.size
                sender.trades.append(trade)
                if side is aggressor and party.order != sender.last_take:
                    sender.takes, sender.last_take = sender.takes + 1, party.order
                burst = sender.burst
                if burst and (burst.reported_at, burst.reported_messages) == (
                    trade.at,
                    burst.messages,
                ):
                    self._report(trade.at, party.owner.firm, sender, burst)

    def _examine(self, at: Instant, firm: str, sender: _Sender) -> None:
        recent = sender.recent
        if len(recent) * 100 < (self._messages - recent[0].number) * self._limits.share_percent:
            return
        # A firm that was let off is looked at again once half of its latest messages are new.
        sender.unexamined -= 1
        if sender.unexamined > 0:
            return
        sender.unexamined = self._needed // 2
        if sender.quoting_messages < self._needed * self._allowance(sender):
            return
        rejected = sum(message.sent is Sent.REJECTED for message in recent)
        orders = [message.order.id for message in recent if message.order]
        sender.burst = _Burst(recent[0], len(recent), rejected, orders[:MAX_LINKS])
        self._report(at, firm, sender, sender.burst)

    def _allowance(self, sender: _Sender) -> int:
        """Return how many times the usual number of messages this firm's way of trading needs."""
        recent = sender.recent
        total, first = len(recent), recent[0]
        kinds = Counter(message.sent for message in recent)
        if 2 * (kinds[Sent.REJECTED] + sender.takes - first.takes) > total:
            return 1
        orders = [message.order for message in recent if message.order]
        buys = sum(order.side is Side.BUY for order in orders)
        is_two_sided = 5 * min(buys, total - buys) >= total and 3 * kinds[Sent.QUOTE] >= total
        resting = {order.id for order in orders if order.tif not in IMMEDIATE}
        ended = sender.cancels - first.cancels + sender.fills - first.fills
        # A market maker keeps a bid and an offer in each instrument, and those are not a pile.
        quotes = 2 * (len({order.symbol for order in orders}) - 1) if is_two_sided else 0
        is_piling_up = 2 * (len(resting) - ended - quotes) > total
        if is_two_sided and not is_piling_up:
            return self._limits.quoting_times
        is_ladder = is_piling_up and 2 * len({(o.symbol, o.price) for o in orders}) > total
        return WIDE_TIMES if is_ladder or is_two_sided else 1

    def _extend(self, at: Instant, firm: str, sender: _Sender, burst: _Burst) -> None:
        message = sender.recent[-1]
        burst.messages += 1
        burst.rejected += message.sent is Sent.REJECTED
        if message.order and len(burst.orders) < MAX_LINKS:
            burst.orders.append(message.order.id)
        has_grown = 100 * burst.messages >= (100 + _REPORT_PERCENT) * burst.reported_messages
        if has_grown or at - burst.reported_at >= _REPORT_EVERY:
            self._report(at, firm, sender, burst)

    def _report(self, at: Instant, firm: str, sender: _Sender, burst: _Burst) -> None:
        burst.reported_at, burst.reported_messages = at, burst.messages
        limits, first = self._limits, burst.first
        everyone = self._messages - first.number
        cancels, shares = sender.cancels - first.cancels, sender.shares - first.shares
        outcomes = [
            f"traded {self._size_text(shares)}" if shares else "",
            f"cancelled {cancels:,}" if cancels else "",
            f"had {burst.rejected:,} rejected" if burst.rejected else "",
        ]
        where = "" if self._symbol else " across the market"
        text = f"{firm} sent {burst.messages:,} of the {everyone:,} orders and amendments{where}"
        text += f" in {wording.duration_text(at - first.at)}"
        if any(outcomes):
            text += f". It {listed([outcome for outcome in outcomes if outcome])}"
        evidence = (
            Evidence("Orders and amendments", burst.messages, threshold=self._needed),
            wording.seconds("Lasted", at - first.at),
            wording.percent("Share of all orders", burst.messages, everyone, limits.share_percent),
            Evidence("Cancelled", cancels),
            Evidence("Rejected", burst.rejected),
            wording.shares("Traded", shares),
        )
        self._raise_alert(
            Alert(
                0,
                at,
                AlertKind.RUNAWAY,
                text,
                self._symbol,
                firm=firm,
                severity=Severity.HIGH,
                since=first.at,
                evidence=evidence,
                orders=wording.links(burst.orders),
                trades=wording.links(trade.id for trade in sender.trades if trade.at >= first.at),
            )
        )
