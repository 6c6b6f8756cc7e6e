"""Builds the audit trail's entry for an action, whether the action was done or refused."""

from engine.model import actions, requests
from engine.model.actions import MAX_AUTHOR, MAX_NOTE
from engine.model.descriptions.effects import effect_of
from engine.model.descriptions.terms import ids_text, limit_text, terms_text
from engine.model.events import Audited, Event, refusal_in
from engine.model.ids import order_id, trade_id
from engine.model.operations.halt_reasons import HALT_REASONS
from engine.model.prices import readable
from engine.model.refusals import Code, RefusedError
from engine.state.state import State

_MAX_TARGET_LENGTH = 300
_MAX_TOUCHED_IDS = 2_000


def check_author_and_note(action: actions.Action) -> None:
    if len(action.author) > MAX_AUTHOR or len(action.note) > MAX_NOTE:
        raise RefusedError(
            Code.BAD_SIGNATURE,
            f"An author has {MAX_AUTHOR} characters at most, and a reason {MAX_NOTE}.",
        )


def value_before(state: State, action: actions.Action) -> str:
    """Describes the value that an action is about to replace, for the entry's "(was ...)".

    Call this before the action's rule runs. Most actions have no such value, and get empty text.
    """
    match action:
        case actions.CorrectTrade(trade_id=number) | actions.CancelTrades(ids=(number,)):
            trade = state.today.trades.get(number)
            return f"{trade.symbol} {terms_text(trade.size, trade.price)}" if trade else ""
        case (
            actions.OnBehalf(request=requests.AmendOrder(order_id=int(number)))
            | actions.RemoveOrders(ids=(number,))
        ):
            order = state.orders.get(number)
            return f"{order.symbol} {terms_text(order.size, order.price)}" if order else ""
        case actions.SetTradingLimit():
            return limit_text(state.credit.limits.get(action.firm))
        case actions.SetTolerances():
            for one in state.listings.values():
                if one.instrument.segment == action.segment:
                    return one.breaker_settings(state.profile.auctions).summary
        case actions.AmendStatistic() if listing := state.listings.get(action.symbol):
            price = getattr(listing.statistics, action.statistic)
            return readable(price) if price else ""
    return ""


def audit_entry(action: actions.Action, before: str, happened: list[Event]) -> Audited:
    """Returns the entry for an action, given its `value_before` and the events that it caused."""
    verb, target = action.describe()
    target = target[:_MAX_TARGET_LENGTH]
    if before:
        target += f" (was {before})"
    halt_reason = HALT_REASONS.get(action.reason) if isinstance(action, actions.Stoppage) else None
    reason = ": ".join(filter(None, (halt_reason, action.note[:MAX_NOTE].strip())))
    refusal = refusal_in(happened)
    effect = effect_of(happened)
    outcome = refusal.text if refusal else effect.summary(done=True)
    ids = [*map(trade_id, effect.trades), *map(order_id, effect.orders)]
    touched = f"{' '.join(effect.instruments)} {ids_text(ids, 'ID', _MAX_TOUCHED_IDS)}".strip()
    author = action.author[:MAX_AUTHOR]
    return Audited(action.at, author, verb, target, reason, not refusal, outcome, touched)
