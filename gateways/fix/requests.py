"""D, F and G as commands."""

from collections.abc import Mapping
from datetime import tzinfo
from typing import Any

from engine.commands import AmendOrder, CancelOrder, NewOrder
from engine.ids import order_number
from engine.reference.firms import Owner
from engine.refusals import Code
from gateways.fix import values
from gateways.fix.dictionary import MalformedError, Message, Reason
from gateways.fix.terms import Reader
from gateways.logins import Login

_NEEDED_BY_TYPE = {
    "2": (44,),
    "3": (99,),
    "4": (44, 99),
    "P": (1094, 1084, 110),
    "R": (1094, 1084, 110, 99),
}
_NAMES = {
    37: "OrderID",
    41: "OrigClOrdID",
    44: "Price",
    99: "StopPx",
    110: "MinQty",
    126: "ExpireTime",
    432: "ExpireDate",
    1084: "DisplayMethod",
    1094: "PegPriceType",
}


class BusinessRejectError(Exception):
    def __init__(self, reason: int, text: str) -> None:
        super().__init__(text)
        self.reason = reason


def parties_of(message: Message) -> dict[int, str]:
    """By role. Of a repeated role the last counts (Vol 02 §3.10.1.8)."""
    return {int(party[452]): party[448] for party in message.groups.get(453, [])}


def command_of(
    message: Message, login: Login, symbols: Mapping[str, str], zone: tzinfo
) -> NewOrder | CancelOrder | AmendOrder:
    """A value that the engine has no term for travels as the command's fault."""
    if message[35] not in ("D", "F", "G"):
        raise BusinessRejectError(3, "Unsupported Message Type")
    _require_conditional_tags(message)
    read = Reader(message, zone)
    terms: dict[str, Any] = {
        "owner": _owner(message, login, read),
        "symbol": read.symbol(symbols),
        "client_id": message[11],
        "secondary_id": message.get(526, ""),
        "side": read.choice(54, values.SIDES, Code.BAD_SIDE),
    }
    if message[35] != "D":
        terms["order_id"] = order_number(message[37]) if 37 in message else None
        terms["original_client_id"] = message.get(41, "")
    if message[35] == "F":
        return CancelOrder(**terms, fault=read.fault)
    terms |= read.order_terms()
    if message[35] == "G":
        return AmendOrder(**terms, fault=read.fault)
    capacity = read.choice(528, values.CAPACITIES, Code.BAD_CAPACITY)
    return NewOrder(**terms, capacity=capacity, fault=read.fault)


def _require_conditional_tags(message: Message) -> None:
    """Of each group, one tag must be there."""
    needed: list[tuple[int, ...]] = [(tag,) for tag in _NEEDED_BY_TYPE.get(message.get(40, ""), ())]
    needed += [(126, 432)] * (message.get(59) == "6") + [(41, 37)] * (message[35] != "D")
    for tags in needed:
        if not message.keys() & tags:
            names = " or ".join(f"{_NAMES[tag]} ({tag})" for tag in tags)
            raise MalformedError(
                Reason.REQUIRED_TAG_MISSING, tags[0], f"Required tag missing: {names}"
            )


def _owner(message: Message, login: Login, read: Reader) -> Owner:
    parties, firm = parties_of(message), login.member.firm
    if values.TRADER not in parties or values.TRADER_GROUP not in parties:
        raise BusinessRejectError(0, "Trader or Trader Group not specified")
    if parties.get(values.FIRM, firm) != firm:
        read.blame(Code.UNKNOWN_USER, f"This login trades for {firm} only.")
    if any(party[447] != "D" for party in message.groups[453]):
        read.blame(Code.UNSUPPORTED_VALUE, "PartyIDSource (447) must be D.")
    return Owner(firm, parties[values.TRADER_GROUP], parties[values.TRADER], login.comp_id)
