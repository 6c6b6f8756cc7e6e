"""Each action in words: for the audit trail, and for the desk that took it."""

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

_MAX_TARGET, _MAX_TOUCHED = 300, 2_000


def check_author_and_note(action: actions.Action) -> None:
    if len(action.author) > MAX_AUTHOR or len(action.note) > MAX_NOTE:
        raise RefusedError(
            Code.BAD_SIGNATURE,
            f"An author has {MAX_AUTHOR} characters at most, and a reason {MAX_NOTE}.",
        )


def as_it_stands(state: State, action: actions.Action) -> str:
    """What an action is about to change, if its own words do not say."""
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
        case actions.AmendStatistic() if listing := state.listings.get(action.symbol):
            price = getattr(listing.statistics, action.statistic)
            return readable(price) if price else ""
    return ""


def audited(action: actions.Action, before: str, happened: list[Event]) -> Audited:
    verb, target = action.describe()
    coded = HALT_REASONS.get(action.reason) if isinstance(action, actions.Stoppage) else None
    reason = ": ".join(filter(None, (coded, action.note[:MAX_NOTE].strip())))
    refusal = refusal_in(happened)
    effect = effect_of(happened)
    outcome = refusal.text if refusal else effect.summary(done=True)
    target = target[:_MAX_TARGET] + f" (was {before})" * bool(before)
    ids = [*map(trade_id, effect.trades), *map(order_id, effect.orders)]
    touched = f"{' '.join(effect.instruments)} {ids_text(ids, 'ID', _MAX_TOUCHED)}".strip()
    author = action.author[:MAX_AUTHOR]
    return Audited(action.at, author, verb, target, reason, not refusal, outcome, touched)
