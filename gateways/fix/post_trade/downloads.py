"""Finds the trades that a Trade Capture Report Request (AD) asks for, and writes its ack (AQ)."""

from collections.abc import Iterable
from typing import NamedTuple

from engine.model.events import TradeStep
from engine.model.ids import order_id, trade_id
from engine.model.orders import Side
from engine.model.trades.trade import Trade
from gateways.fix.application import values
from gateways.fix.application.fields import PARTITION, FieldMapper, Pairs
from gateways.fix.post_trade.captures import trade_type
from gateways.fix.wire.codec import render
from gateways.fix.wire.message import Message, Outgoing
from gateways.fix.wire.trade_types import SUB_TYPES

UNKNOWN_INSTRUMENT, UNSUPPORTED, OTHER = 1, 8, 99
"""Values of TradeRequestResult (749)."""
_ACCEPTED, _COMPLETED, _REJECTED = 0, 1, 2
"""Values of TradeRequestStatus (750)."""
_ALL, _MATCHING = "0", "1"
"""Values of TradeRequestType (569)."""


class DownloadRefusedError(Exception):
    def __init__(self, result: int, text: str) -> None:
        super().__init__(text)
        self.result = result


class Capture(NamedTuple):
    """One report of a download."""

    trade: Trade
    side: Side
    step: TradeStep | None


def check(mapper: FieldMapper, request: Message) -> None:
    """Raise DownloadRefusedError if the request is of a kind that the gateway does not serve."""
    if request[569] not in (_ALL, _MATCHING) or request.get(263, "0") != "0":
        text = "TradeRequestType (569) must be 0 or 1, and a request is for a snapshot only."
        raise DownloadRefusedError(UNSUPPORTED, text)
    if 48 in request and (request[48] not in mapper.symbols or request[22] != "8"):
        raise DownloadRefusedError(UNKNOWN_INSTRUMENT, "No such instrument is listed.")


def matching(
    mapper: FieldMapper, request: Message, trades: Iterable[Trade], firm: str
) -> list[Capture]:
    """Return the firm's reports that match. A cancelled trade has two: made, then cancelled."""
    captures = [
        Capture(trade, side, step)
        for trade in trades
        if trade.executed and firm in (trade.buyer.owner.firm, trade.seller.owner.firm)
        for step in ((None,) if trade.live else (None, TradeStep.CANCELLED))
        for side in trade.sides_of(firm)
    ]
    if request[569] == _ALL:
        return captures
    return [capture for capture in captures if _matches(mapper, request, capture)]


def acceptance(mapper: FieldMapper, request: Message, reports: int) -> Outgoing:
    return _reply(
        mapper, request, [(749, 0), (750, _ACCEPTED if reports else _COMPLETED), (748, reports)]
    )


def refusal(mapper: FieldMapper, request: Message, error: DownloadRefusedError) -> Outgoing:
    return _reply(mapper, request, [(749, error.result), (750, _REJECTED), (58, error)])


def _reply(mapper: FieldMapper, request: Message, outcome: Pairs) -> Outgoing:
    return Outgoing("AQ", render([PARTITION, *mapper.echo(request, 568, 569), *outcome]))


def _matches(mapper: FieldMapper, request: Message, capture: Capture) -> bool:
    trade, side, step = capture
    facts = {
        **dict(mapper.instrument(trade.symbol)),
        54: values.SIDES[side],
        1003: trade_id(trade.id),
        37: order_id(trade.party(side).order),
        150: "H" if step else "F",
        828: trade_type(trade),
        829: SUB_TYPES.get(trade.type),
    }
    return all(request[tag] == str(fact) for tag, fact in facts.items() if tag in request)
