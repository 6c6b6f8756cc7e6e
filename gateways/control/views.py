"""The JSON of the control API's replies, with one function for each kind of object.

Prices and amounts are decimal strings in the profile's unit, such as cents or rupiah.
"""

from typing import Any

from engine.model.descriptions.effects import Effect
from engine.model.events import Audited
from engine.model.firms import Member
from engine.model.ids import order_id, parent_id, trade_id
from engine.model.indices import Index, Indices
from engine.model.listing import Listing
from engine.model.orders import Order
from engine.model.prices import Price, price_text
from engine.model.quotes import Top
from engine.model.reference.sizes import exchange_market_size, liquidity_rating, reserve_size
from engine.model.times import clock_text, date_of, local
from engine.model.trades.accounts import AccountPosition
from engine.model.trades.advert import Advert
from engine.model.trades.limits import TradingLimit
from engine.model.trades.trade import Trade
from engine.state.state import State
from gateways.api.bars import Bar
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


def instrument(listing: Listing, state: State) -> Json:
    ratings = state.profile.ratings
    instrument = listing.instrument
    today = listing.statistics
    indicative = listing.indicative
    reporting = listing.reporting
    limits = listing.price_limits
    return {
        "id": instrument.id,
        "symbol": instrument.symbol,
        "name": instrument.name,
        "segment": instrument.segment,
        "lot": instrument.lot,
        "tick": price_json(listing.tick),
        "price_limits": limits and {"low": price_json(limits.low), "high": price_json(limits.high)},
        "mrs": reserve_size(instrument, listing.segment),
        "ems": exchange_market_size(instrument, ratings),
        "liquidity_rating": liquidity_rating(instrument, ratings),
        "previous_close": price_json(today.previous_close),
        "session": listing.session,
        "extension": listing.phase.extension,
        "suspended": bool(listing.suspensions),
        "session_ends": clock_text(listing.phase.ends_at),
        "reporting": "halt" if reporting.halts else "open" if reporting.open else "closed",
        "markers": [
            {"code": marker.code, "first_day": marker.first, "last_day": marker.last}
            for marker in listing.markers
        ],
        "static_reference": price_json(listing.references.static),
        "dynamic_reference": price_json(listing.references.dynamic),
        "open": price_json(today.open),
        "high": price_json(today.high),
        "low": price_json(today.low),
        "last": price_json(today.last),
        "close": price_json(today.close),
        "close_bid": price_json(today.close_bid),
        "close_offer": price_json(today.close_offer),
        "volume": today.volume,
        "vwap": price_json(today.vwap),
        "off_book_volume": today.off_volume,
        "overall_vwap": price_json(today.overall_vwap),
        "bid": _top(listing.quote.bid),
        "offer": _top(listing.quote.offer),
        "indicative": indicative
        and {"price": price_json(indicative.price), "size": indicative.size},
        "sector": _sector(instrument.sector, state),
        "adv": instrument.adv,
        "underlying": instrument.underlying or None,
        "gearing": instrument.gearing if instrument.underlying else None,
    }


def _sector(code: str, state: State) -> str | None:
    """Returns the name of the sector's index or, if it has none, the sector's title."""
    index = state.indices.sector(code)
    return index.name if index else state.profile.index.title_of(code) or None


def market(indices: Indices) -> Json:
    return {"indices": [_index(index) for index in indices.values()], **_activity(indices.main)}


def _index(index: Index) -> Json:
    return {
        "name": index.name,
        "value": price_json(index.value),
        "previous_close": price_json(index.previous_close),
        "members": index.members,
        **_activity(index),
    }


def _activity(index: Index) -> Json:
    return {
        "turnover": price_json(index.turnover),
        "advancers": index.advancers,
        "decliners": index.decliners,
        "unchanged": index.unchanged,
    }


def bar(bar: Bar) -> Json:
    return {
        "start": local(bar.start),
        "open": price_json(bar.open),
        "high": price_json(bar.high),
        "low": price_json(bar.low),
        "close": price_json(bar.close),
        "volume": bar.volume,
    }


def order(order: Order) -> Json:
    return {
        "id": order_id(order.id),
        "symbol": order.symbol,
        "firm": order.owner.firm,
        "account": order.account,
        "side": order.side,
        "price": price_json(order.price),
        "size": order.size,
        "leaves": order.leaves,
        "status": order.status,
        "type": order.type,
        "tif": order.tif,
        "place": order.place,
        "stop_price": price_json(order.stop_price),
        "capacity": order.capacity,
        "parent": parent_id(order.parent) if order.parent else None,
    }


def trade(trade: Trade) -> Json:
    return {
        "id": trade_id(trade.id),
        "symbol": trade.symbol,
        "time": clock_text(trade.at, "milliseconds"),
        "price": price_json(trade.price),
        "size": trade.size,
        "type": trade.type,
        "status": trade.status,
        "print_id": trade_id(trade.print_id) if trade.print_id else None,
        "buyer": trade.buyer.owner.firm,
        "seller": trade.seller.owner.firm,
        "awaiting": trade.asking_side and trade.party(trade.asking_side.opposite).owner.firm,
        "buy_account": trade.buyer.account or None,
        "buy_capacity": trade.buyer.capacity if trade.buyer.account else None,
        "sell_account": trade.seller.account or None,
        "sell_capacity": trade.seller.capacity if trade.seller.account else None,
        "buy_order": order_id(trade.buyer.order) if trade.buyer.order else None,
        "sell_order": order_id(trade.seller.order) if trade.seller.order else None,
        "aggressor": trade.aggressor,
    }


def advert(advert: Advert) -> Json:
    return {
        "id": advert.id,
        "symbol": advert.symbol,
        "firm": advert.owner.firm,
        "side": advert.side,
        "price": price_json(advert.price),
        "size": advert.size,
        "tif": advert.tif,
        "status": advert.status,
    }


def position(firm: str, held: AccountPosition) -> Json:
    return {
        "firm": firm,
        "account": held.account,
        "symbol": held.symbol,
        "size": held.position.size,
        "average": price_json(held.position.average),
        "realised": price_json(held.position.realised),
        "capacity": held.capacity,
        "house": held.house,
    }


def trading_limit(limit: TradingLimit) -> Json:
    return {
        "firm": limit.firm,
        "limit": price_json(limit.limit),
        "opening": price_json(limit.opening),
        "current": price_json(limit.current),
        "planned": price_json(limit.planned),
    }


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


def bookmark(bookmark: Bookmark) -> Json:
    return {
        "name": bookmark.name,
        "date": date_of(bookmark.at),
        "time": clock_text(bookmark.at, "milliseconds"),
    }


def answer(answer: Answer) -> Json:
    rows = answer.auction_table.candidates if answer.auction_table else ()
    return {
        "title": answer.title,
        "reasons": answer.reasons,
        "decided_by": answer.auction_table and answer.auction_table.decider,
        "candidates": [
            {"price": price_json(row.price), "volume": row.volume, "surplus": row.surplus}
            for row in rows
        ],
    }


def audited(entry: Audited) -> Json:
    return {
        "date": date_of(entry.at),
        "time": clock_text(entry.at, "milliseconds"),
        "author": entry.author,
        "action": entry.action,
        "target": entry.target,
        "reason": entry.reason,
        "done": entry.done,
        "outcome": entry.outcome,
        "touched": entry.touched,
    }


def effect(effect: Effect, dry_run: bool) -> Json:
    return {
        "dry_run": dry_run,
        "summary": effect.summary(done=not dry_run),
        "instruments": effect.instruments,
        "orders": [order_id(number) for number in effect.orders],
        "trades": [trade_id(number) for number in effect.revised or effect.trades],
        "firms": effect.firms,
        "still_halted": effect.still_halted,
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


def price_json(price: Price | None) -> str | None:
    return None if price is None else price_text(price)


def _top(top: Top | None) -> Json | None:
    return {"price": price_json(top.price), "size": top.size, "orders": top.orders} if top else None
