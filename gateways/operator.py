"""The one way in for Market Operations, from its desk and from the control API."""

import asyncio
import re
from collections.abc import Callable
from typing import NamedTuple

from msgspec.structs import replace

from engine.model.actions import Action, Announce, Branch, ManageLogin, OnBehalf
from engine.model.descriptions.effects import Effect, effect_of
from engine.model.events import refusal_in
from engine.model.firms import Member
from engine.model.operations.logins import QRI_FAULTS, LoginStep, Switch
from engine.model.refusals import Code, Refusal
from engine.model.requests import NewOrder
from engine.rules.operations.members import NAME_PATTERN
from gateways.api.logins import Gateway, LoginChange, LoginView, Operation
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
_NEED_NUMBERS = LoginStep.RESET_SEQUENCE, LoginStep.SKIP_NUMBER
_NEED_A_LINE = LoginStep.LOG_OUT, LoginStep.DROP_LINE, LoginStep.SKIP_NUMBER, *QRI_FAULTS


class ActionResult(NamedTuple):
    refusal: Refusal | None
    effect: Effect
    password: str = ""
    """A new one. It is shown this once, and kept only as a hash."""


class Operator:
    def __init__(
        self, venue: VenuePort, directory: Directory, logins: Callable[[], list[LoginView]]
    ) -> None:
        self.venue, self.logins = venue, logins
        self._directory = directory
        self._one_change = asyncio.Lock()

    async def act(self, operation: Operation, *, dry_run: bool = False) -> ActionResult:
        """Raises UnavailableError if the venue cannot."""
        if isinstance(operation, LoginChange):
            async with self._one_change:
                return await self._change_login(operation, dry_run)
        return await self._run(self._completed(operation), dry_run)

    async def _run(self, action: Action, dry_run: bool) -> ActionResult:
        events = self.venue.dry_run(action) if dry_run else await self.venue.submit(action)
        return ActionResult(refusal_in(events), effect_of(events))

    def _completed(self, action: Action) -> Action:
        """Adds what the gateways know and the engine does not."""
        trading = {login.comp_id: login.member for login in self._directory.logins_of(Gateway.FIX)}
        readers = *trading, *(login.comp_id for login in self._directory.logins_of(Gateway.QRI))
        match action:
            case ManageLogin():
                return replace(action, fault=Refusal(Code.BAD_LOGIN, "Send a LoginChange."))
            case Branch():
                return replace(
                    action, fault=Refusal(Code.BAD_SCENARIO, "Only a rewind makes a branch.")
                )
            case Announce(news=news) if news.login not in (None, *readers):
                text = (
                    f"There is no login {(news.login or '')[:40]!r} on the trading gateway or QRI."
                )
                return replace(action, fault=Refusal(Code.UNKNOWN_LOGIN, text))
            case OnBehalf(request=NewOrder(owner=owner) as order) if not owner.login:
                # Its reports go to the trader's first login, as if that had sent it.
                own = (comp_id for comp_id, member in trading.items() if member.owner() == owner)
                owner = replace(owner, login=next(own, ""))
                return replace(action, request=replace(order, owner=owner))
        return action

    async def _change_login(self, change: LoginChange, dry_run: bool) -> ActionResult:
        comp_id, step, password = change.comp_id, change.step, ""
        fault = self._against_issue(change) if step is LoginStep.ISSUE else self._against(change)
        if change.password and not re.fullmatch(PASSWORD_PATTERN, change.password):
            fault = fault or Refusal(Code.BAD_LOGIN, "A password has 1 to 64 plain characters.")
        if step in (LoginStep.ISSUE, LoginStep.RESET_PASSWORD) and not (fault or dry_run):
            password = change.password or generate_password()
            secret, member = await asyncio.to_thread(Secret.of, password), self._member(change)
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
        return next((each for each in members if each.who == change.who), None)

    def _against_issue(self, change: LoginChange) -> Refusal | None:
        member, logins = self._member(change), self._directory.logins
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

    def _against(self, change: LoginChange) -> Refusal | None:
        login = next((each for each in self.logins() if each.comp_id == change.comp_id), None)
        if login is None:
            return _unknown(change.comp_id)
        state = _why_pointless(login, change)
        return Refusal(Code.NO_CHANGE, f"{login.comp_id} {state}.") if state else None


def _why_pointless(login: LoginView, change: LoginChange) -> str | None:
    step, switch = change.step, change.switch
    if step in (LoginStep.LOCK, LoginStep.UNLOCK) and login.locked == (step is LoginStep.LOCK):
        return "is locked already" if login.locked else "is not locked"
    if login.next_in is None and (step in _NEED_NUMBERS or switch is Switch.SILENT):
        return "has no FIX session. Set the feed's faults instead"
    if (step in QRI_FAULTS or switch is Switch.FAIL_SUBSCRIPTIONS) and login.gateway != Gateway.QRI:
        return "is not a QRI login"
    if (step in _NEED_A_LINE or switch is Switch.SILENT) and not login.logged_on:
        return "is not logged on"
    if switch and (switch in login.switches) == (step is LoginStep.SWITCH_ON):
        return "has that switch so already"
    if switch in TRADING_SWITCHES and login.gateway is not Gateway.FIX:
        return "enters no orders"
    if switch is Switch.CANCEL_ON_DISCONNECT and login.logged_on:
        return "is logged on, and cancel on disconnect cannot change during a session"
    return None


def _unknown(comp_id: str) -> Refusal:
    return Refusal(Code.UNKNOWN_LOGIN, f"There is no login {comp_id[:40]!r}.")
