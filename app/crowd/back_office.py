"""The crowd's answers to trade reports, and to requests that a trade be cancelled."""

from msgspec import Struct, field

from app.crowd.dice import Dice
from app.crowd.move import Send
from engine.commands import AnswerTrade, Leg
from engine.state import State
from engine.times import MINUTE, SECOND, Instant
from engine.trades.trade import Trade

WORST_PERCENT = 5
"""How far against it, from the last price, a reported trade may be."""
LATEST_CANCEL = 20 * MINUTE
"""How old an on-book trade may be."""


class BackOffice(Struct):
    """Saved with the market."""

    due: list[tuple[Instant, int]] = field(default_factory=list)

    @property
    def wake_at(self) -> Instant | None:
        return self.due[0][0] if self.due else None

    def see(self, state: State, trade: Trade) -> bool:
        """True if it will answer."""
        if awaited := any(trade.awaits(firm) for firm in state.simulated):
            delay = Dice(state.seed, str(trade.id), state.now).between(3 * SECOND, 12 * SECOND)
            self.due = sorted([*self.due, (state.now + delay, trade.id)])
        return awaited

    def answer(self, state: State, send: Send) -> None:
        now, number = self.due.pop(0)
        trade = state.register.trades.get(number)
        if trade is None or trade.asking is None:
            return
        firm = trade.party(trade.asking.opposite).owner.firm
        member = next(each for each in state.members.values() if each.firm == firm)
        if not member.simulated:
            return
        if state.listings[trade.symbol].reporting.halts:
            self.due = sorted([*self.due, (now + MINUTE, number)])
            return
        agrees, own = _agrees(state, trade, now), Leg(member.account)
        send(
            AnswerTrade(
                owner=member.owner(), symbol=trade.symbol, trade_id=number, accept=agrees, own=own
            )
        )


def _agrees(state: State, trade: Trade, now: Instant) -> bool:
    if trade.live:
        return not trade.on_book or now - trade.at <= LATEST_CANCEL
    mark = state.listings[trade.symbol].statistics.mark
    askers_gain = (mark - trade.price) * (trade.asking.sign if trade.asking else 0)
    return askers_gain * 100 <= mark * WORST_PERCENT
