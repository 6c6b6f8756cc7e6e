"""The rules for the instructor's scenarios and settings, and for the branch after a rewind."""

from msgspec.structs import replace

from engine.model.actions import Branch, SetInstructorSettings, ShockMarket, StartScenario
from engine.model.events import (
    Branched,
    Event,
    InstructorSettingsChanged,
    MarketShocked,
    ScenarioStarted,
    SessionChanged,
)
from engine.model.listing import Listing
from engine.model.operations.instructor import (
    AbusePattern,
    InstructorSettings,
    PausePoint,
    Scenario,
    ScenarioKind,
)
from engine.model.refusals import Code, RefusedError
from engine.model.sessions import CALLS, TRADING, Cause, Extension, Scope, Session
from engine.model.times import Instant
from engine.model.wording import listed
from engine.rules.operations.registry import rule_for
from engine.rules.operations.scopes import in_scope
from engine.rules.operations.stories import tell_company_story, tell_market_story
from engine.state.state import State

MAX_PERCENT = 50
_BAD_PERCENT = f"The move must be from 1% to {MAX_PERCENT}%."
_MAX_SECTORS_NAMED = 20
_PAUSE_POINTS = {Cause.BREAKER: PausePoint.BREAKER, Cause.UNCROSSING: PausePoint.UNCROSSING}


@rule_for(StartScenario)
def start_scenario(state: State, command: StartScenario) -> None:
    """Records that a scenario has started. The crowd sees the event, and sends the orders."""
    scenario = command.scenario
    [listing] = in_scope(state, Scope.SYMBOL, scenario.symbol)
    if fault := _scenario_problem(state, listing, scenario):
        raise RefusedError(Code.BAD_SCENARIO, fault)
    if scenario.kind is ScenarioKind.NEWS:
        tell_company_story(state, listing, scenario)
    state.record(ScenarioStarted(state.now, scenario))


@rule_for(ShockMarket)
def shock_market(state: State, command: ShockMarket) -> None:
    """Announces a story and records the shock. The crowd sees the event, and moves the prices."""
    if not state.simulated:
        raise RefusedError(Code.BAD_SCENARIO, "This market has no simulated firms to move it.")
    if not 0 < command.percent <= MAX_PERCENT:
        raise RefusedError(Code.BAD_SCENARIO, _BAD_PERCENT)
    sector = _sector_named(state, command.sector) if command.sector.strip() else ""
    shocked = state.indices[sector].members if sector else state.listings
    if not any(_can_still_trade(state, state.listings[symbol]) for symbol in shocked):
        raise RefusedError(
            Code.BAD_SCENARIO, "Trading is over for today, so a shock would move nothing."
        )
    tell_market_story(state, sector, command.side)
    state.record(MarketShocked(state.now, sector, command.side, command.percent))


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
        if isinstance(event, SessionChanged) and _pause_point(event) is settings.pause_at:
            cleared = replace(settings, pause_at=PausePoint.NEVER)
            state.record(InstructorSettingsChanged(state.now, cleared, paused_by=event.symbol))
            return


def _pause_point(event: SessionChanged) -> PausePoint | None:
    if event.cause is Cause.HALT and event.phase.halts[-1].fall:
        return PausePoint.BREAKER
    return _PAUSE_POINTS.get(event.cause)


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


def close_due_at(listing: Listing) -> Instant | None:
    """Returns the end of the session that will set today's close, or None once it is set."""
    if listing.statistics.close is not None:
        return None
    if listing.session is Session.CLOSING_AUCTION:
        return listing.phase.ends_at
    setting = Session.CONTINUOUS, Session.CLOSING_AUCTION
    return max((slot.end for slot in listing.slots if slot.session in setting), default=None)


def _abuse_problem(state: State, listing: Listing, scenario: Scenario) -> str | None:
    """Says why an abuse cannot be staged. The audit trail keeps the words, so they name no firm."""
    if scenario.pattern is None:
        return "Choose the pattern of abuse to stage."
    named = [one for one in state.members.values() if one.firm == scenario.firm]
    if named and state.suspension_of(named[0].owner()):
        return "That firm is suspended, so it can send no orders."
    if scenario.pattern is AbusePattern.MARKING_THE_CLOSE:
        return None if close_due_at(listing) else f"{listing.symbol} has no close to come today."
    continuous = (slot for slot in listing.slots if slot.session is Session.CONTINUOUS)
    if not any(slot.end > state.now for slot in continuous):
        return f"{listing.symbol} has no continuous trading to come today."
    return None


def _scenario_problem(state: State, listing: Listing, scenario: Scenario) -> str | None:
    """Says why the scenario cannot start now, or returns None if it can."""
    kind = scenario.kind
    symbol = listing.symbol
    if not state.simulated or scenario.firm not in ("", *state.simulated):
        return "Only a simulated firm can be made to do that."
    if not 0 < scenario.percent <= MAX_PERCENT:
        return _BAD_PERCENT
    if kind in (ScenarioKind.NEWS, ScenarioKind.STOP_RUNAWAY):
        return None
    if kind is ScenarioKind.ABUSE:
        problem = _abuse_problem(state, listing, scenario)
        if problem or scenario.pattern is AbusePattern.MARKING_THE_CLOSE:
            return problem
    if listing.suspensions or listing.session not in TRADING:
        return f"{symbol} must be in continuous trading or an auction call."
    if kind is ScenarioKind.BREAKER and not listing.bands(Session.CONTINUOUS):
        return f"{symbol} has no circuit breakers."
    if kind is ScenarioKind.BREAKER and listing.session is not Session.CONTINUOUS:
        return f"Breakers trip in continuous trading, and {symbol} is in a call."
    past_its_end = state.now >= listing.phase.ends_at
    if kind is ScenarioKind.EXTENSION and (past_its_end or not next_extension(state, listing)):
        return f"{symbol} is not in a call that can still be extended."
    return None


def _can_still_trade(state: State, listing: Listing) -> bool:
    to_come = (slot.session for slot in listing.slots_to_come(state.now))
    return not TRADING.isdisjoint((listing.session, *to_come))


def _sector_named(state: State, word: str) -> str:
    """Returns the name of a sector's index. Refuses an unknown sector, and names the known ones."""
    if index := state.indices.sector(word):
        return index.name
    names = [index.name for index in state.indices.sectors]
    if len(names) > _MAX_SECTORS_NAMED:
        names[_MAX_SECTORS_NAMED:] = [f"{len(names) - _MAX_SECTORS_NAMED:,} more"]
    known = f"This market has {listed(names)}." if names else "This market's shares have none."
    raise RefusedError(Code.UNKNOWN_SCOPE, f"There is no sector {word[:40]!r}. {known}")
