"""Carries out Market Operations' actions, whether they come from its desk or the control API.

Most actions go straight to the engine. The engine knows nothing of logins or alerts, so whatever
concerns one is checked here first. A failed check becomes the action's `fault`, so that the engine
refuses the action and the audit trail records the attempt.
"""

import asyncio
import re
from collections.abc import Callable
from typing import NamedTuple

from msgspec.structs import replace

from engine.model.actions import Action, Announce, Branch, ManageLogin, OnBehalf, ReviewAlerts
from engine.model.descriptions.effects import Effect, effect_of
from engine.model.events import refusal_in
from engine.model.firms import Member
from engine.model.operations.logins import QRI_FAULTS, LoginStep, Switch
from engine.model.refusals import Code, Refusal
from engine.model.requests import NewOrder
from engine.rules.operations.members import NAME_PATTERN
from gateways.api.alerts import subject_of
from gateways.api.desk import Endpoint
from gateways.api.logins import ORDER_ENTRY_GATEWAYS, Gateway, LoginChange, LoginView, Operation
from gateways.auth.directory import Directory
from gateways.auth.logins import (
    PASSWORD_PATTERN,
    TRADING_SWITCHES,
    VENUE_COMP_IDS,
    Credentials,
    Secret,
)
from gateways.auth.passwords import generate_password
from gateways.port import VenuePort

MAX_LOGINS = 1_000
_NEED_A_FIX_SESSION = LoginStep.RESET_SEQUENCE, LoginStep.SKIP_NUMBER
_NEED_A_CONNECTION = LoginStep.LOG_OUT, LoginStep.DROP_LINE, LoginStep.SKIP_NUMBER, *QRI_FAULTS


class ActionResult(NamedTuple):
    refusal: Refusal | None
    effect: Effect
    password: str = ""
    """The password that the action set, if any. It is shown only once, and stored as a hash."""


class Operator:
    def __init__(
        self,
        venue: VenuePort,
        directory: Directory,
        logins: Callable[[], list[LoginView]],
        endpoints: Callable[[], list[Endpoint]] = list,
    ) -> None:
        self.venue = venue
        self.logins = logins
        self.endpoints = endpoints
        self._directory = directory
        self._login_lock = asyncio.Lock()

    async def act(self, operation: Operation, *, dry_run: bool = False) -> ActionResult:
        """Carries out an operation, or with `dry_run` only reports what it would do.

        Raises UnavailableError if the venue cannot take commands.
        """
        if isinstance(operation, LoginChange):
            async with self._login_lock:
                return await self._change_login(operation, dry_run)
        if isinstance(operation, ReviewAlerts):
            return await self._run(self._with_alert_details(operation), dry_run)
        return await self._run(self._with_login_details(operation), dry_run)

    async def _run(self, action: Action, dry_run: bool) -> ActionResult:
        events = self.venue.dry_run(action) if dry_run else await self.venue.submit(action)
        return ActionResult(refusal_in(events), effect_of(events))

    def _with_alert_details(self, action: ReviewAlerts) -> ReviewAlerts:
        """Returns the action with its alerts' subject, or with a fault if one does not exist."""
        known = self.venue.history.alerts
        if missing := [number for number in action.ids if number not in known]:
            text = f"There is no alert {missing[0]} to review."
            return replace(action, about="", fault=Refusal(Code.BAD_ALERT, text))
        return replace(action, about=subject_of([known[number] for number in action.ids]))

    def _with_login_details(self, action: Action) -> Action:
        """Returns the action with any login or fault that only the gateways can supply."""
        trading = {
            login.comp_id: login.member
            for gateway in ORDER_ENTRY_GATEWAYS
            for login in self._directory.logins_of(gateway)
        }
        qri = [login.comp_id for login in self._directory.logins_of(Gateway.QRI)]
        match action:
            case ManageLogin():
                return replace(action, fault=Refusal(Code.BAD_LOGIN, "Send a LoginChange."))
            case Branch():
                return replace(
                    action, fault=Refusal(Code.BAD_SCENARIO, "Only a rewind makes a branch.")
                )
            case Announce(news=news) if news.login not in (None, *trading, *qri):
                text = (
                    f"There is no login {(news.login or '')[:40]!r} on the trading gateway or QRI."
                )
                return replace(action, fault=Refusal(Code.UNKNOWN_LOGIN, text))
            case OnBehalf(request=NewOrder(owner=owner) as order) if not owner.login:
                # The order's reports go to the trader's first login, as if that login had sent it.
                own = (comp_id for comp_id, member in trading.items() if member.owner() == owner)
                owner = replace(owner, login=next(own, ""))
                return replace(action, request=replace(order, owner=owner))
        return action

    async def _change_login(self, change: LoginChange, dry_run: bool) -> ActionResult:
        """Sends a `ManageLogin`, which holds no password, for the journal to record.

        A new password's hash waits in the directory's `prepared` until that action is accepted.
        """
        comp_id = change.comp_id
        step = change.step
        password = ""
        fault = (
            self._refusal_of_issue(change)
            if step is LoginStep.ISSUE
            else self._refusal_of_change(change)
        )
        if change.password and not re.fullmatch(PASSWORD_PATTERN, change.password):
            fault = fault or Refusal(Code.BAD_LOGIN, "A password has 1 to 64 plain characters.")
        if step in (LoginStep.ISSUE, LoginStep.RESET_PASSWORD) and not (fault or dry_run):
            password = change.password or generate_password()
            secret = await asyncio.to_thread(Secret.of, password)
            member = self._member(change)
            self._directory.prepared[comp_id] = (
                Credentials(change.gateway, comp_id, member, secret)
                if member and step is LoginStep.ISSUE
                else secret
            )
        action = ManageLogin(
            comp_id=comp_id[:40],
            step=step,
            switch=change.switch,
            author=change.author,
            note=change.note,
            fault=fault,
        )
        outcome = await self._run(action, dry_run)
        self._directory.prepared.pop(comp_id, None)
        return outcome._replace(password="" if outcome.refusal else password)

    def _member(self, change: LoginChange) -> Member | None:
        members = self.venue.state.members.values()
        return next((member for member in members if member.who == change.who), None)

    def _refusal_of_issue(self, change: LoginChange) -> Refusal | None:
        member = self._member(change)
        logins = self._directory.logins
        if not re.fullmatch(NAME_PATTERN, change.comp_id):
            return Refusal(Code.BAD_LOGIN, "A CompID has 1 to 20 letters, digits, - or _.")
        if change.comp_id in logins:
            return Refusal(Code.BAD_LOGIN, f"There is a login {change.comp_id} already.")
        if change.comp_id in VENUE_COMP_IDS.values():
            return Refusal(Code.BAD_LOGIN, f"{change.comp_id} is the venue's own CompID.")
        if len(logins) >= MAX_LOGINS:
            return Refusal(Code.BAD_LOGIN, f"A market may have {MAX_LOGINS:,} logins at most.")
        if member is None:
            return Refusal(Code.UNKNOWN_USER, "There is no such trader. Add the participant first.")
        if member.simulated:
            return Refusal(Code.BAD_LOGIN, f"{member.firm} is one of the crowd's firms.")
        return None

    def _refusal_of_change(self, change: LoginChange) -> Refusal | None:
        login = next((login for login in self.logins() if login.comp_id == change.comp_id), None)
        if login is None:
            return Refusal(Code.UNKNOWN_LOGIN, f"There is no login {change.comp_id[:40]!r}.")
        reason = _why_inapplicable(login, change)
        return Refusal(Code.NO_CHANGE, f"{login.comp_id} {reason}.") if reason else None


def _why_inapplicable(login: LoginView, change: LoginChange) -> str | None:
    """Says why the change cannot apply to the login, in words that follow the login's name."""
    step = change.step
    switch = change.switch
    if step in (LoginStep.LOCK, LoginStep.UNLOCK) and login.locked == (step is LoginStep.LOCK):
        return "is locked already" if login.locked else "is not locked"
    if login.next_in is None and (step in _NEED_A_FIX_SESSION or switch is Switch.SILENT):
        return "has no FIX session. Set the feed's faults instead"
    if (step in QRI_FAULTS or switch is Switch.FAIL_SUBSCRIPTIONS) and login.gateway != Gateway.QRI:
        return "is not a QRI login"
    if (step in _NEED_A_CONNECTION or switch is Switch.SILENT) and not login.logged_on:
        return "is not logged on"
    if switch and (switch in login.switches) == (step is LoginStep.SWITCH_ON):
        return "has that switch so already"
    if switch in TRADING_SWITCHES and login.gateway not in ORDER_ENTRY_GATEWAYS:
        return "enters no orders"
    if switch is Switch.CANCEL_ON_DISCONNECT and login.logged_on:
        return "is logged on, and cancel on disconnect cannot change during a session"
    return None
