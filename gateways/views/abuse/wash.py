"""Wash trading: trades that print volume and leave everyone's position as it was.

One firm does it by meeting its own orders. Two firms do it by passing shares back and forth with
*matched orders*, which are entered close together and for about the same size.
"""

from collections import Counter, defaultdict, deque

from engine.model.orders import Side
from engine.model.reference.profile import WashThresholds
from engine.model.times import SECOND, Instant
from engine.model.trades.trade import Trade, TradeType
from engine.model.wording import count
from gateways.api.alerts import MAX_LINKS, Alert, AlertKind, Evidence, Severity
from gateways.views.abuse import wording
from gateways.views.abuse.activity import Activity, Match
from gateways.views.detectors import RaiseAlert

_LIKE_SIZE_PERCENT = 75
"""The least part of each of two orders that their trade must fill for them to be matched."""
_LARGE_TRADES = 10
_UNKNOWN_TIMES = 5
"""How many times the size is needed of a lone trade, until the usual trade's size is known."""
_QUICK_PARTS = 12
"""Trades within this fraction of the window, which is five minutes of an hour, are a quick run."""


class Wash:
    """Watches one instrument for wash trading."""

    def __init__(self, activity: Activity, limits: WashThresholds, raise_alert: RaiseAlert) -> None:
        self._activity = activity
        self._limits = limits
        self._raise_alert = raise_alert
        self._trades: defaultdict[tuple[str, str], deque[Trade]] = defaultdict(
            lambda: deque(maxlen=MAX_LINKS)
        )
        """The latest suspect trades of each pair of firms, and of each firm with itself."""
        self._added: Counter[tuple[str, str]] = Counter()
        self._since: dict[tuple[str, str], Instant] = {}
        """When each pair's reported run of trades began."""

    def traded(self, trade: Trade, match: Match | None) -> None:
        buyer, seller = trade.buyer.owner.firm, trade.seller.owner.firm
        if buyer == seller:
            # A cross is how a firm openly matches two of its clients.
            if trade.type is not TradeType.CROSS and (trades := self._add((buyer, buyer), trade)):
                self._examine_own(buyer, trades)
        elif match and self._is_matched(match):
            pair = min(buyer, seller), max(buyer, seller)
            if trades := self._add(pair, trade):
                self._examine_pair(pair, trades)

    def _is_matched(self, match: Match) -> bool:
        """Whether a trade's orders look arranged. Taking a market maker's quote does not."""
        incoming, resting, trade = match.incoming, match.resting, match.trade
        return bool(
            incoming
            and resting
            and trade.size * 100 >= max(incoming.size, resting.size) * _LIKE_SIZE_PERCENT
            and trade.at - resting.entered_at <= self._limits.matched_seconds * SECOND
            and not (match.is_quote or incoming.algorithm or resting.algorithm)
        )

    def _add(self, pair: tuple[str, str], trade: Trade) -> deque[Trade] | None:
        """Keep a trade. Return the pair's trades, unless so many have just been examined."""
        trades = self._trades[pair]
        while trades and trades[0].at < trade.at - self._limits.seconds * SECOND:
            trades.popleft()
        if not trades:
            self._since.pop(pair, None)
        trades.append(trade)
        self._added[pair] += 1
        return trades if len(trades) < MAX_LINKS or self._added[pair] % MAX_LINKS == 0 else None

    def _is_large(self, firm: str, shares: int) -> bool:
        """Whether so many shares need no repeat. In a thin share, one usual trade is much."""
        part, usual = self._activity.adv_part(self._limits.adv_bp), self._activity.usual_trade(firm)
        return shares >= (max(part, _LARGE_TRADES * usual) if usual else _UNKNOWN_TIMES * part)

    def _is_repeated(self, firm: str, times: list[Instant]) -> bool:
        """Whether a firm's trades with itself are too many to be its clients' chance meetings."""
        needed = self._limits.trades
        return len(times) >= needed and (
            len(times) >= 2 * needed - 1
            or times[-1] - times[-needed] <= self._limits.seconds * SECOND // _QUICK_PARTS
            or not self._activity.usual_trade(firm)
        )

    def _examine_own(self, firm: str, trades: deque[Trade]) -> None:
        # One order that meets several of the firm's own is one mistake.
        times = {max(trade.buyer.order, trade.seller.order): trade.at for trade in trades}
        shares = sum(trade.size for trade in trades)
        is_repeated = self._is_repeated(firm, list(times.values()))
        if not (is_repeated or (firm, firm) in self._since or self._is_large(firm, shares)):
            return
        in_one_account = sum(map(_is_one_account, trades))
        where = "in one account" if in_one_account == len(trades) else "between its own accounts"
        size = self._activity.size_text(shares)
        text = f"{firm} traded {size} with itself {where}, in {_extent(trades)}"
        severity = Severity.HIGH if len(times) >= self._limits.trades else Severity.MEDIUM
        evidence = Evidence("Trades within one account", in_one_account)
        self._report((firm, firm), firm, text, severity, evidence)

    def _examine_pair(self, pair: tuple[str, str], trades: deque[Trade]) -> None:
        limits = self._limits
        shares = sum(trade.size for trade in trades)
        bought = sum(trade.size for trade in trades if trade.buyer.owner.firm == pair[0])
        net = abs(2 * bought - shares)
        if net * 100 > shares * limits.net_percent:
            return
        if len(trades) <= limits.trades and not self._is_large(
            pair[0], min(bought, shares - bought)
        ):
            return
        evidence = wording.percent("Changed hands for good", net, shares, limits.net_percent)
        size = self._activity.size_text(shares)
        for firm, other in pair, pair[::-1]:
            text = f"{firm} and {other} passed {size} back and forth in "
            text += f"{_extent(trades)}, with matched orders"
            self._report(pair, firm, text, Severity.HIGH, evidence)

    def _report(
        self, pair: tuple[str, str], firm: str, text: str, severity: Severity, more: Evidence
    ) -> None:
        trades, activity = self._trades[pair], self._activity
        shares = sum(trade.size for trade in trades)
        evidence = (
            Evidence("Trades", len(trades)),
            wording.shares("Traded", shares),
            more,
            *wording.of_adv(shares, activity.adv),
            wording.seconds("Lasted", trades[-1].at - trades[0].at),
        )
        self._raise_alert(
            Alert(
                0,
                trades[-1].at,
                AlertKind.WASH_TRADING,
                text,
                activity.symbol,
                firm=firm,
                severity=severity,
                since=self._since.setdefault(pair, trades[0].at),
                evidence=evidence,
                orders=wording.links(trade.party(side).order for trade in trades for side in Side),
                trades=wording.links(trade.id for trade in trades),
            )
        )


def _is_one_account(trade: Trade) -> bool:
    return trade.buyer.account == trade.seller.account


def _extent(trades: deque[Trade]) -> str:
    number = count(len(trades), "trade")
    lasted = trades[-1].at - trades[0].at
    return f"{number} over {wording.duration_text(lasted)}" if lasted >= SECOND else number
