"""Reads a subscription request (U2), to find which list it names."""

from collections.abc import Mapping
from enum import StrEnum
from typing import NamedTuple

from gateways.fix.application.fields import BusinessRejectError
from gateways.fix.wire.message import Message
from gateways.qri import notices
from gateways.qri.values import EQUITY, NEGOTIATED, REGULAR, board_of


class Kind(StrEnum):
    """ReqType (6050)."""

    ORDERS = "O"
    TRADES = "T"
    DEALS = "N"
    LIMIT = "L"
    SECURITIES = "E"
    ATTRIBUTES = "C"
    ADVERTS = "B"


_NEEDS = {
    Kind.ORDERS: (6052,),
    Kind.TRADES: (6052, 54),
    Kind.DEALS: (6052,),
    Kind.LIMIT: (76,),
    Kind.SECURITIES: (65, 6009),
    Kind.ATTRIBUTES: (65, 48, 6009),
    Kind.ADVERTS: (65, 48),
}
"""The tags that a request for each list must have."""
_ONLY_ON = {Kind.ATTRIBUTES: REGULAR, Kind.ADVERTS: NEGOTIATED}
"""The lists that exist on one board only."""


class Topic(NamedTuple):
    """One list that a client can subscribe to."""

    kind: Kind
    board: str = ""
    symbol: str = ""


class UnreadableError(Exception):
    """A request lacks a field, or names an unknown board or security (section 22)."""

    def __init__(self, reply: notices.Reply, about: str) -> None:
        super().__init__(f"{reply.text.strip()}: {about}")
        self.reply = reply
        self.about = about


def topic_of(request: Message, firm: str, symbols: Mapping[str, str]) -> Topic:
    """Return the list that a request names. Raises UnreadableError or BusinessRejectError."""
    if request[6050] not in _NEEDS:
        raise BusinessRejectError(f"ReqType must be one of {', '.join(Kind)}", 6050)
    kind = Kind(request[6050])
    needs = _NEEDS[kind]
    for tag in needs:
        if tag not in request:
            raise UnreadableError(notices.BAD_FIELD, f"Error at {notices.quoted(request, tag)}")
    board = board_of(request[65]) if 65 in needs else ""
    if board is None or _ONLY_ON.get(kind, board) != board:
        raise UnreadableError(notices.BAD_BOARD, notices.quoted(request, 65))
    symbol = symbols.get(request[48]) if 48 in needs else ""
    if symbol is None:
        raise UnreadableError(notices.BAD_SECURITY, notices.quoted(request, 48))
    if 6009 in needs and request[6009] != EQUITY:
        raise BusinessRejectError(f"the only market is {EQUITY}", 6009)
    if 76 in needs and request[76] != firm:
        raise BusinessRejectError(f"this user may see the limit of {firm} only", 76)
    return Topic(kind, board, symbol)


def reference_of(request: Message, topic: Topic) -> str:
    """Return the fields that a reply quotes, to show which request it answers."""
    tags = (65, 48) if topic.symbol else (65,) if topic.board else (6050,)
    return " ".join(notices.quoted(request, tag) for tag in tags)
