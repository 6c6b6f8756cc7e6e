"""The crowd's answers to trade reports, requests to cancel a trade, and advertisements."""

from msgspec import Struct, field

from app.crowd.context import Send
from app.crowd.seeded_random import SeededRandom
from engine.model.events import Advertised, TradeChanged
from engine.model.firms import Member
from engine.model.requests import AnswerTrade, Leg, ReportTrade
from engine.model.times import MINUTE, SECOND, Instant
from engine.model.trades.advert import Advert
from engine.model.trades.trade import Trade
from engine.state.state import State

MAX_LOSS_PERCENT = 5
"""The worst loss against the last price at which the crowd confirms a reported trade."""
MAX_AGE_TO_CANCEL = 20 * MINUTE
"""The greatest age of an on-book trade that the crowd agrees to cancel."""


class BackOffice(Struct):
    """The answers that the crowd's firms still owe. They are saved with the market."""

    due: list[tuple[Instant, int]] = field(default_factory=list)
    """When to answer each trade that awaits a simulated firm, and its ID, soonest first."""

    adverts: list[tuple[Instant, int]] = field(default_factory=list)
    """When to answer each advertisement of a real member, and its ID, soonest first."""

    @property
    def wake_at(self) -> Instant | None:
        if not (self.due or self.adverts):
            return None
        return min(queue[0][0] for queue in (self.due, self.adverts) if queue)

    def observe(self, state: State, event: TradeChanged | Advertised) -> bool:
        """Schedule an answer if the event needs one, and return whether it did."""
        if isinstance(event, Advertised):
            return self._on_advert(state, event.advert)
        return self._on_trade(state, event.trade)

    def _on_advert(self, state: State, advert: Advert) -> bool:
        if not advert.live or advert.owner.firm in state.simulated:
            return False
        rng = SeededRandom(state.seed, str(advert.id), state.now)
        answer_at = state.now + rng.between(15 * SECOND, 45 * SECOND)
        others = [(at, advert_id) for at, advert_id in self.adverts if advert_id != advert.id]
        self.adverts = sorted([*others, (answer_at, advert.id)])
        return True

    def _on_trade(self, state: State, trade: Trade) -> bool:
        if not any(trade.awaits(firm) for firm in state.simulated):
            return False
        rng = SeededRandom(state.seed, trade.symbol, state.now)
        answer_at = state.now + rng.between(3 * SECOND, 12 * SECOND)
        self.due = sorted([*self.due, (answer_at, trade.id)])
        return True

    def answer(self, state: State, send: Send, dealer: Member) -> None:
        """Send the answer that is due first. `dealer` is the firm that answers advertisements."""
        if self.adverts and self.adverts[0][0] == self.wake_at:
            _, advert_id = self.adverts.pop(0)
            _respond_to_advert(state, send, dealer, advert_id)
        else:
            now, trade_id = self.due.pop(0)
            self._answer_trade(state, send, now, trade_id)

    def _answer_trade(self, state: State, send: Send, now: Instant, trade_id: int) -> None:
        """Accept or decline a trade. While reporting is halted, try again each minute."""
        trade = state.today.trades.get(trade_id)
        if trade is None or trade.asking_side is None:
            return
        firm = trade.party(trade.asking_side.opposite).owner.firm
        member = next(member for member in state.members.values() if member.firm == firm)
        if not member.simulated:
            return
        if state.listings[trade.symbol].reporting.halts:
            self.due = sorted([*self.due, (now + MINUTE, trade_id)])
            return
        send(
            AnswerTrade(
                owner=member.owner(),
                symbol=trade.symbol,
                trade_id=trade_id,
                accept=_agrees(state, trade, now),
                own=Leg(member.account),
            )
        )


def _respond_to_advert(state: State, send: Send, dealer: Member, advert_id: int) -> None:
    """Report a trade with the advertiser, if its price is no worse than the last price."""
    advert = state.today.adverts.get(advert_id)
    types = state.profile.reporting.types
    kind = next((kind for kind, rules in types.items() if rules.model != "single"), None)
    if not (advert and advert.live and kind):
        return
    if (advert.price - state.listings[advert.symbol].statistics.mark) * advert.side.sign >= 0:
        send(
            ReportTrade(
                owner=dealer.owner(),
                symbol=advert.symbol,
                type=kind,
                side=advert.side.opposite,
                size=advert.size,
                price=advert.price,
                own=Leg(dealer.account),
                counterparty=advert.owner.firm,
            )
        )


def _agrees(state: State, trade: Trade, now: Instant) -> bool:
    """Whether to accept a request to cancel a live trade, or else to confirm a reported one."""
    if trade.live:
        return not trade.on_book or now - trade.at <= MAX_AGE_TO_CANCEL
    mark = state.listings[trade.symbol].statistics.mark
    askers_gain = (mark - trade.price) * (trade.asking_side.sign if trade.asking_side else 0)
    return askers_gain * 100 <= mark * MAX_LOSS_PERCENT
