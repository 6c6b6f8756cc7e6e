"""Turns a client's Trade Capture Report (AE) into a command for the engine.

Whatever the report leaves out of the sender's own side is taken from the sender's login.
"""

from typing import TypedDict

from engine.model.firms import Owner
from engine.model.ids import trade_number
from engine.model.orders import Side
from engine.model.prices import Price, readable
from engine.model.refusals import Code
from engine.model.requests import AnswerTrade, Leg, ReportTrade, RevokeTrade, TradeRequest
from engine.model.times import Instant
from engine.model.trades.trade import Trade, TradeType
from engine.state.state import State
from gateways.auth.logins import Login
from gateways.fix.application import values
from gateways.fix.application.fields import FieldMapper, parties_of
from gateways.fix.application.request_reader import RequestReader
from gateways.fix.wire.message import Message
from gateways.fix.wire.trade_types import SUB_TYPES

_SUBMIT, _ACCEPT, _DECLINE, _CANCEL = "0", "2", "3", "6"
"""Values of TradeReportType (856)."""
_SINGLE_SIDED, _DUAL_SIDED = "1", "3"
"""Values of TradeHandlingInstr (1123)."""
_OTHER_TRADER = {values.COUNTERPARTY_TRADER, values.COUNTERPARTY_GROUP}
_TYPES = values.Codes({kind: str(number) for kind, number in SUB_TYPES.items()})


class _Terms(TypedDict):
    symbol: str
    type: TradeType
    size: int
    price: Price
    agreed_at: Instant | None


class _OtherSide(TypedDict):
    counterparty: str
    other: Leg | None


class _ExistingTrade(TypedDict):
    owner: Owner
    client_id: str
    trade_id: int
    symbol: str


def command_of(message: Message, login: Login, mapper: FieldMapper, state: State) -> TradeRequest:
    reader = RequestReader(message, mapper)
    kind = message[856]
    firm = login.member.firm
    sides = message.groups.get(552, [])
    if len(sides) > 2:
        reader.note_fault(Code.BAD_SIDE, "A trade has two sides at most.")
    # The sender's own side is the first that names no other firm.
    own, *others = sorted(sides, key=lambda side: not _is_own(side, firm)) or [Message()]
    reader.check_parties(own, firm, parties_of(own).get(values.FIRM))
    leg = _leg(own, login, reader)
    owner = leg.owner(login.member.owner(login.comp_id))
    side = reader.choice(54, values.SIDES, Code.BAD_SIDE, own) if own else None
    if kind == _SUBMIT:
        return ReportTrade(
            owner=owner,
            client_id=message[571],
            side=side or Side.BUY,
            own=leg,
            **_terms(message, reader),
            **_other_side(message, own, others, login, reader),
            fault=reader.fault,
        )
    number = trade_number(message.get(1003, ""))
    trade = state.today.trades.get(number)
    # Another firm's trade is treated exactly as one that does not exist.
    trade = trade if trade and trade.sides_of(firm) else None
    # The instrument may be left out. For an unknown trade any listed one serves.
    symbol = trade.symbol if trade else next(iter(state.listings))
    subject: _ExistingTrade = {
        "owner": owner,
        "client_id": message[571],
        "trade_id": number,
        "symbol": reader.symbol() if 48 in message else symbol,
    }
    if trade and kind == _ACCEPT:
        _check_agreement(side, trade, firm, reader)
    if kind == _CANCEL:
        return RevokeTrade(**subject, side=None if others else side, fault=reader.fault)
    if kind not in (_ACCEPT, _DECLINE):
        reader.note_fault(Code.UNSUPPORTED_VALUE, "TradeReportType (856) must be 0, 2, 3 or 6.")
    return AnswerTrade(**subject, accept=kind == _ACCEPT, own=leg, fault=reader.fault)


def _is_own(side: Message, firm: str) -> bool:
    """Whether a side of a report is the sender's firm's."""
    named = parties_of(side)
    # Role 17 is the side's own firm if the side is written in the counterparty's roles, or has
    # nothing else. Otherwise role 17 names the other party.
    as_other = named.keys() & _OTHER_TRADER or (
        named.keys() == {values.COUNTERPARTY} and 1 not in side
    )
    return named.get(values.COUNTERPARTY if as_other else values.FIRM, firm) == firm


def _check_agreement(side: Side | None, trade: Trade, firm: str, reader: RequestReader) -> None:
    """An acceptance need not repeat the terms, but must not contradict them."""
    if reader.size(32) not in (None, trade.size):
        reader.note_fault(Code.BAD_TRADE_SIZE, f"The size reported is {trade.size:,}.")
    if reader.price(31, Code.BAD_TRADE_PRICE) not in (None, trade.price):
        reader.note_fault(Code.BAD_TRADE_PRICE, f"The price reported is {readable(trade.price)}.")
    if side not in (None, *trade.sides_of(firm)):
        reader.note_fault(Code.BAD_SIDE, "That is not the side reported for your firm.")


def _leg(side: Message, login: Login, reader: RequestReader) -> Leg:
    named = parties_of(side)
    member = login.member
    group = named.get(values.TRADER_GROUP) or named.get(values.COUNTERPARTY_GROUP, member.group)
    trader = named.get(values.TRADER) or named.get(values.COUNTERPARTY_TRADER, member.trader)
    return Leg(side.get(1, member.account), reader.capacity(side), trader=(group, trader))


def _terms(message: Message, reader: RequestReader) -> _Terms:
    if message.get(487, "0") != "0":
        reader.note_fault(Code.UNSUPPORTED_VALUE, "A new report has TradeReportTransType (487) 0.")
    return {
        "symbol": reader.symbol(),
        "type": reader.choice(829, _TYPES, Code.BAD_TRADE_TYPE),
        "size": reader.size(32, Code.BAD_TRADE_SIZE) or 0,
        "price": reader.price(31, Code.BAD_TRADE_PRICE) or 0,
        "agreed_at": reader.moment(60, Code.BACKDATED),
    }


def _other_side(
    message: Message, own: Message, others: list[Message], login: Login, reader: RequestReader
) -> _OtherSide:
    """Return the arguments that name the counterparty, and its side if both are one firm's."""
    firm = login.member.firm
    other = others[0] if others else Message()
    counterparty = (
        parties_of(other).get(values.FIRM)
        or parties_of(own).get(values.COUNTERPARTY)
        or parties_of(other).get(values.COUNTERPARTY, firm)
    )
    if not own or other.get(54) == own[54] or other.get(54, "1") not in values.SIDES.values():
        reader.note_fault(Code.BAD_SIDE, "A trade needs one buyer and one seller.")
    if message[1123] != (_SINGLE_SIDED if counterparty == firm else _DUAL_SIDED):
        reader.note_fault(
            Code.BAD_REPORTING_MODEL,
            "TradeHandlingInstr (1123) is 1 within one firm, and 3 with another in PartyRole 17.",
        )
    own_too = other and counterparty == firm
    return {"counterparty": counterparty, "other": _leg(other, login, reader) if own_too else None}
