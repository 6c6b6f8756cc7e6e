"""The rules for the instructor's scenarios and settings, and for the branch after a rewind."""

from msgspec.structs import replace

from engine.model.actions import Announce, Branch, SetInstructorSettings, StartScenario
from engine.model.events import (
    Branched,
    Event,
    InstructorSettingsChanged,
    ScenarioStarted,
    SessionChanged,
)
from engine.model.listing import Listing
from engine.model.operations.instructor import (
    InstructorSettings,
    PausePoint,
    Scenario,
    ScenarioKind,
)
from engine.model.operations.news import News, Urgency
from engine.model.orders import Side
from engine.model.refusals import Code, RefusedError
from engine.model.sessions import CALLS, Cause, Extension, Scope, Session
from engine.rules.operations.notices import announce
from engine.rules.operations.registry import rule_for
from engine.rules.operations.scopes import in_scope
from engine.state.state import State

MAX_PERCENT = 50
_TRADING = CALLS | {Session.CONTINUOUS}
_PAUSE_POINTS = {Cause.BREAKER: PausePoint.BREAKER, Cause.UNCROSSING: PausePoint.UNCROSSING}


@rule_for(StartScenario)
def start_scenario(state: State, command: StartScenario) -> None:
    """Records that a scenario has started. The crowd sees the event, and sends the orders."""
    scenario = command.scenario
    [listing] = in_scope(state, Scope.SYMBOL, scenario.symbol)
    if fault := _scenario_problem(state, listing, scenario):
        raise RefusedError(Code.BAD_SCENARIO, fault)
    if scenario.kind is ScenarioKind.NEWS:
        announce(state, Announce(news=_news_for(listing, scenario)))
    state.record(ScenarioStarted(state.now, scenario))


@rule_for(SetInstructorSettings)
def set_settings(state: State, command: SetInstructorSettings) -> None:
    asked = {name: getattr(command, name) for name in InstructorSettings.__struct_fields__}
    changes = {name: value for name, value in asked.items() if value is not None}
    settings = replace(state.instructor_settings, **changes)
    state.record(InstructorSettingsChanged(state.now, settings))


def pause_if_due(state: State, happened: list[Event]) -> None:
    """Clears the instructor's pause point if one of these events has reached it.

    The recorded event names the instrument, which is the signal to pause the clock.
    """
    settings = state.instructor_settings
    for event in happened:
        if (
            isinstance(event, SessionChanged)
            and _PAUSE_POINTS.get(event.cause) is settings.pause_at
        ):
            cleared = replace(settings, pause_at=PausePoint.NEVER)
            state.record(InstructorSettingsChanged(state.now, cleared, paused_by=event.symbol))
            return


@rule_for(Branch)
def branch(state: State, command: Branch) -> None:
    state.record(
        Branched(state.now, command.last_order, command.last_execution, command.last_trade)
    )


def next_extension(state: State, listing: Listing) -> Extension | None:
    """Returns the next kind of extension that the instrument's call may still have, if any."""
    rules = state.profile.auctions
    phase = listing.phase
    if phase.session not in CALLS:
        return None
    if phase.extensions.count(Extension.MARKET_ORDER) < rules.market_order_extensions:
        return Extension.MARKET_ORDER
    allowed = rules.price_monitoring_extensions.get(phase.session, 0)
    if listing.bands() and phase.extensions.count(Extension.PRICE_MONITORING) < allowed:
        return Extension.PRICE_MONITORING
    return None


def _scenario_problem(state: State, listing: Listing, scenario: Scenario) -> str | None:
    """Says why the scenario cannot start now, or returns None if it can."""
    kind = scenario.kind
    symbol = listing.symbol
    if not state.simulated or scenario.firm not in ("", *state.simulated):
        return "Only a simulated firm can be made to do that."
    if not 0 < scenario.percent <= MAX_PERCENT:
        return f"The move must be from 1% to {MAX_PERCENT}%."
    if kind in (ScenarioKind.NEWS, ScenarioKind.STOP_RUNAWAY):
        return None
    if listing.suspensions or listing.session not in _TRADING:
        return f"{symbol} must be in continuous trading or an auction call."
    if kind is ScenarioKind.BREAKER and not listing.bands(Session.CONTINUOUS):
        return f"{symbol} has no circuit breakers."
    if kind is ScenarioKind.BREAKER and listing.session is not Session.CONTINUOUS:
        return f"Breakers trip in continuous trading, and {symbol} is in a call."
    past_its_end = state.now >= listing.phase.ends_at
    if kind is ScenarioKind.EXTENSION and (past_its_end or not next_extension(state, listing)):
        return f"{symbol} is not in a call that can still be extended."
    return None


def _news_for(listing: Listing, scenario: Scenario) -> News:
    name = listing.instrument.name[:60]
    good = scenario.side is Side.BUY
    headline = (
        scenario.headline.strip() or f"{name} {'beats forecasts' if good else 'warns on profit'}"
    )
    text = f"Traders expect {name} to {'rise' if good else 'fall'} sharply on the news."
    return News(headline, text, Urgency.FLASH, (listing.symbol,))
