"""A U2, as the list that it names."""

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
_ONLY_ON = {Kind.ATTRIBUTES: REGULAR, Kind.ADVERTS: NEGOTIATED}


class Topic(NamedTuple):
    kind: Kind
    board: str = ""
    symbol: str = ""


class UnreadableError(Exception):
    """Answered as section 22 says."""

    def __init__(self, reply: notices.Reply, about: str) -> None:
        super().__init__(f"{reply.text.strip()}: {about}")
        self.reply, self.about = reply, about


def topic_of(request: Message, firm: str, symbols: Mapping[str, str]) -> Topic:
    """Raises UnreadableError, or BusinessRejectError for a list that cannot be had."""
    if request[6050] not in _NEEDS:
        raise BusinessRejectError(f"ReqType must be one of {', '.join(Kind)}", 6050)
    kind = Kind(request[6050])
    for tag in (needs := _NEEDS[kind]):
        if tag not in request:
            raise UnreadableError(notices.BAD_FIELD, f"Error at {notices.quoted(request, tag)}")
    board = board_of(request[65]) if 65 in needs else ""
    if board is None or _ONLY_ON.get(kind, board) != board:
        raise UnreadableError(notices.BAD_BOARD, notices.quoted(request, 65))
    if (symbol := symbols.get(request[48]) if 48 in needs else "") is None:
        raise UnreadableError(notices.BAD_SECURITY, notices.quoted(request, 48))
    if 6009 in needs and request[6009] != EQUITY:
        raise BusinessRejectError(f"the only market is {EQUITY}", 6009)
    if 76 in needs and request[76] != firm:
        raise BusinessRejectError(f"this user may see the limit of {firm} only", 76)
    return Topic(kind, board, symbol)


def reference_of(request: Message, topic: Topic) -> str:
    """What a reply says that it answers."""
    tags = (65, 48) if topic.symbol else (65,) if topic.board else (6050,)
    return " ".join(notices.quoted(request, tag) for tag in tags)
