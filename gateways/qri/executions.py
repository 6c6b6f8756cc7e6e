"""The four lists that come as Execution Reports: orders, trades, deals and advertisements."""

from datetime import date

from engine.model.events import OrderAmended, OrderEvent, OrderExpired
from engine.model.firms import Owner
from engine.model.ids import order_id, trade_id
from engine.model.orders import EXPIRY_TEXT, Side, Status, TimeInForce
from engine.model.prices import Price
from engine.model.reference.calendar import settlement_day
from engine.model.reference.instruments import Instrument
from engine.model.times import Instant, date_of
from engine.model.trades.advert import Advert, AdvertStatus
from engine.model.trades.trade import Trade, TradeStatus, TradeType
from gateways.fix.application.fields import Pairs
from gateways.fix.application.values import SIDES
from gateways.fix.session.message_store import MessageStore
from gateways.fix.wire.codec import render
from gateways.fix.wire.message import Outgoing
from gateways.port import VenuePort
from gateways.qri import values
from gateways.qri.daily_numbers import DailyNumbers
from gateways.qri.values import BLANK, MASKED, NEGOTIATED, REGULAR

_OPEN, _MATCHED, _WITHDRAWN, _AMENDED = "0", "2", "4", "5"
_PENDING_CANCEL, _CONFIRMED, _CROSSED = "6", "D", "R"
"""OrdStatus (39) and ExecType (150)."""
_ORDERS = {Status.FILLED: _MATCHED, Status.CANCELLED: _WITHDRAWN, Status.EXPIRED: _WITHDRAWN}
_DEALS = {TradeStatus.PENDING: _OPEN, TradeStatus.CONFIRMED: _CONFIRMED, TradeStatus.LIVE: _MATCHED}
_ADVERTS = {AdvertStatus.OPEN: _OPEN, AdvertStatus.AMENDED: _AMENDED}
_TIFS = {TimeInForce.IOC: "3", TimeInForce.FOK: "4", TimeInForce.SESSION: "S"}
"""Any other time in force is given as that of a day order."""
_MARKET, _LIMIT = 1, 7
"""Values of OrdType (40)."""
_STATUS = 3
"""A value of ExecTransType (20)."""
_INDONESIAN = "I"
"""The type of account, in Account (1)."""


class Executions:
    """Writes the rows of one login's lists. Each row takes that login's next ExecID."""

    def __init__(self, venue: VenuePort, daily_numbers: DailyNumbers, store: MessageStore) -> None:
        self._venue = venue
        self._daily_numbers = daily_numbers
        self._store = store

    def order(self, event: OrderEvent) -> Outgoing:
        """Write a row of the order list (section 5). Quantities are in lots."""
        order = event.order
        amended = isinstance(event, OrderAmended)
        number = self._daily_numbers.order_number(order.id)
        lot = self._listed(order.symbol).lot
        status = _AMENDED if amended else _ORDERS.get(order.status, _OPEN)
        return self._report(
            *self._identity_fields(number, order.client_id or order_id(order.id), order.owner),
            (21, 1),
            (41, number if amended else 0),
            *self._status_fields(status, status, _INDONESIAN, event.at),
            *self._security_fields(order.symbol, BLANK, REGULAR, order.side, order.price),
            (38, order.size // lot),
            (40, _LIMIT if order.price or order.peg else _MARKET),
            *self._validity_fields(order.tif, order.expires_on, event.at),
            (151, order.leaves // lot),
            (14, order.filled // lot),
            (58, EXPIRY_TEXT[event.expiry] if isinstance(event, OrderExpired) else BLANK),
            (376, values.trading_id(order.account)),
        )

    def trade(self, trade: Trade, side: Side) -> Outgoing:
        """Write a row of the trade list (section 7), with the other party masked.

        The quantity is in lots for a trade on the book, and in shares for a negotiated deal.
        """
        own = trade.party(side)
        status = _trade_status(trade)
        if trade.on_book:
            number = self._daily_numbers.order_number(own.order)
            entered = self._daily_numbers.orders[own.owner.firm][own.order].order.entered_at
            board = REGULAR
            size = trade.size // self._listed(trade.symbol).lot
        else:
            number = self._daily_numbers.deal_number(trade)
            entered = trade.confirmed_at or trade.at
            board = NEGOTIATED
            size = trade.size
        reference = order_id(own.order) if trade.on_book else trade_id(trade.id)
        return self._report(
            (198, self._daily_numbers.trade_number(trade)),
            *self._identity_fields(number, own.client_id or reference, own.owner),
            *((382, 1), (375, MASKED), (337, MASKED)),
            *self._status_fields(status, status, _INDONESIAN, trade.at),
            *self._security_fields(trade.symbol, trade.symbol, board, side, trade.price),
            (60, values.clock(trade.at)),
            (168, values.moment(entered)),
            (31, values.price(trade.book_price or trade.price)),
            (151, 0),
            (14, size),
            (58, f"{values.whole(trade.size * trade.price):016}{0:016}{MASKED}"),
            (376, values.trading_id(own.account)),
        )

    def deal(self, deal: Trade, side: Side) -> Outgoing:
        """Write a row of the deal list (section 9). The other trader is blank until it confirms."""
        own, other = deal.party(side), deal.party(side.opposite)
        status = _DEALS.get(deal.status, _WITHDRAWN)
        number = self._daily_numbers.deal_number(deal)
        return self._report(
            *self._identity_fields(number, own.client_id or trade_id(deal.id), own.owner),
            *((382, 1), (375, other.owner.firm), (337, _user(other.owner))),
            *self._status_fields(
                _OPEN if status == _CONFIRMED else status, status, _INDONESIAN, deal.at
            ),
            (172, int(deal.free_of_payment)),
            *self._security_fields(deal.symbol, deal.symbol, NEGOTIATED, side, deal.price),
            (38, deal.size),
            (168, values.moment(deal.confirmed_at or deal.at)),
            (31, values.price(deal.book_price)),
            (151, 0),
            (14, 0),
            (58, f"  {values.trading_id(other.account)} "),
            (376, values.trading_id(own.account)),
        )

    def advert(self, advert: Advert) -> Outgoing:
        """Write an advertisement (section 17), in shares. It is public, so it has no account."""
        number = self._daily_numbers.advert_number(advert)
        status = _ADVERTS.get(advert.status, _WITHDRAWN)
        return self._report(
            *self._identity_fields(number, str(number), advert.owner),
            (21, 2),
            (41, number if status == _AMENDED else 0),
            *self._status_fields(status, status, BLANK, advert.at),
            *self._security_fields(advert.symbol, BLANK, NEGOTIATED, advert.side, advert.price),
            (38, advert.size),
            (40, _LIMIT),
            *self._validity_fields(advert.tif, None, advert.at),
            (151, advert.size if advert.live else 0),
            (14, 0),
            (58, BLANK),
        )

    def _report(self, *fields: tuple[int, object]) -> Outgoing:
        """Add the fields of every row. ExecID is the time, a millisecond on if it would repeat."""
        stamp = values.clock(self._store.next_serial(self._venue.clock.now))
        return Outgoing("8", render([(17, stamp), *fields, (6, 0), (440, BLANK)]))

    def _identity_fields(self, number: int, reference: str, owner: Owner) -> Pairs:
        return [(37, number), (11, reference), (109, _user(owner)), (76, owner.firm)]

    def _status_fields(self, execution: str, status: str, account: str, at: Instant) -> Pairs:
        settles = values.day(settlement_day(self._venue.state.profile, date_of(at)))
        return [(20, _STATUS), (150, execution), (39, status), (1, account), (64, settles)]

    def _security_fields(
        self, symbol: str, shown: str, board: str, side: Side, price: Price | None
    ) -> Pairs:
        security = self._listed(symbol).id
        return [
            (55, shown),
            (65, board),
            (48, security),
            (54, SIDES[side]),
            (44, values.price(price)),
        ]

    def _validity_fields(self, tif: TimeInForce, until: date | None, at: Instant) -> Pairs:
        return [
            (59, _TIFS.get(tif, "0")),
            (432, values.day(until or date_of(at))),
            (18, BLANK),
            (75, values.moment(at)),
            (60, values.clock(at)),
        ]

    def _listed(self, symbol: str) -> Instrument:
        return self._venue.state.listings[symbol].instrument


def _trade_status(trade: Trade) -> str:
    if not trade.live:
        return _WITHDRAWN
    if trade.asking_side:
        return _PENDING_CANCEL
    arranged = trade.type is TradeType.CROSS or not trade.on_book
    return _CROSSED if arranged and trade.buyer.owner.firm == trade.seller.owner.firm else _MATCHED


def _user(owner: Owner) -> str:
    return owner.trader or BLANK
