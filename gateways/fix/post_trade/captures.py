"""Writes a Trade Capture Report (AE), and the acknowledgement (AR) of one from a client."""

from engine.model import events
from engine.model.events import TradeStep
from engine.model.ids import execution_id, order_id, trade_id
from engine.model.orders import Side
from engine.model.prices import price_text
from engine.model.times import Instant, date_of
from engine.model.trades.trade import Trade, TradeType
from gateways.fix.application import values
from gateways.fix.application.fields import PARTITION, FieldMapper, Pairs, parties, roles_of
from gateways.fix.wire.codec import render
from gateways.fix.wire.message import Message, Outgoing
from gateways.fix.wire.trade_types import SUB_TYPES
from gateways.net.text import ascii_text

_STEPS: dict[TradeStep | None, tuple[int, str | None]] = {
    None: (0, "F"),
    TradeStep.REPORTED: (1, None),
    TradeStep.CONFIRMED: (2, None),
    TradeStep.CANCEL_ASKED: (14, None),
    TradeStep.DECLINED: (3, "8"),
    TradeStep.LAPSED: (3, "C"),
    TradeStep.WITHDRAWN: (6, "4"),
    TradeStep.CANCELLED: (6, "H"),
    TradeStep.CORRECTED: (5, "G"),
}
"""TradeReportType (856) and ExecType (150). With no step, the trade has just been made."""

_BROKEN = 7
"""The TradeReportType (856) of a trade that Market Operations has cancelled."""
_NEW, _CANCEL, _REPLACE = 0, 1, 2
"""Values of TradeReportTransType (487)."""
_AUCTIONS = TradeType.UNCROSSING, TradeType.VOLUME_AUCTION


def capture_report(
    mapper: FieldMapper, trade: Trade, side: Side, step: TradeStep | None, at: Instant, ids: Pairs
) -> Outgoing:
    """Write the report for one side. Only a trade off the book names the other firm."""
    own = trade.party(side)
    other = trade.party(side.opposite).owner.firm
    report_type, exec_type = _STEPS[step]
    agreed = trade.agreed_at or trade.at
    body: Pairs = [
        PARTITION,
        *ids,
        (572, None if trade.on_book else own.client_id or None),
        (1003, trade_id(trade.id)),
        (820, trade_id(trade.print_id) if trade.print_id not in (0, trade.id) else None),
        (1123, 0 if trade.on_book else 1 if other == own.owner.firm else 3),
        (856, _BROKEN if step is TradeStep.CANCELLED and trade.by_operations else report_type),
        (487, _transaction(trade, step)),
        (150, exec_type),
        (573, 0 if trade.executed else 1),
        (828, trade_type(trade)),
        (829, SUB_TYPES.get(trade.type)),
        (574, _match_type(trade)),
        *mapper.instrument(trade.symbol),
        (32, trade.size),
        (31, price_text(trade.price)),
        (75, f"{date_of(agreed):%Y%m%d}"),
        (60, mapper.time(agreed if step in (None, TradeStep.REPORTED) else at)),
        (552, 1),
        (54, values.SIDES[side]),
        (1427, execution_id(own.execution) if own.execution else None),
        *parties(roles_of(own.owner) | {values.COUNTERPARTY: "" if trade.on_book else other}),
        (1, own.account or None),
        (528, values.CAPACITIES[own.capacity] if own.account else None),
        (37, order_id(own.order) if own.order else None),
        (11, own.client_id or None if trade.on_book else None),
    ]
    return Outgoing("AE", render(body))


def acknowledgement(
    mapper: FieldMapper, request: Message, happened: list[events.Event], at: Instant
) -> Outgoing:
    refusal = events.refusal_in(happened)
    made = (event.trade for event in happened if isinstance(event, events.TradeEvent))
    body: Pairs = [
        PARTITION,
        (571, request[571]),
        (1003, next((trade_id(trade.id) for trade in made), request.get(1003))),
        *mapper.echo(request, 856, 487),
        (939, 1 if refusal else 0),
        (751, refusal and refusal.code),
        (58, refusal and ascii_text(refusal.text)),
        *mapper.echo(request, 48, 22),
        (60, mapper.time(at)),
    ]
    return Outgoing("AR", render(body))


def trade_type(trade: Trade) -> int:
    """Return TrdType (828)."""
    return 0 if trade.on_book else 54


def _transaction(trade: Trade, step: TradeStep | None) -> int:
    """Return TradeReportTransType (487). Once a trade is made, a step corrects or cancels it."""
    if step is TradeStep.CORRECTED:
        return _REPLACE
    return _CANCEL if step and (trade.executed or step is TradeStep.WITHDRAWN) else _NEW


def _match_type(trade: Trade) -> int:
    """Return MatchType (574): an auction or continuous trading, or a one- or two-party report."""
    if trade.on_book:
        return 5 if trade.type in _AUCTIONS else 4
    return 1 if trade.buyer.owner.firm == trade.seller.owner.firm else 2
