"""D, F and G as commands."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any, TypeVar

from engine.commands import AmendOrder, CancelOrder, NewOrder
from engine.ids import order_number
from engine.prices import Price, parse_price
from engine.reference.firms import Owner
from engine.refusals import Code, Refusal
from gateways.fix import values
from gateways.fix.dictionary import MalformedError, Message, Reason
from gateways.logins import Login

T = TypeVar("T")

_UNSUPPORTED_TAGS = (18, 99, 110, 126, 386, 432, 1084, 1094)


class BusinessRejectError(Exception):
    def __init__(self, reason: int, text: str) -> None:
        super().__init__(text)
        self.reason = reason


def parties_of(message: Message) -> dict[int, str]:
    """By role. Of a repeated role the last counts (Vol 02 §3.10.1.8)."""
    return {int(party[452]): party[448] for party in message.groups.get(453, [])}


def command_of(
    message: Message, login: Login, symbols: Mapping[str, str]
) -> NewOrder | CancelOrder | AmendOrder:
    """A value that the engine has no term for travels as the command's fault."""
    if message[35] not in ("D", "F", "G"):
        raise BusinessRejectError(3, "Unsupported Message Type")
    _require_conditional_tags(message)
    read = _Reader(message)
    terms: dict[str, Any] = {
        "owner": read.owner(login),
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
    if message.get(40) in ("2", "4") and 44 not in message:
        raise MalformedError(Reason.REQUIRED_TAG_MISSING, 44, "Required tag missing: Price (44)")
    if message[35] != "D" and 41 not in message and 37 not in message:
        text = "Required tag missing: OrigClOrdID (41) or OrderID (37)"
        raise MalformedError(Reason.REQUIRED_TAG_MISSING, 41, text)


class _Reader:
    """Reads on past a bad value, and keeps the first fault."""

    def __init__(self, message: Message) -> None:
        self.fault: Refusal | None = None
        self._message = message

    def owner(self, login: Login) -> Owner:
        parties, firm = parties_of(self._message), login.member.firm
        if values.TRADER not in parties or values.TRADER_GROUP not in parties:
            raise BusinessRejectError(0, "Trader or Trader Group not specified")
        if parties.get(values.FIRM, firm) != firm:
            self._blame(Code.UNKNOWN_USER, f"This login trades for {firm} only.")
        if any(party[447] != "D" for party in self._message.groups[453]):
            self._blame(Code.UNSUPPORTED_VALUE, "PartyIDSource (447) must be D.")
        return Owner(firm, parties[values.TRADER_GROUP], parties[values.TRADER], login.comp_id)

    def symbol(self, symbols: Mapping[str, str]) -> str:
        message = self._message
        if message[22] != "8":
            self._blame(Code.UNSUPPORTED_VALUE, "SecurityIDSource (22) must be 8.")
        if int(message.get(30001, "1")) != 1:
            self._blame(Code.UNSUPPORTED_VALUE, "OrderBook (30001) must be 1.")
        return symbols.get(message[48]) or f"#{message[48][:12]}"

    def order_terms(self) -> dict[str, Any]:
        message = self._message
        terms = {
            "type": self.choice(40, values.TYPES, Code.BAD_TYPE),
            "account": message[1],
            "size": self._size(),
            "price": self._price() if message[40] == "2" else None,
        }
        if 59 in message:
            terms["tif"] = self.choice(59, values.TIFS, Code.BAD_TIF)
        for tag in _UNSUPPORTED_TAGS:
            if tag in message:
                self._blame(Code.UNSUPPORTED_VALUE, f"Tag {tag} does not apply to this order.")
        return terms

    def choice(self, tag: int, known: Mapping[T, str], code: Code) -> T:
        for term, value in known.items():
            if value == self._message[tag]:
                return term
        self._blame(code, f"Tag {tag} must be one of {', '.join(known.values())}.")
        return next(iter(known))

    def _size(self) -> int:
        size, shown = Decimal(self._message[38]), Decimal(self._message[1138])
        if size != int(size):
            self._blame(Code.SIZE_NOT_LOTS, "The size must be a whole number.")
        # An amendment may show the whole size or what is left of it.
        elif size > 0 and not (shown == size or (self._message[35] == "G" and 0 < shown < size)):
            self._blame(Code.UNSUPPORTED_VALUE, "DisplayQty (1138) must equal OrderQty (38).")
        return int(size)

    def _price(self) -> Price | None:
        try:
            return parse_price(self._message[44])
        except ValueError:
            self._blame(Code.OFF_TICK, "The price must be a multiple of the tick.")
            return None

    def _blame(self, code: Code, text: str) -> None:
        self.fault = self.fault or Refusal(code, text)
