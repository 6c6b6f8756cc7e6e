"""The market as JSON. Prices are decimal strings in cents."""

from typing import Any

from engine.book.book import Top
from engine.book.orders import Order
from engine.events import Traded
from engine.ids import order_id, trade_id
from engine.listing import Listing
from engine.operations.effect import Effect
from engine.prices import Price, price_text
from engine.reference.profile import Ratings
from engine.reference.sizes import liquidity_rating, market_size, reserve_size
from engine.times import clock_text, date_of
from gateways.clock import ClockState
from gateways.fix.account import Account

Json = dict[str, Any]


def clock(state: ClockState) -> Json:
    return {
        "date": date_of(state.now).isoformat(),
        "time": clock_text(state.now, "milliseconds"),
        "speed": int(state.speed) if state.speed == int(state.speed) else state.speed,
        "jumping": state.jump is not None,
        "lagging": state.lagging,
        "fault": state.fault,
    }


def instrument(listing: Listing, ratings: Ratings) -> Json:
    listed, today, indicative = listing.instrument, listing.statistics, listing.indicative
    return {
        "id": listed.id,
        "symbol": listed.symbol,
        "name": listed.name,
        "segment": listed.segment,
        "lot": listed.lot,
        "tick": _price(listed.tick),
        "mrs": reserve_size(listed, listing.segment),
        "ems": market_size(listed, ratings),
        "liquidity_rating": liquidity_rating(listed, ratings),
        "previous_close": _price(today.previous_close),
        "session": listing.session,
        "extension": listing.phase.extension,
        "suspended": False,
        "static_reference": _price(listing.references.static),
        "dynamic_reference": _price(listing.references.dynamic),
        "open": _price(today.open),
        "high": _price(today.high),
        "low": _price(today.low),
        "last": _price(today.last),
        "close": _price(today.close),
        "volume": today.volume,
        "vwap": _price(today.vwap),
        "bid": _top(listing.quote.bid),
        "offer": _top(listing.quote.offer),
        "indicative": indicative and {"price": _price(indicative.price), "size": indicative.size},
    }


def order(resting: Order) -> Json:
    return {
        "id": order_id(resting.id),
        "symbol": resting.symbol,
        "firm": resting.owner.firm,
        "side": resting.side,
        "price": _price(resting.price),
        "size": resting.size,
        "leaves": resting.leaves,
        "status": resting.status,
        "type": resting.type,
        "tif": resting.tif,
        "place": resting.place,
        "stop_price": _price(resting.stop_price),
    }


def trade(event: Traded) -> Json:
    return {
        "id": trade_id(event.trade.id),
        "symbol": event.symbol,
        "time": clock_text(event.at, "milliseconds"),
        "price": _price(event.trade.price),
        "size": event.trade.size,
        "type": event.trade.type,
        "status": "live",
    }


def effect(touched: Effect) -> Json:
    return {
        "instruments": touched.instruments,
        "orders": [order_id(number) for number in touched.orders],
        "firms": touched.firms,
        "still_halted": touched.still_halted,
    }


def connection(account: Account) -> Json:
    return {
        "gateway": account.login.gateway,
        "comp_id": account.login.comp_id,
        "firm": account.login.member.firm,
        "state": "logged_on" if account.logged_on else "disconnected",
        "next_in": account.ledger.next_in,
        "next_out": account.ledger.next_out,
        "last_refusal": account.last_refusal,
    }


def _price(price: Price | None) -> str | None:
    return None if price is None else price_text(price)


def _top(top: Top | None) -> Json | None:
    return {"price": _price(top.price), "size": top.size, "orders": top.orders} if top else None
