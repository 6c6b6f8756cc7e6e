"""Writes an order, and what has happened to it, as an Execution Report.

The runs of fields that many orders share are rendered once and cached. Without that, an order on
the FIX benchmark takes about a tenth more CPU.
"""

from collections.abc import Iterable
from functools import cache, lru_cache
from typing import cast

from engine.model import events
from engine.model.firms import Owner
from engine.model.ids import execution_id, order_id, trade_id
from engine.model.orders import (
    EXPIRY_TEXT,
    STOPS,
    Capacity,
    Expiry,
    Order,
    OrderType,
    Peg,
    Place,
    TimeInForce,
)
from engine.model.prices import price_text
from engine.model.refusals import Code
from engine.model.times import Instant
from gateways.fix.application import values
from gateways.fix.application.fields import (
    NORMAL_BOOK,
    PARTITION,
    FieldMapper,
    Pairs,
    parties,
    roles_of,
)
from gateways.fix.application.reject_text import reject_text
from gateways.fix.wire.codec import render
from gateways.fix.wire.message import Outgoing

_REPRICED, _MARKET_OPTION, _OTHER = 3, 8, 99
"""Values of ExecRestatementReason (378)."""
_GDX, _CROSS = TimeInForce.GDX, Place.CROSS
_PARTITION, _BOOK, _NEW = (render([field]) for field in (PARTITION, NORMAL_BOOK, (150, "0")))
_UNDISCLOSED = render([(1138, 0), (1084, values.UNDISCLOSED)])


def execution_report(
    mapper: FieldMapper, event: events.OrderEvent, client_id: str, possible_resend: bool
) -> Outgoing:
    kind = type(event)
    what = _NEW if kind is events.OrderAccepted else render(_exec_type_fields(event, client_id))
    at = None if kind is events.OrderRejected else event.at
    execution = f"17={execution_id(event.execution)}\x01{what}"
    body = order_report(mapper, event.order, client_id, at, execution)
    return Outgoing("8", body, possible_resend=possible_resend)


def order_report(
    mapper: FieldMapper, order: Order, client_id: str, at: Instant | None, execution: str
) -> str:
    """Return a report's body. `execution` is its rendered ExecID, ExecType and their fields.

    An order from a desk has no ClOrdID, so its OrderID stands in.
    """
    number = order_id(order.id)
    leaves = order.leaves
    hidden = order.peg is not None or order.tif is _GDX
    parts = (
        f"{_PARTITION}11={client_id or number}\x01",
        order.secondary_id and f"526={order.secondary_id}\x01",
        f"37={number}\x01{execution}39={values.STATUSES[order.status]}\x01{_BOOK}",
        f"151={leaves}\x0114={order.filled}\x01",
        _identity_fields(mapper, order.symbol, order.owner, order.account),
        _type_fields(order.type, order.tif, order.place),
        order.expires_at and f"126={mapper.second(order.expires_at)}\x01",
        order.expires_on and f"432={order.expires_on:%Y%m%d}\x01",
        f"54={values.SIDES[order.side]}\x0138={order.size}\x01",
        _UNDISCLOSED if hidden else f"1138={leaves}\x01",
        order.min_size is not None and f"110={order.min_size}\x01",
        order.price is not None and f"44={price_text(order.price)}\x01",
        order.stop_price is not None and f"99={price_text(order.stop_price)}\x01",
        _instruction_fields(order.eod_opt_in, order.exclude_hidden, order.peg, order.capacity),
        at and f"60={mapper.time(at)}\x01",
        order.by_operations and "27000=1\x01",
        order.cross_id and f"548={order.cross_id}\x01",
        order.place is _CROSS and f"549={values.INTERNAL_CROSS}\x01",
    )
    return "".join(cast("Iterable[str]", filter(None, parts)))


@lru_cache(4_096)
def _identity_fields(mapper: FieldMapper, symbol: str, owner: Owner, account: str) -> str:
    """A rejected order's account is whatever was typed, so it is shown only if it is digits."""
    shown = account if account.isdecimal() and account.isascii() else None
    return render([*mapper.instrument(symbol), *parties(roles_of(owner)), (1, shown)])


@cache
def _type_fields(kind: OrderType, tif: TimeInForce, place: Place) -> str:
    elects = kind in STOPS or tif is TimeInForce.CPX
    working = ("Y" if place is Place.BOOK else "N") if elects else None
    return render([(636, working), (40, values.TYPES[kind]), (59, values.TIFS[tif])])


@cache
def _instruction_fields(
    eod_opt_in: bool, exclude_hidden: bool, peg: Peg | None, capacity: Capacity
) -> str:
    asked = {values.EOD_OPT_IN: eod_opt_in, values.EXCLUDE_HIDDEN: exclude_hidden}
    flags = [flag for flag, on in asked.items() if on]
    pegged = peg and values.PEGS[peg]
    return render(
        [(18, " ".join(flags) or None), (1094, pegged), (528, values.CAPACITIES[capacity])]
    )


def _exec_type_fields(event: events.OrderEvent, client_id: str) -> Pairs:
    """Return ExecType (150), and the fields that go with it."""
    match event:
        case events.OrderRejected(refusal=refusal):
            text = reject_text(refusal, ehl=event.order.exclude_hidden)
            return [(150, "8"), (103, refusal.code), (58, text)]
        case events.OrderFilled():
            fill: Pairs = [(32, event.size), (31, price_text(event.price))]
            return [(150, "F"), *fill, (880, trade_id(event.trade_id))]
        case events.FillRevised():
            named: Pairs = [
                (19, execution_id(event.fill_execution)),
                (880, trade_id(event.trade_id)),
            ]
            corrected: Pairs = [(150, "G"), (32, event.size), (31, price_text(event.price))]
            return [*(corrected if event.size else [(150, "H")]), *named]
        case events.OrderRestated() | events.OrderAmended(by_operations=True):
            return [(150, "D"), (378, _MARKET_OPTION)]
        case events.OrderExpired():
            code = Code.EHL_NOT_IN_SESSION if event.expiry is Expiry.EHL_SESSION else None
            return [(150, "C"), (103, code), (58, EXPIRY_TEXT[event.expiry])]
        case events.OrderElected() | events.OrderInjected():
            return [(150, "L")]
        case events.OrderParked():
            return [(150, "9")]
        case events.OrderRepriced():
            return [(150, "D"), (378, _REPRICED)]
        case events.OrderCancelled(by_operations=True):
            return [(150, "4"), (378, _MARKET_OPTION)]
        case events.OrderCancelled() | events.OrderAmended():
            asked = event.original_client_id not in ("", client_id)
            kind = "4" if isinstance(event, events.OrderCancelled) else "5"
            return [(41, event.original_client_id if asked else None), (150, kind), (378, _OTHER)]
    return [(150, "0")]
