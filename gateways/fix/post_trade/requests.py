"""A client's AE as a command. What it leaves out of its own side is taken from its login."""

from typing import Any

from engine.model.commands import AnswerTrade, Leg, ReportTrade, RevokeTrade, TradeRequest
from engine.model.ids import trade_number
from engine.model.orders import Side
from engine.model.prices import readable
from engine.model.refusals import Code
from engine.model.trades.trade import Trade
from engine.state.state import State
from gateways.auth.logins import Login
from gateways.fix.application import values
from gateways.fix.application.terms import Reader
from gateways.fix.application.vocabulary import Vocabulary, parties_of
from gateways.fix.wire.message import Message
from gateways.fix.wire.trade_types import SUB_TYPES

_SUBMIT, _ACCEPT, _DECLINE, _CANCEL = "0", "2", "3", "6"
_SINGLE_SIDED, _DUAL_SIDED = "1", "3"
_OTHER_TRADER = {values.COUNTERPARTY_TRADER, values.COUNTERPARTY_GROUP}
_TYPES = values.Codes({kind: str(number) for kind, number in SUB_TYPES.items()})


def command_of(message: Message, login: Login, words: Vocabulary, state: State) -> TradeRequest:
    read, kind, firm = Reader(message, words), message[856], login.member.firm
    sides = message.groups.get(552, [])
    if len(sides) > 2:
        read.blame(Code.BAD_SIDE, "A trade has two sides at most.")
    # The sender's own side is the first that names no other firm.
    own, *others = sorted(sides, key=lambda side: not _is_own(side, firm)) or [Message()]
    read.check_parties(own, firm, parties_of(own).get(values.FIRM))
    leg = _leg(own, login, read)
    terms: dict[str, Any] = {
        "owner": leg.owner(login.member.owner(login.comp_id)),
        "client_id": message[571],
    }
    side = read.choice(54, values.SIDES, Code.BAD_SIDE, own) if own else None
    if kind == _SUBMIT:
        terms |= _terms(message, read) | _other_side(message, own, others, login, read)
        return ReportTrade(**terms, side=side or Side.BUY, own=leg, fault=read.fault)
    # The instrument may be left out. Another firm's trade is as unknown as any.
    trade = state.today.trades.get(number := trade_number(message.get(1003, "")))
    trade = trade if trade and trade.sides_of(firm) else None
    symbol = trade.symbol if trade else next(iter(state.listings))
    terms |= {"trade_id": number, "symbol": read.symbol() if 48 in message else symbol}
    if trade and kind == _ACCEPT:
        _check_agreement(side, trade, firm, read)
    if kind == _CANCEL:
        return RevokeTrade(**terms, side=None if others else side, fault=read.fault)
    if kind not in (_ACCEPT, _DECLINE):
        read.blame(Code.UNSUPPORTED_VALUE, "TradeReportType (856) must be 0, 2, 3 or 6.")
    return AnswerTrade(**terms, accept=kind == _ACCEPT, own=leg, fault=read.fault)


def _is_own(side: Message, firm: str) -> bool:
    named = parties_of(side)
    # A side with a trader of its own names its counterparty in role 17. Otherwise that is its firm.
    as_other = named.keys() & _OTHER_TRADER or (
        named.keys() == {values.COUNTERPARTY} and 1 not in side
    )
    return named.get(values.COUNTERPARTY if as_other else values.FIRM, firm) == firm


def _check_agreement(side: Side | None, trade: Trade, firm: str, read: Reader) -> None:
    """An acceptance need not repeat the terms, but must not contradict them."""
    if read.size(32) not in (None, trade.size):
        read.blame(Code.BAD_TRADE_SIZE, f"The size reported is {trade.size:,}.")
    if read.price(31, Code.BAD_TRADE_PRICE) not in (None, trade.price):
        read.blame(Code.BAD_TRADE_PRICE, f"The price reported is {readable(trade.price)}.")
    if side not in (None, *trade.sides_of(firm)):
        read.blame(Code.BAD_SIDE, "That is not the side reported for your firm.")


def _leg(side: Message, login: Login, read: Reader) -> Leg:
    named, member = parties_of(side), login.member
    group = named.get(values.TRADER_GROUP) or named.get(values.COUNTERPARTY_GROUP, member.group)
    trader = named.get(values.TRADER) or named.get(values.COUNTERPARTY_TRADER, member.trader)
    return Leg(side.get(1, member.account), read.capacity(side), trader=(group, trader))


def _terms(message: Message, read: Reader) -> dict[str, Any]:
    if message.get(487, "0") != "0":
        read.blame(Code.UNSUPPORTED_VALUE, "A new report has TradeReportTransType (487) 0.")
    return {
        "symbol": read.symbol(),
        "type": read.choice(829, _TYPES, Code.BAD_TRADE_TYPE),
        "size": read.size(32, Code.BAD_TRADE_SIZE),
        "price": read.price(31, Code.BAD_TRADE_PRICE) or 0,
        "agreed_at": read.moment(60, Code.BACKDATED),
    }


def _other_side(
    message: Message, own: Message, others: list[Message], login: Login, read: Reader
) -> dict[str, Any]:
    other, firm = next(iter(others), Message()), login.member.firm
    named = parties_of(other).get(values.FIRM), parties_of(own).get(values.COUNTERPARTY)
    counterparty = named[0] or named[1] or parties_of(other).get(values.COUNTERPARTY, firm)
    if not own or other.get(54) == own[54] or other.get(54, "1") not in values.SIDES.values():
        read.blame(Code.BAD_SIDE, "A trade needs one buyer and one seller.")
    if message[1123] != (_SINGLE_SIDED if counterparty == firm else _DUAL_SIDED):
        read.blame(
            Code.BAD_REPORTING_MODEL,
            "TradeHandlingInstr (1123) is 1 within one firm, and 3 with another in PartyRole 17.",
        )
    own_too = other and counterparty == firm
    return {"counterparty": counterparty, "other": _leg(other, login, read) if own_too else None}
