"""Chooses who commits a staged abuse, and runs its steps by market time.

A pattern's steps are drawn again from the seed each time that one is due. So only the index of
the next step is saved, and a restart or a rewind goes on exactly as before.
"""

from collections.abc import Collection

from msgspec.structs import replace

from app.crowd.abuse.abuser import Abuser, Step, pick_trader
from app.crowd.abuse.layering import layering
from app.crowd.abuse.marking_the_close import marking_the_close
from app.crowd.abuse.ramping import ramping
from app.crowd.abuse.wash_trading import wash_trading
from app.crowd.context import SIDES
from app.crowd.order_sender import unsuspended_members
from app.crowd.seeded_random import SeededRandom
from engine.model.operations.instructor import AbusePattern, Scenario
from engine.model.sessions import HELD, Session
from engine.model.times import DAY, MINUTE, SECOND, Instant
from engine.rules.operations.instructor import close_due_at
from engine.state.state import State

_PATTERNS = {
    AbusePattern.LAYERING: layering,
    AbusePattern.MARKING_THE_CLOSE: marking_the_close,
    AbusePattern.WASH_TRADING: wash_trading,
    AbusePattern.RAMPING: ramping,
}
_RETRY = 5 * SECOND
"""How often a waiting abuser looks whether it can go on."""


def with_firm_and_side(state: State, scenario: Scenario, makers: Collection[str]) -> Scenario:
    """Return the scenario with the side that the seed gives, and the firm unless one is named."""
    rng = SeededRandom(state.seed, f"{scenario.pattern} firm {scenario.symbol}", state.now)
    firm = pick_trader(rng, unsuspended_members(state), makers).firm
    return replace(scenario, firm=scenario.firm or firm, side=rng.pick(SIDES))


def run_step(abuser: Abuser, pattern: AbusePattern, since: Instant, now: Instant) -> Instant | None:
    """Run the next step if it can run now. Returns when to wake again, or None at the end."""
    state, symbol = abuser.state, abuser.listing.symbol
    steps = _PATTERNS[pattern](abuser, SeededRandom(state.seed, f"{pattern} {symbol}", since))
    due = None
    is_current = now // DAY == since // DAY and not abuser.progress.superseded
    if is_current and not state.suspension_of(abuser.member.owner()):
        is_marking = pattern is AbusePattern.MARKING_THE_CLOSE
        due = (_before_the_close if is_marking else _in_continuous_trading)(abuser, steps, now)
    if due is None:
        abuser.withdraw()
    return due


def _in_continuous_trading(abuser: Abuser, steps: list[Step], now: Instant) -> Instant | None:
    """Run a step of a pattern that needs continuous trading, and that sits out a call or a halt."""
    listing, progress = abuser.listing, abuser.progress
    if listing.session is not Session.CONTINUOUS or listing.suspensions:
        abuser.withdraw()
        continuous = (slot for slot in listing.slots if slot.session is Session.CONTINUOUS)
        return now + _RETRY if any(slot.end > now for slot in continuous) else None
    _run_next(abuser, steps)
    return now + steps[progress.step].wait if progress.step < len(steps) else None


def _before_the_close(abuser: Abuser, steps: list[Step], now: Instant) -> Instant | None:
    """Run a step that is timed back from the close, which Operations may move meanwhile."""
    listing, progress = abuser.listing, abuser.progress
    close = close_due_at(listing)
    if close is None:
        return None
    if progress.step >= len(steps) or listing.session in HELD or listing.suspensions:
        return now + _RETRY
    if now < (due := close - steps[progress.step].wait):
        return min(due, now + MINUTE)
    _run_next(abuser, steps)
    return now + 1


def _run_next(abuser: Abuser, steps: list[Step]) -> None:
    if abuser.progress.step < len(steps):
        steps[abuser.progress.step].act()
    abuser.progress.step += 1
