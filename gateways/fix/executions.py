"""Orders, and what happens to them, as Execution Reports."""

from functools import lru_cache

from engine import events
from engine.book.orders import EXPIRY_TEXT, STOPS, Expiry, Order, Place, TimeInForce
from engine.ids import execution_id, order_id, trade_id
from engine.prices import price_text
from engine.reference.firms import Owner
from engine.refusals import Code
from engine.times import Instant
from gateways.fix import values
from gateways.fix.codec import render
from gateways.fix.ledger import Outgoing
from gateways.fix.vocabulary import NORMAL_BOOK, PARTITION, Pairs, Vocabulary, parties, roles_of
from gateways.text import ascii_text

_REPRICED, _MARKET_OPTION = 3, 8


def execution_report(words: Vocabulary, event: events.OrderEvent, client_id: str) -> Outgoing:
    what: Pairs = [(17, execution_id(event.execution)), *_what_happened(event, client_id)]
    at = None if type(event) is events.OrderRejected else event.at
    return order_report(words, event.order, client_id, at, what)


def order_report(
    words: Vocabulary, order: Order, client_id: str, at: Instant | None, what: Pairs
) -> Outgoing:
    """An order from a desk has no client order ID, so its own stands in."""
    number = order_id(order.id)
    named: Pairs = [PARTITION, (11, client_id or number), (526, order.secondary_id or None)]
    standing: Pairs = [(39, values.STATUSES[order.status]), NORMAL_BOOK, (151, order.leaves)]
    ending: Pairs = [
        (528, values.CAPACITIES[order.capacity]),
        (60, at and words.time(at)),
        (27000, 1 if order.by_operations else None),
        (548, order.cross_id or None),
        (549, values.INTERNAL_CROSS if order.place is Place.CROSS else None),
    ]
    start = render([*named, (37, number), *what, *standing, (14, order.filled)])
    whose = _whose(words, order.symbol, order.owner, order.account)
    return Outgoing("8", start + whose + render(_terms(words, order) + ending))


@lru_cache(4_096)
def _whose(words: Vocabulary, symbol: str, owner: Owner, account: str) -> str:
    """A rejected order's account is whatever was typed."""
    shown = account if account.isdecimal() and account.isascii() else None
    return render([*words.instrument(symbol), *parties(roles_of(owner)), (1, shown)])


def _terms(words: Vocabulary, order: Order) -> Pairs:
    hidden = order.peg is not None or order.tif is TimeInForce.GDX
    flags = {values.EOD_OPT_IN: order.eod_opt_in, values.EXCLUDE_HIDDEN: order.exclude_hidden}
    elects = order.type in STOPS or order.tif is TimeInForce.CPX
    return [
        (636, ("Y" if order.place is Place.BOOK else "N") if elects else None),
        (40, values.TYPES[order.type]),
        (59, values.TIFS[order.tif]),
        (126, order.expires_at and words.second(order.expires_at)),
        (432, order.expires_on and f"{order.expires_on:%Y%m%d}"),
        (54, values.SIDES[order.side]),
        (38, order.size),
        (1138, 0 if hidden else order.leaves),
        (1084, values.UNDISCLOSED if hidden else None),
        (110, order.min_size),
        (44, order.price and price_text(order.price)),
        (99, order.stop_price and price_text(order.stop_price)),
        (18, " ".join(flag for flag, is_set in flags.items() if is_set) or None),
        (1094, order.peg and values.PEGS[order.peg]),
    ]


def _what_happened(event: events.OrderEvent, client_id: str) -> Pairs:
    match event:
        case events.OrderAccepted():
            return [(150, "0")]
        case events.OrderRejected(refusal=refusal):
            return [(150, "8"), (103, refusal.code), (58, ascii_text(refusal.text))]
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
            return [(41, event.original_client_id if asked else None), (150, kind)]
    return [(150, "0")]
