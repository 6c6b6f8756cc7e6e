"""The bodies that act on members and their logins."""

from typing import ClassVar, Literal

from engine.model import commands
from engine.model.firms import Member
from engine.model.operations.logins import LoginStep, Switch
from engine.state.state import State
from gateways.api.logins import Gateway, LoginChange, Operation
from gateways.control.bodies import Body, Cents, ForMember, optional_price


class AddParticipant(Body, tag="add_participant", kw_only=True):
    firm: str
    trader_group: str
    trader: str
    account: str
    name: str = ""

    def operation(self, state: State) -> Operation:
        known = (member.name for member in state.members.values() if member.firm == self.firm)
        name = next(known, self.name or self.firm)
        member = Member(self.firm, name, self.trader_group, self.trader, self.account)
        return commands.Admit(member=member)


class SuspendMember(ForMember, tag="suspend_member"):
    def operation(self, state: State) -> Operation:
        return commands.SuspendMember(who=self.who(state))


class ReinstateMember(ForMember, tag="reinstate_member"):
    def operation(self, state: State) -> Operation:
        return commands.ReinstateMember(who=self.who(state))


class IssueLogin(ForMember, tag="issue_login", kw_only=True):
    comp_id: str
    gateway: Gateway = Gateway.FIX
    password: str = ""

    def operation(self, state: State) -> Operation:
        who = self.member(state).who
        return LoginChange(self.comp_id, LoginStep.ISSUE, self.password, self.gateway, who)


class ResetPassword(Body, tag="reset_password", kw_only=True):
    comp_id: str
    password: str = ""

    def operation(self, state: State) -> Operation:
        return LoginChange(self.comp_id, LoginStep.RESET_PASSWORD, self.password)


class LockLogin(Body, tag="lock_login", kw_only=True):
    step: ClassVar = LoginStep.LOCK
    comp_id: str

    def operation(self, state: State) -> Operation:
        return LoginChange(self.comp_id, self.step)


class UnlockLogin(LockLogin, tag="unlock_login"):
    step: ClassVar = LoginStep.UNLOCK


class ResetSequenceNumbers(LockLogin, tag="reset_sequence_numbers"):
    step: ClassVar = LoginStep.RESET_SEQUENCE


class ResetRequestCounts(LockLogin, tag="reset_request_counts"):
    step: ClassVar = LoginStep.RESET_REQUESTS


class LogOut(LockLogin, tag="log_out"):
    step: ClassVar = LoginStep.LOG_OUT


class ExpirePassword(LockLogin, tag="expire_password"):
    step: ClassVar = LoginStep.EXPIRE_PASSWORD


class DropLine(LockLogin, tag="drop_line"):
    step: ClassVar = LoginStep.DROP_LINE


class SkipSequenceNumber(LockLogin, tag="skip_sequence_number"):
    step: ClassVar = LoginStep.SKIP_NUMBER


class SetSwitch(Body, tag="set_switch", kw_only=True):
    comp_id: str
    switch: Switch
    on: bool

    def operation(self, state: State) -> Operation:
        step = LoginStep.SWITCH_ON if self.on else LoginStep.SWITCH_OFF
        return LoginChange(self.comp_id, step, switch=self.switch)


class RaiseQriFault(Body, tag="raise_qri_fault", kw_only=True):
    comp_id: str
    fault: Literal["broadcast_full", "broadcast_unreadable", "broadcast_unsent", "heartbeat_failed"]

    def operation(self, state: State) -> Operation:
        return LoginChange(self.comp_id, LoginStep(self.fault))


class SetTradingLimit(Body, tag="set_trading_limit", kw_only=True):
    firm: str
    limit: Cents | None
    opening: Cents | None = None

    def operation(self, state: State) -> Operation:
        limit, opening = optional_price(self.limit), optional_price(self.opening)
        return commands.SetTradingLimit(firm=self.firm, limit=limit, opening=opening)


MemberAction = (
    AddParticipant
    | SuspendMember
    | ReinstateMember
    | IssueLogin
    | ResetPassword
    | LockLogin
    | UnlockLogin
    | ResetSequenceNumbers
    | ResetRequestCounts
    | LogOut
    | ExpirePassword
    | DropLine
    | SkipSequenceNumber
    | SetSwitch
    | RaiseQriFault
    | SetTradingLimit
)
