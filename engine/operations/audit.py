"""Each action in words: for the audit trail, and for the desk that took it."""

from engine import commands as c
from engine.events import Audited, Event, refusal_in
from engine.ids import order_id, trade_id
from engine.operations.effect import effect_of
from engine.operations.halt_reasons import HALT_REASONS
from engine.operations.logins import QRI_FAULTS, LoginStep
from engine.operations.stage import CUES, PausePoint
from engine.prices import Price, readable
from engine.refusals import Code, RefusedError
from engine.sessions.session import Session
from engine.state import State
from engine.times import clock_text, moment_text
from engine.wording import count, listed

MOST_AUTHOR, MOST_NOTE = 60, 500
_MOST_TARGET, _MOST_IDS, _MOST_TOUCHED = 300, 10, 2_000

_HOLDS = {Session.HALT: "Halt", Session.HALT_AND_CLOSE: "Halt and close", Session.PAUSE: "Pause"}
_PAUSES = {point: f"a pause at the next {point}" for point in PausePoint} | {
    PausePoint.NEVER: "no pause"
}
_LOGIN_STEPS = {
    LoginStep.ISSUE: "Issue login",
    LoginStep.LOCK: "Lock login",
    LoginStep.UNLOCK: "Unlock login",
    LoginStep.RESET_PASSWORD: "Reset password",
    LoginStep.RESET_SEQUENCE: "Reset sequence numbers",
    LoginStep.RESET_REQUESTS: "Reset request counts",
    LoginStep.LOG_OUT: "Log out",
    LoginStep.EXPIRE_PASSWORD: "Expire password",
    LoginStep.DROP_LINE: "Drop line",
    LoginStep.SKIP_NUMBER: "Skip sequence number",
    LoginStep.SWITCH_ON: "Switch on",
    LoginStep.SWITCH_OFF: "Switch off",
    **QRI_FAULTS,
}


def check_signature(action: c.Action) -> None:
    if len(action.author) > MOST_AUTHOR or len(action.note) > MOST_NOTE:
        raise RefusedError(
            Code.BAD_SIGNATURE,
            f"An author has {MOST_AUTHOR} characters at most, and a reason {MOST_NOTE}.",
        )


def as_it_stands(state: State, action: c.Action) -> str:
    """What an action is about to change, if its own words do not say."""
    match action:
        case c.CorrectTrade(trade_id=number) | c.CancelTrades(ids=(number,)):
            trade = state.register.trades.get(number)
            return f"{trade.symbol} {_terms(trade.size, trade.price)}" if trade else ""
        case c.OnBehalf(request=c.AmendOrder(order_id=int(number))) | c.RemoveOrders(ids=(number,)):
            order = state.orders.get(number)
            return f"{order.symbol} {_terms(order.size, order.price)}" if order else ""
        case c.SetTradingLimit():
            limit = state.credit.limits.get(action.firm)
            return "none" if limit is None else readable(limit)
        case c.AmendStatistic() if listing := state.listings.get(action.symbol):
            price = getattr(listing.statistics, action.statistic)
            return readable(price) if price else ""
    return ""


def audited(action: c.Action, before: str, happened: list[Event]) -> Audited:
    verb, target = describe(action)
    coded = HALT_REASONS.get(getattr(action, "reason", 0))
    reason = ": ".join(filter(None, (coded, action.note[:MOST_NOTE].strip())))
    refusal = refusal_in(happened)
    effect = effect_of(happened)
    outcome = refusal.text if refusal else effect.summary(done=True)
    target = target[:_MOST_TARGET] + f" (was {before})" * bool(before)
    ids = [*map(trade_id, effect.trades), *map(order_id, effect.orders)]
    touched = f"{' '.join(effect.instruments)} {_some(ids, 'ID', _MOST_TOUCHED)}".strip()
    author = action.author[:MOST_AUTHOR]
    return Audited(action.at, author, verb, target, reason, not refusal, outcome, touched)


def describe(action: c.Action) -> tuple[str, str]:
    """What is done, and to what."""
    match action:
        case c.Scoped():
            return _scoped(action)
        case c.RemoveOrders():
            return "Cancel orders", _some([order_id(n) for n in action.ids], "order")
        case c.RemoveAll():
            parts = action.who and action.who.title, action.name
            return "Mass cancel", " in ".join(part for part in parts if part)
        case c.OnBehalf():
            return _on_behalf(action.request)
        case c.CancelTrades():
            return "Cancel trades", _some([trade_id(n) for n in action.ids], "trade")
        case c.CorrectTrade():
            return (
                "Correct trade",
                f"{trade_id(action.trade_id)} to {_new_terms(action.size, action.price)}",
            )
        case c.AmendStatistic():
            return f"Amend {action.statistic}", f"{action.symbol} to {readable(action.price)}"
        case c.SuspendMember():
            return "Suspend", action.who.title
        case c.ReinstateMember():
            return "Reinstate", action.who.title
        case c.Admit():
            return "Add participant", action.member.who.title
        case c.SetTradingLimit(limit=limit, opening=opening):
            opens = "" if opening is None else f", opening at {readable(opening)}"
            amount = "none" if limit is None else readable(limit)
            return "Set trading limit", f"{action.firm} to {amount}{opens}"
        case c.SetCaps(caps=caps):
            order, position = (
                "none" if cap is None else readable(cap)
                for cap in (caps.order_value, caps.position)
            )
            return (
                "Set caps",
                f"{action.firm} to {order} for an order and {position} for a position",
            )
        case c.ManageLogin():
            switch = f"{action.switch.replace('_', ' ')} for " if action.switch else ""
            return _LOGIN_STEPS[action.step], switch + action.comp_id
        case c.SetFeedFaults():
            feeds = " and ".join(action.feeds).upper().replace("AND", "and")
            return "Set feed", f"{action.market or 'all'} {feeds} to: {action.faults.summary}"
        case c.Announce():
            news = action.news
            return "Announce", f"to {news.login or news.firm or 'the market'}: {news.headline}"
        case c.SetMarker(marker=marker):
            return (
                "Set marker",
                f"{marker.code} on {action.symbol}, {marker.first} to {marker.last}",
            )
        case c.Direct(cue=cue):
            return CUES[cue.kind], f"in {cue.symbol}"
        case c.SetStage():
            return "Set the stage", _staging(action)
        case c.Branch():
            return "Rewind", f"to {moment_text(action.at)}"
        case c.ClearMarker():
            return "Clear marker", f"{action.code} on {action.symbol}"


def _staging(action: c.SetStage) -> str:
    depth = action.revealed is not None and f"depth {'revealed' if action.revealed else 'hidden'}"
    parts = (
        depth,
        action.temper and f"a {action.temper} crowd",
        action.pause_at and _PAUSES[action.pause_at],
    )
    return "with " + (listed([part for part in parts if part]) or "no change")


def _scoped(action: c.Scoped) -> tuple[str, str]:
    name = action.name
    match action:
        case c.HaltTrading():
            return _HOLDS[action.session], name
        case c.ResumeTrading() | c.Reinstate():
            verb = "Resume" if isinstance(action, c.ResumeTrading) else "Reinstate"
            return verb, name + ", with no re-opening call" * action.skip_call
        case c.MoveSessionEnd(seconds=seconds):
            length = (
                count(abs(seconds), "second")
                if seconds % 60
                else count(abs(seconds) // 60, "minute")
            )
            what = "continuous trading" if action.close else "session"
            return f"{'Extend' if seconds > 0 else 'Shorten'} {what}", f"{name} by {length}"
        case c.CancelRange(low=low, high=high):
            parts = [f"{name} from {clock_text(action.since)} to {clock_text(action.until)}"]
            parts += [f"at {readable(low)} or above"] if low is not None else []
            parts += [f"at {readable(high)} or below"] if high is not None else []
            return "Cancel trades", ", ".join(parts)
        case c.HaltReporting():
            return "Halt reporting", name
        case c.ResumeReporting():
            return "Resume reporting", name
    return "Suspend", name


def _on_behalf(request: c.OnBehalfRequest) -> tuple[str, str]:
    whose = f"for {request.owner.firm}"
    match request:
        case c.NewOrder():
            terms = f"{request.side} {request.symbol} {_terms(request.size, request.price)}"
            return (
                "Enter order",
                f"{terms}, {request.type.replace('_', ' ')} {request.tif}, {whose}",
            )
        case c.AmendOrder():
            terms = _new_terms(request.size, request.price)
            return "Amend order", f"{order_id(request.order_id or 0)} to {terms}, {whose}"
        case c.CrossOrder() | c.ReportTrade():
            verb = "Enter cross" if isinstance(request, c.CrossOrder) else f"Report {request.type}"
            return verb, f"{request.symbol} {_terms(request.size, request.price)}, {whose}"
        case c.AnswerTrade():
            return (
                "Accept" if request.accept else "Decline",
                f"{trade_id(request.trade_id)} {whose}",
            )
        case c.Advertise():
            terms = f"{request.side} {request.symbol} {_terms(request.size, request.price)}"
            return "Advertise", f"{terms}, {whose}"
        case c.WithdrawAdvert():
            return "Withdraw advertisement", f"{request.advert_id} {whose}"
        case c.RevokeTrade():
            return "Ask to cancel", f"{trade_id(request.trade_id)} {whose}"


def _terms(size: int | None, price: Price | None) -> str:
    parts = size is not None and f"{size:,}", price is not None and f"at {readable(price)}"
    return " ".join(part for part in parts if part)


def _new_terms(size: int | None, price: Price | None) -> str:
    parts = size is not None and f"size {size:,}", price is not None and f"price {readable(price)}"
    return " and ".join(part for part in parts if part) or "new terms"


def _some(ids: list[str], noun: str, most: int = _MOST_IDS) -> str:
    more = f" and {len(ids) - most:,} more {noun}s" if len(ids) > most else ""
    return " ".join(ids[:most]) + more
