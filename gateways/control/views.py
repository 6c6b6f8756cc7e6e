"""The market as JSON. Prices and amounts are decimal strings, in cents or the profile's unit."""

from typing import Any

from msgspec.structs import asdict

from engine.model.descriptions.effects import Effect
from engine.model.events import Audited
from engine.model.firms import Member
from engine.model.ids import order_id, trade_id
from engine.model.listing import Listing
from engine.model.orders import Order
from engine.model.prices import Price, price_text
from engine.model.quotes import Top
from engine.model.reference.profile import Ratings
from engine.model.reference.sizes import exchange_market_size, liquidity_rating, reserve_size
from engine.model.times import clock_text, date_of
from engine.model.trades.advert import Advert
from engine.model.trades.limits import TradingLimit
from engine.model.trades.trade import Trade
from engine.state.state import State
from gateways.api.alerts import Alert
from gateways.api.classroom import ClassView, SeatView
from gateways.api.clock import Bookmark, ClockState
from gateways.api.logins import LoginView
from gateways.api.why import Answer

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
    reporting, limits = listing.reporting, listing.price_limits
    return {
        "id": listed.id,
        "symbol": listed.symbol,
        "name": listed.name,
        "segment": listed.segment,
        "lot": listed.lot,
        "tick": _price(listing.tick),
        "price_limits": limits and {"low": _price(limits.low), "high": _price(limits.high)},
        "mrs": reserve_size(listed, listing.segment),
        "ems": exchange_market_size(listed, ratings),
        "liquidity_rating": liquidity_rating(listed, ratings),
        "previous_close": _price(today.previous_close),
        "session": listing.session,
        "extension": listing.phase.extension,
        "suspended": bool(listing.suspensions),
        "session_ends": clock_text(listing.phase.ends_at),
        "reporting": "halt" if reporting.halts else "open" if reporting.open else "closed",
        "markers": [
            {"code": each.code, "first_day": each.first, "last_day": each.last}
            for each in listing.markers
        ],
        "static_reference": _price(listing.references.static),
        "dynamic_reference": _price(listing.references.dynamic),
        "open": _price(today.open),
        "high": _price(today.high),
        "low": _price(today.low),
        "last": _price(today.last),
        "close": _price(today.close),
        "close_bid": _price(today.close_bid),
        "close_offer": _price(today.close_offer),
        "volume": today.volume,
        "vwap": _price(today.vwap),
        "off_book_volume": today.off_volume,
        "overall_vwap": _price(today.overall_vwap),
        "bid": _top(listing.quote.bid),
        "offer": _top(listing.quote.offer),
        "indicative": indicative and {"price": _price(indicative.price), "size": indicative.size},
    }


def order(resting: Order) -> Json:
    return {
        "id": order_id(resting.id),
        "symbol": resting.symbol,
        "firm": resting.owner.firm,
        "account": resting.account,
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


def trade(made: Trade) -> Json:
    return {
        "id": trade_id(made.id),
        "symbol": made.symbol,
        "time": clock_text(made.at, "milliseconds"),
        "price": _price(made.price),
        "size": made.size,
        "type": made.type,
        "status": made.status,
        "print_id": trade_id(made.print_id) if made.print_id else None,
        "buyer": made.buyer.owner.firm,
        "seller": made.seller.owner.firm,
        "awaiting": made.asking_side and made.party(made.asking_side.opposite).owner.firm,
    }


def advert(placed: Advert) -> Json:
    return {
        "id": placed.id,
        "symbol": placed.symbol,
        "firm": placed.owner.firm,
        "side": placed.side,
        "price": _price(placed.price),
        "size": placed.size,
        "tif": placed.tif,
        "status": placed.status,
    }


def trading_limit(of: TradingLimit) -> Json:
    amounts = "limit", "opening", "current", "planned"
    return {"firm": of.firm, **{name: _price(getattr(of, name)) for name in amounts}}


def member(trader: Member, state: State) -> Json:
    return {
        "firm": trader.firm,
        "name": trader.name,
        "trader_group": trader.group,
        "trader": trader.trader,
        "account": trader.account,
        "simulated": trader.simulated,
        "suspended": state.suspension_of(trader.owner()) is not None,
    }


def bookmark(kept: Bookmark) -> Json:
    return {
        "name": kept.name,
        "date": date_of(kept.at),
        "time": clock_text(kept.at, "milliseconds"),
    }


def answer(given: Answer) -> Json:
    rows = given.auction_table.candidates if given.auction_table else ()
    return {
        "title": given.title,
        "reasons": given.reasons,
        "decided_by": given.auction_table and given.auction_table.decider,
        "candidates": [
            {"price": _price(x.price), "volume": x.volume, "surplus": x.surplus} for x in rows
        ],
    }


def alert(raised: Alert) -> Json:
    return {
        "time": clock_text(raised.at, "milliseconds"),
        "kind": raised.kind,
        "symbol": raised.symbol or None,
        "text": raised.text,
    }


def audited(entry: Audited) -> Json:
    fields = {name: getattr(entry, name) for name in entry.__struct_fields__ if name != "at"}
    return {"date": date_of(entry.at), "time": clock_text(entry.at, "milliseconds"), **fields}


def effect(touched: Effect, dry_run: bool) -> Json:
    return {
        "dry_run": dry_run,
        "summary": touched.summary(done=not dry_run),
        "instruments": touched.instruments,
        "orders": [order_id(number) for number in touched.orders],
        "trades": [trade_id(number) for number in touched.revised or touched.trades],
        "firms": touched.firms,
        "still_halted": touched.still_halted,
    }


def connection(login: LoginView) -> Json:
    return {
        "gateway": login.gateway,
        "comp_id": login.comp_id,
        "firm": login.who.firm,
        "state": "logged_on" if login.logged_on else "disconnected",
        "locked": login.locked,
        "next_in": login.next_in,
        "next_out": login.next_out,
        "last_refusal": login.last_refusal,
        "switches": login.switches,
        "rate_in": login.rate_in,
        "rate_out": login.rate_out,
        "held": login.held,
    }


def _price(price: Price | None) -> str | None:
    return None if price is None else price_text(price)


def _top(top: Top | None) -> Json | None:
    return {"price": _price(top.price), "size": top.size, "orders": top.orders} if top else None


def roll(roll: ClassView) -> dict[str, Any] | None:
    if not roll.address:
        return None
    return {
        "address": roll.address,
        "code": roll.code,
        "leaderboard": roll.ranking,
        "lessons": roll.lessons,
        "in_lesson": roll.in_lesson,
        "seats": [_seat(each) for each in roll.seats],
    }


def _seat(seat: SeatView) -> dict[str, Any]:
    return {
        "name": seat.name,
        "firm": seat.firm,
        "desk": seat.role,
        "state": "removed" if seat.removed else "connected" if seat.connected else "away",
        "address": seat.address or None,
        "orders": seat.orders,
        "open_orders": seat.open_orders,
        "position": _price(seat.position),
        "profit": _price(seat.profit),
        "breakers": seat.breakers,
        "caps": {name: _price(cap) for name, cap in asdict(seat.caps).items()},
        "marks": seat.results,
    }
