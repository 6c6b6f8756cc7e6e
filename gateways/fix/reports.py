"""Events as 8, 9 and B."""

from zoneinfo import ZoneInfo

from engine import events
from engine.book.orders import EXPIRY_TEXT, STOPS, Expiry, Order, Place, TimeInForce
from engine.ids import execution_id, order_id, trade_id
from engine.prices import price_text
from engine.refusals import Code
from engine.state import State
from engine.times import Instant, utc
from gateways.fix import values
from gateways.fix.codec import render, timestamp
from gateways.fix.dictionary import Message
from gateways.fix.ledger import Outgoing
from gateways.fix.requests import parties_of
from gateways.text import HEADLINE, ascii_text

Pairs = list[tuple[int, object]]

_PARTITION, _NORMAL_BOOK, _EXCHANGE_ID = (1180, 1), (30001, 1), (22, 8)
_REPRICED, _MARKET_OPTION = 3, 8
_ECHOED = (11, 526, 48, 22, 1, 40, 59, 126, 432, 54, 38, 1084, 110, 44, 99, 528, 18, 1094)


class Reports:
    def __init__(self, state: State) -> None:
        self._zone = ZoneInfo(state.profile.timezone)
        self._ids = {symbol: each.instrument.id for symbol, each in state.listings.items()}

    def execution(self, event: events.OrderEvent, client_id: str) -> Outgoing:
        order, owner = event.order, event.order.owner
        body: Pairs = [
            _PARTITION,
            (17, execution_id(event.execution)),
            (11, client_id),
            (526, order.secondary_id or None),
            (37, order_id(order.id)),
            *_what_happened(event, client_id),
            (39, values.STATUSES[order.status]),
            _NORMAL_BOOK,
            (151, order.leaves),
            (14, order.filled),
            (48, self._ids[order.symbol]),
            _EXCHANGE_ID,
            *_parties(owner.trader, owner.group, owner.firm),
            (1, order.account),
            *self._terms(order),
            (528, values.CAPACITIES[order.capacity]),
            (60, self._time(event.at)),
            (27000, 1 if order.by_operations else None),
        ]
        return Outgoing("8", render(body))

    def order_reject(self, event: events.OrderRejected, request: Message) -> Outgoing:
        """It echoes the request, which may hold values that no order could."""
        refusal, owner = event.refusal, event.order.owner
        identity: Pairs = [
            (17, execution_id(event.execution)),
            (37, order_id(event.order.id)),
            (151, 0),
            (14, 0),
        ]
        body: Pairs = [
            _PARTITION,
            *([] if refusal.code is Code.DUPLICATE_CLIENT_ID else identity),
            (150, "8"),
            (39, "8"),
            _NORMAL_BOOK,
            (103, refusal.code),
            (58, ascii_text(refusal.text)),
            *_parties(owner.trader, owner.group, owner.firm),
            *((tag, request.get(tag)) for tag in _ECHOED),
        ]
        return Outgoing("8", render(body))

    def cancel_reject(self, event: events.ChangeRejected, request: Message) -> Outgoing:
        parties = parties_of(request)
        body: Pairs = [
            (11, request[11]),
            (526, request.get(526)),
            _PARTITION,
            (41, request.get(41)),
            (37, "NONE" if event.order_id is None else order_id(event.order_id)),
            *_parties(parties[values.TRADER], parties[values.TRADER_GROUP]),
            (39, values.STATUSES[event.status]),
            (434, 1 if request[35] == "F" else 2),
            _NORMAL_BOOK,
            (102, event.refusal.code),
            (58, ascii_text(event.refusal.text)),
            (60, self._time(event.at)),
        ]
        return Outgoing("9", render(body))

    def news(self, event: events.Announced) -> Outgoing:
        news = event.news
        body: Pairs = [
            _PARTITION,
            (42, self._time(event.at).partition(".")[0]),
            (61, news.urgency),
            (148, ascii_text(news.headline, HEADLINE)),
            (33, 1),
            (58, ascii_text(news.text)),
            (146, len(news.symbols) or None),
        ]
        for symbol in news.symbols:
            body += [(48, self._ids[symbol]), _EXCHANGE_ID]
        return Outgoing("B", render(body))

    def _terms(self, order: Order) -> Pairs:
        hidden = order.peg is not None or order.tif is TimeInForce.GDX
        flags = {values.EOD_OPT_IN: order.eod_opt_in, values.EXCLUDE_HIDDEN: order.exclude_hidden}
        elects = order.type in STOPS or order.tif is TimeInForce.CPX
        return [
            (636, ("Y" if order.place is Place.BOOK else "N") if elects else None),
            (40, values.TYPES[order.type]),
            (59, values.TIFS[order.tif]),
            (126, order.expires_at and self._time(order.expires_at).partition(".")[0]),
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

    def _time(self, at: Instant) -> str:
        return timestamp(utc(at, self._zone))


def _what_happened(event: events.OrderEvent, client_id: str) -> Pairs:
    match event:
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


def _parties(trader: str, group: str, firm: str | None = None) -> Pairs:
    named = {values.TRADER: trader, values.TRADER_GROUP: group, values.FIRM: firm}
    roles = [(role, name) for role, name in named.items() if name is not None]
    fields: Pairs = [(453, len(roles))]
    for role, name in roles:
        fields += [(448, name), (447, "D"), (452, role)]
    return fields
