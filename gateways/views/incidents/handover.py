"""The handover: what is still in force, read from the market as it is now.

The state says what is in force, and the audit trail says who did it, when and why. An entry is
found by the words that its action gives the trail, so those words are not repeated here.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from engine.model import actions
from engine.model.actions import BaseAction
from engine.model.descriptions.halts import reason_text
from engine.model.events import Audited
from engine.model.operations.alert_reviews import AlertStatus
from engine.model.operations.feed_faults import FeedFaults
from engine.model.operations.logins import LoginStep, Switch
from engine.model.operations.markers import MARKERS
from engine.model.prices import CENT
from engine.model.reference.money import money_text
from engine.model.sessions import Halt, Scope, Session
from engine.model.times import Instant, clock_text, instant
from engine.model.trades.caps import Caps
from engine.model.wording import count
from engine.state.state import State
from gateways.api.alerts import Alert
from gateways.api.desk import Endpoint
from gateways.api.incidents import (
    IN_FORCE_NOUNS,
    MAX_IN_FORCE,
    Handover,
    HandoverNote,
    InForce,
    InForceKind,
    is_notable,
)
from gateways.api.logins import LoginView
from gateways.views.incidents.gather import IncidentSource, gravity
from gateways.views.incidents.timeline import alert_text

_MAX_NOTES = 5
_STOPPED = {
    Session.HALT: "halted",
    Session.PAUSE: "paused",
    Session.HALT_AND_CLOSE: "halted and closed for the day",
}
_FAULT_SWITCHES = Switch.REFUSE_LOGONS, Switch.FAIL_SUBSCRIPTIONS, Switch.SILENT
"""The switches that no login starts with."""


class _Trail:
    """The actions that were carried out, without those that a rewind has undone."""

    def __init__(self, entries: list[Audited]) -> None:
        rewind, _ = actions.Branch(last_order=0, last_execution=0, last_trade=0).describe()
        self._by_verb: defaultdict[str, list[Audited]] = defaultdict(list)
        undone_from: Instant | None = None
        for entry in reversed(entries):
            if entry.done and (undone_from is None or entry.at <= undone_from):
                self._by_verb[entry.action].append(entry)
                if entry.action == rewind:
                    undone_from = entry.at

    def like(self, action: BaseAction) -> list[Audited]:
        """Returns the entries that have an action's verb, newest first."""
        return self._by_verb[action.describe()[0]]

    def of(self, action: BaseAction, target: str = "") -> Audited | None:
        """Returns the latest entry for an action, or for one whose target starts with `target`."""
        exact = action.describe()[1]
        for entry in self.like(action):
            if entry.target.startswith(target) if target else entry.target == exact:
                return entry
        return None


def handover_of(
    source: IncidentSource,
    now: Instant,
    audit: list[Audited],
    logins: list[LoginView],
    endpoints: list[Endpoint],
) -> Handover:
    """`audit` has the end of the audit trail, oldest first."""
    state, trail = source.state, _Trail(audit)
    alerts = [one for one in source.history.alerts.values() if one.status is not AlertStatus.CLOSED]
    notable = list(filter(is_notable, alerts))
    by_kind: dict[InForceKind, list[InForce]] = {kind: [] for kind in InForceKind}
    for item in (
        *_stoppages(state, trail),
        *_members(state, trail),
        *_moved_sessions(state, trail, now),
        *_logins(logins, trail),
        *_feed_faults(endpoints, trail),
        *_limits(state, trail),
        *_markers(state, trail),
        *map(_alert_item, sorted(notable, key=gravity)),
    ):
        by_kind[item.kind].append(item)
    left_out = [
        f"Of {count(len(items), IN_FORCE_NOUNS[kind])}, the first {MAX_IN_FORCE} are listed."
        for kind, items in by_kind.items()
        if len(items) > MAX_IN_FORCE
    ]
    if routine := len(alerts) - len(notable):
        left_out.append(f"This page leaves out {count(routine, 'routine alert')}, with no notes.")
    left = trail.of(actions.LeaveHandoverNote())
    return Handover(
        now,
        [item for items in by_kind.values() for item in items[:MAX_IN_FORCE]],
        HandoverNote(left.at, left.author, left.reason) if left and left.reason else None,
        left_out,
    )


def _item(kind: InForceKind, text: str, entry: Audited | None, reason: str = "") -> InForce:
    if entry is None:
        return InForce(kind, text, reason=reason)
    return InForce(kind, text, entry.at, entry.author, entry.reason or reason)


def _title(halt: Halt) -> str:
    return halt.name if halt.scope is Scope.SYMBOL else f"The {halt.scope} {halt.name}"


def _distinct(of_each: Iterable[tuple[Halt, ...]]) -> list[Halt]:
    return list(dict.fromkeys(halt for halts in of_each for halt in halts))


def _start_of(halt: Halt, state: State, trail: _Trail) -> Audited | None:
    """Returns the entry that began a halt. Halting again only calls off a resumption."""
    halted = actions.HaltTrading(scope=halt.scope, name=halt.name, session=halt.session)
    began = max(x.phase.started_at for x in state.listings.values() if halt in x.phase.halts)
    resumed = trail.of(actions.ResumeTrading(scope=halt.scope, name=halt.name))
    entries = (
        entry
        for entry in reversed(trail.like(halted))
        if entry.target == halt.name and entry.at >= began
        if resumed is None or entry.at > resumed.at
    )
    return next(entries, None) or trail.of(halted)


def _stoppages(state: State, trail: _Trail) -> Iterator[InForce]:
    listings = state.listings.values()
    suspensions = _distinct(listing.suspensions for listing in listings)
    for halt in _distinct(listing.phase.halts for listing in listings):
        text = f"{_title(halt)} is {_STOPPED[halt.session]}"
        if halt.fall:
            yield InForce(InForceKind.HALT, text, halt.fall.at, reason=reason_text(halt))
        else:
            yield _item(InForceKind.HALT, text, _start_of(halt, state, trail), reason_text(halt))
        if halt.resumes_at is not None:
            resumed = actions.ResumeTrading(scope=halt.scope, name=halt.name, when=halt.resumes_at)
            text = f"{_title(halt)} resumes at {clock_text(halt.resumes_at)}"
            yield _item(InForceKind.RESUMPTION, text, trail.of(resumed))
    for halt in suspensions:
        entry = trail.of(actions.Suspend(scope=halt.scope, name=halt.name))
        text = f"{_title(halt)} is suspended"
        yield _item(InForceKind.SUSPENSION, text, entry, reason_text(halt))
    for halt in _distinct(listing.reporting.halts for listing in listings):
        entry = trail.of(actions.HaltReporting(scope=halt.scope, name=halt.name))
        text = f"{_title(halt)} takes no trade reports"
        yield _item(InForceKind.REPORTING_HALT, text, entry, reason_text(halt))


def _members(state: State, trail: _Trail) -> Iterator[InForce]:
    for who in sorted(state.suspended, key=lambda who: who.title):
        entry = trail.of(actions.SuspendMember(who=who))
        yield _item(InForceKind.MEMBER_SUSPENSION, f"The {who.title} is suspended", entry)


def _moved_sessions(state: State, trail: _Trail, now: Instant) -> Iterator[InForce]:
    """Yields today's moves of a session's end, while that session has not ended."""
    for close in False, True:
        for seconds in 1, -1:
            move = actions.MoveSessionEnd(scope=Scope.MARKET, name="", seconds=seconds, close=close)
            for entry in reversed(trail.like(move)):
                moved = [state.listings[x] for x in entry.touched.split() if x in state.listings]
                if close:
                    slots = (slot for listing in moved for slot in listing.slots)
                    ends = [slot.end for slot in slots if slot.session is Session.CONTINUOUS]
                else:
                    ends = [x.phase.ends_at for x in moved if x.phase.started_at <= entry.at]
                if entry.at >= instant(state.day) and (end := max(ends, default=0)) > now:
                    text = f"{entry.action}: {entry.target}. It now ends at {clock_text(end)}"
                    yield _item(InForceKind.MOVED_SESSION, text, entry)


def _logins(logins: list[LoginView], trail: _Trail) -> Iterator[InForce]:
    """Yields the locked logins, and the switches that Market Operations has left changed."""
    for login in logins:
        comp_id = login.comp_id
        if login.locked:
            entry = trail.of(actions.ManageLogin(comp_id=comp_id, step=LoginStep.LOCK))
            yield _item(InForceKind.LOGIN, f"The login {comp_id} is locked", entry)
        for switch in Switch:
            on = switch in login.switches
            done, undone = (
                actions.ManageLogin(comp_id=comp_id, step=step, switch=switch)
                for step in (LoginStep.SWITCH_ON, LoginStep.SWITCH_OFF)[:: 1 if on else -1]
            )
            target = done.describe()[1]
            times, reversals = (
                sum(entry.target == target for entry in trail.like(one)) for one in (done, undone)
            )
            if on if switch in _FAULT_SWITCHES else times > reversals:
                text = f"The switch {target} is {'on' if on else 'off'}"
                yield _item(InForceKind.LOGIN, text, trail.of(done))


def _feed_faults(endpoints: list[Endpoint], trail: _Trail) -> Iterator[InForce]:
    for market, name, faults in (endpoint.feed for endpoint in endpoints if endpoint.feed):
        if faults != FeedFaults():
            entries = trail.like(actions.SetFeedFaults(faults=faults, feeds=(name,)))
            heads = ((entry, entry.target.partition(":")[0].split()) for entry in entries)
            own = (
                one for one, head in heads if head[0] in (market, "all") and name.upper() in head
            )
            text = f"The {market} feed {name.upper()}: {faults.summary}"
            yield _item(InForceKind.FEED_FAULT, text, next(own, None))


def _limits(state: State, trail: _Trail) -> Iterator[InForce]:
    """Yields the trading limits that are not the profile's, and the instructor's caps."""

    def amount(limit: int | None) -> str:
        return "none" if limit is None else money_text(limit, state.profile)

    usual = state.profile.trading_limits
    for firm, limit in state.credit.limits.items():
        default = usual.crowd if firm in state.simulated else usual.members
        if limit != (default and default * CENT):
            entry = trail.of(actions.SetTradingLimit(firm=firm, limit=limit), f"{firm} to ")
            yield _item(InForceKind.LIMIT, f"{firm}'s trading limit is {amount(limit)}", entry)
    for firm, caps in state.caps.items():
        if caps != Caps():
            text = (
                f"{firm}'s cap is {amount(caps.order_value)} for an order, "
                f"and {amount(caps.position)} for a position"
            )
            yield _item(InForceKind.LIMIT, text, trail.of(actions.SetCaps(firm=firm, caps=caps)))


def _markers(state: State, trail: _Trail) -> Iterator[InForce]:
    for symbol, listing in state.listings.items():
        for marker in listing.markers:
            entry = trail.of(actions.SetMarker(symbol=symbol, marker=marker))
            days = f"from {marker.first} to {marker.last}"
            text = f"{symbol} is marked {marker.code} ({MARKERS[marker.code]}) {days}"
            yield _item(InForceKind.MARKER, text, entry)


def _alert_item(alert: Alert) -> InForce:
    written = [note for note in alert.notes if note.text]
    notes = [f"{note.author}: {note.text}" for note in written[-_MAX_NOTES:]]
    if len(written) > _MAX_NOTES:
        notes.insert(0, f"({count(len(written) - _MAX_NOTES, 'earlier note')} left out)")
    text = alert_text(alert)
    if alert.status is AlertStatus.ACKNOWLEDGED:
        text = f"{text.rstrip('.')}. It has been acknowledged"
    author = alert.notes[-1].author if alert.notes else ""
    return InForce(InForceKind.ALERT, text, alert.at, author, "\n".join(notes))
