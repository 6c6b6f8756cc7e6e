"""Admitting, suspending and reinstating members, and changing their limits and logins."""

import re

from engine.model.actions import (
    Admit,
    ManageLogin,
    ReinstateMember,
    SetCaps,
    SetTradingLimit,
    SuspendMember,
)
from engine.model.events import (
    Admitted,
    CapsSet,
    LoginManaged,
    ParticipantSuspensionChanged,
    TradingLimitSet,
)
from engine.model.firms import Participant
from engine.model.prices import CENT
from engine.model.reference.money import money_text
from engine.model.refusals import Code, RefusedError
from engine.rules.operations.orders import cancel_for_operations, check_known
from engine.rules.operations.registry import rule_for
from engine.rules.orders.terms import check_account
from engine.rules.reporting import adverts
from engine.rules.reporting.reports import withdraw_report
from engine.state.state import State

NAME_PATTERN = r"[A-Za-z0-9_-]{1,20}"
MAX_MEMBERS = 1_000
_MAX_FIRM_NAME = 60
_MAX_MONEY = 10**15 * CENT


@rule_for(Admit)
def admit(state: State, command: Admit) -> None:
    member = command.member
    if not all(
        re.fullmatch(NAME_PATTERN, name) for name in (member.firm, member.group, member.trader)
    ):
        raise RefusedError(
            Code.BAD_MEMBER,
            "A firm, trader group and trader each need 1 to 20 letters, digits, - or _.",
        )
    if not (0 < len(member.name) <= _MAX_FIRM_NAME and member.name.isprintable()):
        raise RefusedError(Code.BAD_MEMBER, f"A firm's name has 1 to {_MAX_FIRM_NAME} characters.")
    check_account(member.account)
    if member.simulated or member.firm in state.simulated:
        raise RefusedError(Code.BAD_MEMBER, f"{member.firm} is one of the crowd's firms.")
    if (member.firm, member.group, member.trader) in state.members:
        raise RefusedError(Code.BAD_MEMBER, f"{member.firm} has that trader already.")
    if len(state.members) >= MAX_MEMBERS:
        raise RefusedError(Code.BAD_MEMBER, f"A market may have {MAX_MEMBERS:,} traders at most.")
    state.record(Admitted(state.now, member))


@rule_for(SuspendMember)
def suspend(state: State, command: SuspendMember) -> None:
    """Suspends a firm, trader group or trader.

    The participant's orders are cancelled, and its advertisements and unanswered trade reports
    are withdrawn.
    """
    who = command.who
    check_known(state, who)
    if who in state.suspended:
        raise RefusedError(Code.ALREADY_HALTED, f"The {who.title} is suspended already.")
    state.record(ParticipantSuspensionChanged(state.now, who, suspended=True))
    cancel_for_operations(
        state, [order for order in state.orders_of(who.firm) if who.covers(order.owner)]
    )
    for trade in list(state.today.trades.values()):
        if (
            trade.asking_side
            and not trade.live
            and who.covers(trade.party(trade.asking_side).owner)
        ):
            withdraw_report(state, trade)
    adverts.withdraw_where(state, lambda advert: who.covers(advert.owner))


@rule_for(ReinstateMember)
def reinstate(state: State, command: ReinstateMember) -> None:
    check_known(state, command.who)
    if command.who not in state.suspended:
        raise RefusedError(
            Code.NOT_HALTED, f"The {command.who.title} has no suspension of its own."
        )
    state.record(ParticipantSuspensionChanged(state.now, command.who, suspended=False))


@rule_for(SetTradingLimit)
def set_trading_limit(state: State, command: SetTradingLimit) -> None:
    """Sets a firm's trading limit. Its open orders stay, even if they exceed the new limit."""
    check_known(state, Participant(command.firm))
    old = state.credit.limit_of(command.firm)
    limit = command.limit
    opening = old.opening if command.opening is None else command.opening
    if not 0 <= (limit or 0) < _MAX_MONEY or abs(opening) >= _MAX_MONEY:
        maximum = money_text(_MAX_MONEY, state.profile)
        raise RefusedError(
            Code.BAD_TRADING_LIMIT,
            f"A limit cannot be negative, and no amount may reach {maximum}.",
        )
    if (limit, opening) == (old.limit, old.opening):
        raise RefusedError(Code.NO_CHANGE, f"That is {command.firm}'s limit already.")
    state.record(TradingLimitSet(state.now, command.firm, limit, opening))


@rule_for(SetCaps)
def set_caps(state: State, command: SetCaps) -> None:
    """Sets a firm's caps. Its open orders and positions stay, even if they exceed a new cap."""
    check_known(state, Participant(command.firm))
    state.record(CapsSet(state.now, command.firm, command.caps))


@rule_for(ManageLogin)
def manage_login(state: State, command: ManageLogin) -> None:
    """Records a change to a login. The gateways hold the logins, and act on the event."""
    state.record(LoginManaged(state.now, command.comp_id, command.step, command.switch))
