"""The instructor's controls, and the first step of a branch."""

from msgspec.structs import replace

from engine.model.commands import Announce, Branch, Direct, SetStage
from engine.model.events import Branched, Cued, Event, SessionChanged, StageSet
from engine.model.listing import Listing
from engine.model.operations.news import News, Urgency
from engine.model.operations.stage import Cue, CueKind, PausePoint, Stage
from engine.model.orders import Side
from engine.model.refusals import Code, RefusedError
from engine.model.sessions import CALLS, Cause, Extension, Scope, Session
from engine.rules.operations.notices import announce
from engine.rules.operations.scopes import in_scope
from engine.state.state import State

MAX_PERCENT = 50
_TRADING = CALLS | {Session.CONTINUOUS}


def direct(state: State, command: Direct) -> None:
    cue = command.cue
    [listing] = in_scope(state, Scope.SYMBOL, cue.symbol)
    if fault := _against(state, listing, cue):
        raise RefusedError(Code.BAD_CUE, fault)
    if cue.kind is CueKind.NEWS:
        announce(state, Announce(news=_story(listing, cue)))
    state.record(Cued(state.now, cue))


def set_stage(state: State, command: SetStage) -> None:
    asked = {name: getattr(command, name) for name in Stage.__struct_fields__}
    stage = replace(state.stage, **{k: value for k, value in asked.items() if value is not None})
    state.record(StageSet(state.now, stage))


def pause_if_due(state: State, happened: list[Event]) -> None:
    for event in happened:
        if state.stage.pause_at is _point_of(event):
            assert isinstance(event, SessionChanged)
            state.record(
                StageSet(state.now, replace(state.stage, pause_at=PausePoint.NEVER), event.symbol)
            )
            return


def branch(state: State, command: Branch) -> None:
    state.record(
        Branched(state.now, command.last_order, command.last_execution, command.last_trade)
    )


def extension_left(state: State, listing: Listing) -> Extension | None:
    rules, phase = state.profile.auctions, listing.phase
    if phase.session not in CALLS:
        return None
    if phase.extensions.count(Extension.MARKET_ORDER) < rules.market_order_extensions:
        return Extension.MARKET_ORDER
    allowed = rules.price_monitoring_extensions.get(phase.session, 0) * bool(listing.bands())
    left = phase.extensions.count(Extension.PRICE_MONITORING) < allowed
    return Extension.PRICE_MONITORING if left else None


def _point_of(event: Event) -> PausePoint | None:
    if not isinstance(event, SessionChanged):
        return None
    return {Cause.BREAKER: PausePoint.BREAKER, Cause.UNCROSSING: PausePoint.UNCROSSING}.get(
        event.cause
    )


def _against(state: State, listing: Listing, cue: Cue) -> str | None:
    kind, symbol = cue.kind, listing.symbol
    if not state.simulated or cue.firm not in ("", *state.simulated):
        return "Only a simulated firm can be made to do that."
    if not 0 < cue.percent <= MAX_PERCENT:
        return f"The move must be from 1% to {MAX_PERCENT}%."
    if kind in (CueKind.NEWS, CueKind.STOP_RUNAWAY):
        return None
    if listing.suspensions or listing.session not in _TRADING:
        return f"{symbol} must be in continuous trading or an auction call."
    if kind is CueKind.BREAKER and not listing.bands(Session.CONTINUOUS):
        return f"{symbol} has no circuit breakers."
    if kind is CueKind.BREAKER and listing.session is not Session.CONTINUOUS:
        return f"Breakers trip in continuous trading, and {symbol} is in a call."
    over = state.now >= listing.phase.ends_at
    if kind is CueKind.EXTENSION and (over or not extension_left(state, listing)):
        return f"{symbol} is not in a call that can still be extended."
    return None


def _story(listing: Listing, cue: Cue) -> News:
    name, good = listing.instrument.name[:60], cue.side is Side.BUY
    headline = cue.headline.strip() or f"{name} {'beats forecasts' if good else 'warns on profit'}"
    text = f"Traders expect {name} to {'rise' if good else 'fall'} sharply on the news."
    return News(headline, text, Urgency.FLASH, (listing.symbol,))
