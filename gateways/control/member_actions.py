"""The bodies that act on members and their logins."""

from typing import ClassVar, Literal

from engine.model import actions
from engine.model.firms import Member
from engine.model.operations.logins import LoginStep, Switch
from engine.state.state import State
from gateways.api.logins import Gateway, LoginChange, Operation
from gateways.control.bodies import ActionBody, Cents, MemberBody, parse_optional_cents


class AddParticipantBody(ActionBody, tag="add_participant", kw_only=True):
    firm: str
    trader_group: str
    trader: str
    account: str
    name: str = ""

    def operation(self, state: State) -> Operation:
        # A firm that exists already keeps its name.
        known = (member.name for member in state.members.values() if member.firm == self.firm)
        name = next(known, self.name or self.firm)
        member = Member(self.firm, name, self.trader_group, self.trader, self.account)
        return actions.Admit(member=member)


class SuspendMemberBody(MemberBody, tag="suspend_member"):
    def operation(self, state: State) -> Operation:
        return actions.SuspendMember(who=self.who(state))


class ReinstateMemberBody(MemberBody, tag="reinstate_member"):
    def operation(self, state: State) -> Operation:
        return actions.ReinstateMember(who=self.who(state))


class IssueLoginBody(MemberBody, tag="issue_login", kw_only=True):
    comp_id: str
    gateway: Gateway = Gateway.FIX
    password: str = ""

    def operation(self, state: State) -> Operation:
        who = self.member(state).who
        return LoginChange(self.comp_id, LoginStep.ISSUE, self.password, self.gateway, who)


class ResetPasswordBody(ActionBody, tag="reset_password", kw_only=True):
    comp_id: str
    password: str = ""

    def operation(self, state: State) -> Operation:
        return LoginChange(self.comp_id, LoginStep.RESET_PASSWORD, self.password)


class LoginStepBody(ActionBody, kw_only=True):
    """The base of the bodies that need only the name of a login."""

    step: ClassVar[LoginStep]
    comp_id: str

    def operation(self, state: State) -> Operation:
        return LoginChange(self.comp_id, self.step)


class LockLoginBody(LoginStepBody, tag="lock_login"):
    step = LoginStep.LOCK


class UnlockLoginBody(LoginStepBody, tag="unlock_login"):
    step = LoginStep.UNLOCK


class ResetSequenceNumbersBody(LoginStepBody, tag="reset_sequence_numbers"):
    step = LoginStep.RESET_SEQUENCE


class ResetRequestCountsBody(LoginStepBody, tag="reset_request_counts"):
    step = LoginStep.RESET_REQUESTS


class LogOutBody(LoginStepBody, tag="log_out"):
    step = LoginStep.LOG_OUT


class ExpirePasswordBody(LoginStepBody, tag="expire_password"):
    step = LoginStep.EXPIRE_PASSWORD


class DropLineBody(LoginStepBody, tag="drop_line"):
    step = LoginStep.DROP_LINE


class SkipSequenceNumberBody(LoginStepBody, tag="skip_sequence_number"):
    step = LoginStep.SKIP_NUMBER


class SetSwitchBody(ActionBody, tag="set_switch", kw_only=True):
    comp_id: str
    switch: Switch
    on: bool

    def operation(self, state: State) -> Operation:
        step = LoginStep.SWITCH_ON if self.on else LoginStep.SWITCH_OFF
        return LoginChange(self.comp_id, step, switch=self.switch)


class RaiseQriFaultBody(ActionBody, tag="raise_qri_fault", kw_only=True):
    comp_id: str
    fault: Literal["broadcast_full", "broadcast_unreadable", "broadcast_unsent", "heartbeat_failed"]

    def operation(self, state: State) -> Operation:
        return LoginChange(self.comp_id, LoginStep(self.fault))


class SetTradingLimitBody(ActionBody, tag="set_trading_limit", kw_only=True):
    firm: str
    limit: Cents | None
    opening: Cents | None = None

    def operation(self, state: State) -> Operation:
        limit = parse_optional_cents(self.limit)
        opening = parse_optional_cents(self.opening)
        return actions.SetTradingLimit(firm=self.firm, limit=limit, opening=opening)
