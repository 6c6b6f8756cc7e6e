"""The routes that read a book at any moment and any order's history. They change nothing."""

from collections.abc import Callable
from itertools import islice

from aiohttp import web

from engine.model import events
from engine.model.events import AnyOrderEvent
from engine.model.ids import order_id, order_number, trade_id
from engine.model.orders import EXPIRY_TEXT, Place
from engine.model.sessions import Session
from engine.model.times import Instant, clock_text, date_of, local
from engine.state.book import Book
from gateways.api.desk import PAGE_SIZE
from gateways.api.replay import BookChange, CascadeStep, PastBook
from gateways.control import views
from gateways.control.bodies import NotFoundError, parse_time
from gateways.control.replies import json_reply
from gateways.control.views import Json, price_json
from gateways.port import VenuePort
from gateways.views.replay.books import book_at
from gateways.views.replay.pages import change_of


class PastRoutes:
    def __init__(self, venue: Callable[[], VenuePort]) -> None:
        """`venue` returns the venue that is running now, or raises UnavailableError."""
        self._venue = venue

    def table(self) -> list[web.RouteDef]:
        return [web.get("/v1/book", self._book), web.get("/v1/orders/{id}", self._order)]

    async def _book(self, request: web.Request) -> web.Response:
        venue = self._venue()
        if unknown := request.query.keys() - {"symbol", "at"}:
            raise ValueError(f"The filters are symbol and at, not {min(unknown)[:80]}.")
        symbol, now = request.query.get("symbol"), venue.clock.now
        if not symbol:
            raise ValueError("Give symbol: an instrument's symbol.")
        if symbol not in venue.state.listings:
            raise NotFoundError(f"{symbol[:80]!r} is not listed.")
        if text := request.query.get("at"):
            at = parse_time("at", text, now)
            book, session = await book_at(venue.past, symbol, at)
        else:
            at, session = now, venue.state.listings[symbol].session
            book = _live_book(venue.state.books[symbol])
        return json_reply({"symbol": symbol, "at": _time(at, now), **_book(book, session)})

    async def _order(self, request: web.Request) -> web.Response:
        venue, text = self._venue(), request.match_info["id"]
        history = await venue.past.order_history(order_number(text))
        if not history:
            oldest = (await venue.past.replay_days())[0]
            raise NotFoundError(
                f"There is no order {text[:20]!r} in the retained days, which start on {oldest}."
            )
        order, now = history[-1].order, venue.clock.now
        return json_reply(
            {
                **views.order(order),
                "entered_size": order.entered_size,
                "filled": order.filled,
                "history": [_order_event(event, now) for event in history],
            }
        )


def cascade(links: list[CascadeStep], now: Instant) -> list[Json]:
    return [
        {
            "time": _time(link.at, now),
            "text": link.text,
            "order": order_id(link.order) if link.order else None,
            "trade": trade_id(link.trade) if link.trade else None,
        }
        for link in links
    ]


def _live_book(book: Book) -> PastBook:
    """Returns enough of the engine's book to fill a reply, and to show whether there is more."""
    unseen = (order for place in book.unseen for order in book.orders_in(place))
    return PastBook(
        *(
            [change_of(events.OrderCarried(0, 0, order)) for order in islice(orders, PAGE_SIZE + 1)]
            for orders in (book.bids, book.offers, unseen)
        )
    )


def _book(book: PastBook, session: Session) -> Json:
    lists = {
        name: list(map(_resting, orders[:PAGE_SIZE])) for name, orders in book._asdict().items()
    }
    return {"session": session, **lists, "more": any(len(orders) > PAGE_SIZE for orders in book)}


def _resting(change: BookChange) -> Json:
    shown: Json = {
        "id": order_id(change.order),
        "firm": change.firm,
        "price": price_json(change.price),
        "leaves": change.leaves,
    }
    if change.place is Place.BOOK:
        return shown
    stop_price = price_json(change.stop_price)
    return {**shown, "side": change.side, "place": change.place, "stop_price": stop_price}


def _order_event(event: AnyOrderEvent, now: Instant) -> Json:
    """A fill has its own price and size, and an ending has the shares that it removed."""
    order, change = event.order, change_of(event)
    price, size, reason = order.price, order.size, None
    match event:
        case events.OrderFilled() | events.FillRevised():
            price, size = event.price, event.size
        case events.OrderCancelled():
            size -= order.filled
            reason = "Market Operations cancelled it." if event.by_operations else None
        case events.OrderExpired():
            size, reason = size - order.filled, EXPIRY_TEXT[event.expiry]
        case events.OrderRejected():
            reason = event.refusal.text
    return {
        "time": _time(event.at, now),
        "event": change.kind,
        "price": price_json(price),
        "size": size,
        "leaves": change.leaves,
        "trade": trade_id(change.trade) if change.trade else None,
        "reason": reason,
    }


def _time(at: Instant, now: Instant) -> str:
    """Returns a time as `at` takes it, with its date unless it is today's."""
    if date_of(at) == date_of(now):
        return clock_text(at, "milliseconds")
    return local(at).isoformat(timespec="milliseconds")
