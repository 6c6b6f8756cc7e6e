"""Turns each of the trading gateway's requests into a command for the engine.

A value that the engine has no term for becomes the command's `fault`, which the engine rejects.
"""

from collections.abc import Callable
from typing import TypedDict

from engine.model.firms import Owner
from engine.model.ids import order_number
from engine.model.operations.logins import Switch
from engine.model.orders import Side
from engine.model.refusals import Code
from engine.model.requests import (
    AmendOrder,
    CancelOrder,
    CrossOrder,
    Leg,
    MassCancel,
    MemberRequest,
    NewOrder,
)
from gateways.auth.logins import Login
from gateways.fix.application import values
from gateways.fix.application.fields import BusinessRejectError, FieldMapper, parties_of
from gateways.fix.application.request_reader import RequestReader
from gateways.fix.wire.message import Message

_OWNER_ROLES = values.FIRM, values.TRADER_GROUP, values.TRADER
"""The party roles that name the owner of an order, or of the first side of a cross."""
_COUNTERPARTY_ROLES = values.COUNTERPARTY, values.COUNTERPARTY_GROUP, values.COUNTERPARTY_TRADER
"""The party roles that name the owner of the second side of a cross."""
_FOR_INSTRUMENT, _FOR_ALL, _FOR_SEGMENT = "1", "7", "9"
"""Values of MassCancelRequestType (530)."""


class _Subject(TypedDict):
    """The arguments that a new order, a cancellation and an amendment all begin with."""

    client_id: str
    secondary_id: str
    owner: Owner
    symbol: str
    side: Side


def command_of(message: Message, login: Login, mapper: FieldMapper) -> MemberRequest:
    """Return a request's command. Raise BusinessRejectError if it does not say whose it is."""
    return _READERS[message[35]](message, login, RequestReader(message, mapper))


def sides_of(cross: Message) -> list[Message]:
    """Return the two sides of a cross, the buyer's first."""
    return sorted(cross.groups[552], key=lambda side: side[54])


def _new_order(message: Message, login: Login, reader: RequestReader) -> NewOrder:
    return NewOrder(
        **_subject(message, login, reader),
        **reader.order_terms(),
        capacity=reader.choice(528, values.CAPACITIES, Code.BAD_CAPACITY),
        fault=reader.fault,
    )


def _cancel(message: Message, login: Login, reader: RequestReader) -> CancelOrder:
    return CancelOrder(
        **_subject(message, login, reader),
        order_id=_order_id(message),
        original_client_id=message.get(41, ""),
        fault=reader.fault,
    )


def _amend(message: Message, login: Login, reader: RequestReader) -> AmendOrder:
    return AmendOrder(
        **_subject(message, login, reader),
        **reader.order_terms(),
        order_id=_order_id(message),
        original_client_id=message.get(41, ""),
        fault=reader.fault,
    )


def _subject(message: Message, login: Login, reader: RequestReader) -> _Subject:
    return {
        "client_id": message[11],
        "secondary_id": message.get(526, ""),
        "owner": _owner(message, login, reader, _OWNER_ROLES),
        "symbol": reader.symbol(),
        "side": reader.choice(54, values.SIDES, Code.BAD_SIDE),
    }


def _order_id(message: Message) -> int | None:
    return order_number(message[37]) if 37 in message else None


def _owner(
    message: Message, login: Login, reader: RequestReader, roles: tuple[int, int, int]
) -> Owner:
    firm, group, trader = map(parties_of(message).get, roles)
    if group is None or trader is None:
        raise BusinessRejectError("Trader or Trader Group not specified", 452)
    reader.check_parties(message, login.member.firm, firm)
    return Owner(login.member.firm, group, trader, login.comp_id)


def _mass_cancel(message: Message, login: Login, reader: RequestReader) -> MassCancel:
    kind = message[530]
    targets = message.groups[1461]
    named = {int(target[1464]): target[1462] for target in targets}
    firm, group, trader = (named.get(role) for role in _OWNER_ROLES)
    if (group is None) != (trader is None) or not (firm or trader):
        raise BusinessRejectError("Firm, or Trader and Trader Group, not specified", 1464)
    reader.check_parties(message, login.member.firm, firm)
    if any(target[1463] != "D" for target in targets):
        reader.note_fault(Code.UNSUPPORTED_VALUE, "TargetPartyIDSource (1463) must be D.")
    if kind not in (_FOR_INSTRUMENT, _FOR_ALL, _FOR_SEGMENT):
        reader.note_fault(Code.UNSUPPORTED_VALUE, "MassCancelRequestType (530) must be 1, 7 or 9.")
    reader.check_book()
    return MassCancel(
        client_id=message[11],
        secondary_id=message.get(526, ""),
        owner=login.member.owner(login.comp_id),
        symbol=reader.symbol() if kind == _FOR_INSTRUMENT else "",
        segment=message[1300] if kind == _FOR_SEGMENT else "",
        trader=(group, trader) if group and trader else None,
        fault=reader.fault,
    )


def _cross(message: Message, login: Login, reader: RequestReader) -> CrossOrder:
    first, second = message.groups[552]
    owners = (
        _owner(first, login, reader, _OWNER_ROLES),
        _owner(second, login, reader, _COUNTERPARTY_ROLES),
    )
    if not login.has(Switch.CROSS_ORDERS):
        reader.note_fault(Code.NO_CROSS_RIGHT, "This login may not send cross orders.")
    if message[549] != values.INTERNAL_CROSS:
        reader.note_fault(Code.UNSUPPORTED_VALUE, "CrossType (549) must be 5.")
    if first[54] == second[54]:
        reader.note_fault(Code.BAD_SIDE, "A cross needs one buyer and one seller.")
    legs = [
        Leg(
            side[1], reader.capacity(side), side[11], side.get(526, ""), (owner.group, owner.trader)
        )
        for side, owner in zip((first, second), owners, strict=True)
    ]
    buy, sell = legs if first[54] <= second[54] else reversed(legs)
    return CrossOrder(
        owner=owners[0],
        symbol=reader.symbol(),
        client_id=message[548],
        size=reader.size(38) or 0,
        price=reader.price(44, Code.OFF_TICK) or 0,
        buy=buy,
        sell=sell,
        fault=reader.fault,
    )


_READERS: dict[str, Callable[[Message, Login, RequestReader], MemberRequest]] = {
    "D": _new_order,
    "F": _cancel,
    "G": _amend,
    "q": _mass_cancel,
    "s": _cross,
}
"""The reader of each MsgType. Each passes `fault` last, once all else has been read."""
REQUEST_TYPES = tuple(_READERS)
