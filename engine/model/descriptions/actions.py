"""Each action of Market Operations in words, for the audit trail and for the desk that took it."""

from engine.model import actions, requests
from engine.model.ids import order_id, trade_id
from engine.model.operations.instructor import SCENARIO_TITLES, PausePoint
from engine.model.operations.logins import QRI_FAULTS, LoginStep
from engine.model.prices import Price, readable
from engine.model.sessions import Session
from engine.model.times import clock_text, moment_text
from engine.model.wording import count, listed

MAX_AUTHOR, MAX_NOTE = 60, 500
_MAX_IDS = 10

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


def describe(action: actions.Action) -> tuple[str, str]:
    """What is done, and to what."""
    match action:
        case actions.ScopedAction():
            return _scoped(action)
        case actions.RemoveOrders():
            return "Cancel orders", ids_text([order_id(n) for n in action.ids], "order")
        case actions.RemoveAll():
            parts = action.who and action.who.title, action.name
            return "Mass cancel", " in ".join(part for part in parts if part)
        case actions.OnBehalf():
            return _on_behalf(action.request)
        case actions.CancelTrades():
            return "Cancel trades", ids_text([trade_id(n) for n in action.ids], "trade")
        case actions.CorrectTrade():
            return (
                "Correct trade",
                f"{trade_id(action.trade_id)} to {_new_terms(action.size, action.price)}",
            )
        case actions.AmendStatistic():
            return f"Amend {action.statistic}", f"{action.symbol} to {readable(action.price)}"
        case actions.SuspendMember():
            return "Suspend", action.who.title
        case actions.ReinstateMember():
            return "Reinstate", action.who.title
        case actions.Admit():
            return "Add participant", action.member.who.title
        case actions.SetTradingLimit(limit=limit, opening=opening):
            opens = "" if opening is None else f", opening at {readable(opening)}"
            amount = "none" if limit is None else readable(limit)
            return "Set trading limit", f"{action.firm} to {amount}{opens}"
        case actions.SetCaps(caps=caps):
            order, position = (
                "none" if cap is None else readable(cap)
                for cap in (caps.order_value, caps.position)
            )
            return (
                "Set caps",
                f"{action.firm} to {order} for an order and {position} for a position",
            )
        case actions.ManageLogin():
            switch = f"{action.switch.replace('_', ' ')} for " if action.switch else ""
            return _LOGIN_STEPS[action.step], switch + action.comp_id
        case actions.SetFeedFaults():
            feeds = " and ".join(action.feeds).upper().replace("AND", "and")
            return "Set feed", f"{action.market or 'all'} {feeds} to: {action.faults.summary}"
        case actions.Announce():
            news = action.news
            return "Announce", f"to {news.login or news.firm or 'the market'}: {news.headline}"
        case actions.SetMarker(marker=marker):
            return (
                "Set marker",
                f"{marker.code} on {action.symbol}, {marker.first} to {marker.last}",
            )
        case actions.StartScenario(scenario=scenario):
            return SCENARIO_TITLES[scenario.kind], f"in {scenario.symbol}"
        case actions.SetInstructorSettings():
            return "Set the stage", _staging(action)
        case actions.Branch():
            return "Rewind", f"to {moment_text(action.at)}"
        case actions.ClearMarker():
            return "Clear marker", f"{action.code} on {action.symbol}"


def _staging(action: actions.SetInstructorSettings) -> str:
    depth = action.revealed is not None and f"depth {'revealed' if action.revealed else 'hidden'}"
    parts = (
        depth,
        action.volatility and f"a {action.volatility} crowd",
        action.pause_at and _PAUSES[action.pause_at],
    )
    return "with " + (listed([part for part in parts if part]) or "no change")


def _scoped(action: actions.ScopedAction) -> tuple[str, str]:
    name = action.name
    match action:
        case actions.HaltTrading():
            return _HOLDS[action.session], name
        case actions.ResumeTrading() | actions.Reinstate():
            verb = "Resume" if isinstance(action, actions.ResumeTrading) else "Reinstate"
            return verb, name + ", with no re-opening call" * action.skip_call
        case actions.MoveSessionEnd(seconds=seconds):
            length = (
                count(abs(seconds), "second")
                if seconds % 60
                else count(abs(seconds) // 60, "minute")
            )
            what = "continuous trading" if action.close else "session"
            return f"{'Extend' if seconds > 0 else 'Shorten'} {what}", f"{name} by {length}"
        case actions.CancelRange(low=low, high=high):
            parts = [f"{name} from {clock_text(action.since)} to {clock_text(action.until)}"]
            parts += [f"at {readable(low)} or above"] if low is not None else []
            parts += [f"at {readable(high)} or below"] if high is not None else []
            return "Cancel trades", ", ".join(parts)
        case actions.HaltReporting():
            return "Halt reporting", name
        case actions.ResumeReporting():
            return "Resume reporting", name
    return "Suspend", name


def _on_behalf(request: requests.OnBehalfRequest) -> tuple[str, str]:
    whose = f"for {request.owner.firm}"
    match request:
        case requests.NewOrder():
            terms = f"{request.side} {request.symbol} {terms_text(request.size, request.price)}"
            return (
                "Enter order",
                f"{terms}, {request.type.replace('_', ' ')} {request.tif}, {whose}",
            )
        case requests.AmendOrder():
            terms = _new_terms(request.size, request.price)
            return "Amend order", f"{order_id(request.order_id or 0)} to {terms}, {whose}"
        case requests.CrossOrder() | requests.ReportTrade():
            verb = (
                "Enter cross"
                if isinstance(request, requests.CrossOrder)
                else f"Report {request.type}"
            )
            return verb, f"{request.symbol} {terms_text(request.size, request.price)}, {whose}"
        case requests.AnswerTrade():
            return (
                "Accept" if request.accept else "Decline",
                f"{trade_id(request.trade_id)} {whose}",
            )
        case requests.Advertise():
            terms = f"{request.side} {request.symbol} {terms_text(request.size, request.price)}"
            return "Advertise", f"{terms}, {whose}"
        case requests.WithdrawAdvert():
            return "Withdraw advertisement", f"{request.advert_id} {whose}"
        case requests.RevokeTrade():
            return "Ask to cancel", f"{trade_id(request.trade_id)} {whose}"


def terms_text(size: int | None, price: Price | None) -> str:
    parts = size is not None and f"{size:,}", price is not None and f"at {readable(price)}"
    return " ".join(part for part in parts if part)


def _new_terms(size: int | None, price: Price | None) -> str:
    parts = size is not None and f"size {size:,}", price is not None and f"price {readable(price)}"
    return " and ".join(part for part in parts if part) or "new terms"


def ids_text(ids: list[str], noun: str, most: int = _MAX_IDS) -> str:
    more = f" and {len(ids) - most:,} more {noun}s" if len(ids) > most else ""
    return " ".join(ids[:most]) + more
