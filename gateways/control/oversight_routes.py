"""The routes that review erroneous trades, and that show each firm's activity. Both only read."""

from collections.abc import Callable

from aiohttp import web

from engine.model.ids import trade_id
from engine.model.times import SECOND, Instant, clock_text
from engine.model.wording import listed
from gateways.api.erroneous import ErroneousQuery, ErroneousTrades, ExaminedTrade
from gateways.api.member_activity import MAX_MINUTES, FirmActivity, MemberActivity
from gateways.control import views
from gateways.control.bodies import NotFoundError, parse_optional_cents, parse_time
from gateways.control.replies import json_reply
from gateways.control.views import Json, price_json
from gateways.port import VenuePort
from gateways.views.erroneous.examine import examine


class OversightRoutes:
    def __init__(self, venue: Callable[[], VenuePort]) -> None:
        """`venue` returns the venue that is running now, or raises UnavailableError."""
        self._venue = venue

    def table(self) -> list[web.RouteDef]:
        return [
            web.get("/v1/review", self._erroneous_trades),
            web.get("/v1/members/activity", self._activity),
        ]

    async def _erroneous_trades(self, request: web.Request) -> web.Response:
        venue = self._venue()
        given = _parameters(venue, request, "symbol", "since", "until", "around", "reference")
        if "symbol" not in given:
            raise ValueError("Give the symbol whose trades to review.")
        now = venue.clock.now
        times = {
            name: parse_time(name, given[name], now)
            for name in ("since", "until", "around")
            if name in given
        }
        if "until" in times and "." not in given["until"]:
            times["until"] += SECOND - 1
        reference = parse_optional_cents(given.get("reference"))
        query = ErroneousQuery(given["symbol"], reference=reference, **times)
        return json_reply(_erroneous(await examine(venue.state, venue.history, now, query)))

    async def _activity(self, request: web.Request) -> web.Response:
        venue = self._venue()
        given = _parameters(venue, request, "symbol", "minutes")
        minutes = _minutes(given["minutes"]) if "minutes" in given else None
        symbol = given.get("symbol", "")
        found = await venue.history.members.activity(venue.state, venue.clock.now, symbol, minutes)
        return json_reply(_activity(found))


def _parameters(venue: VenuePort, request: web.Request, *names: str) -> dict[str, str]:
    """Returns the parameters that have a value. Refuses any other name, and an unlisted symbol."""
    if unknown := request.query.keys() - set(names):
        raise ValueError(f"The parameters are {listed(names)}, not {min(unknown)[:80]}.")
    given = {name: text for name, text in request.query.items() if text}
    if "symbol" in given and given["symbol"] not in venue.state.listings:
        raise NotFoundError(f"{given['symbol'][:80]!r} is not listed.")
    return given


def _minutes(text: str) -> int:
    if not (text.isdecimal() and len(text) < 10 and 1 <= int(text) <= MAX_MINUTES):
        raise ValueError(f"minutes must be a whole number from 1 to {MAX_MINUTES:,}.")
    return int(text)


def _erroneous(found: ErroneousTrades) -> Json:
    reference = found.reference
    return {
        "symbol": found.symbol,
        "since": _time(found.since),
        "until": _time(found.until),
        "reference": price_json(reference.price),
        "reference_source": reference.source,
        "reference_trade": trade_id(reference.trade_id) if reference.trade_id else None,
        "reference_text": reference.text,
        "low": price_json(found.range.low),
        "high": price_json(found.range.high),
        "range_text": f"Assumed: {found.range.rule}.",
        "order": found.cause and views.order(found.cause),
        "mispriced": found.mispriced,
        "news": found.news and {"time": _time(found.news.at), "headline": found.news.news.headline},
        "trades": [_examined(each) for each in found.trades if each.outside],
        "inside": [_examined(each) for each in found.trades if not each.outside],
        "omitted": found.omitted,
    }


def _examined(examined: ExaminedTrade) -> Json:
    trade = examined.trade
    return views.trade(trade) | {
        "distance_bp": examined.distance_bp,
        "value": price_json(trade.size * trade.price),
        "before_order": examined.before_cause,
    }


def _activity(activity: MemberActivity) -> Json:
    return {
        "symbol": activity.symbol or None,
        "since": _time(activity.since),
        "until": _time(activity.until),
        "orders_since": _time(activity.orders_since),
        "reopened": activity.reopened,
        "orders": activity.orders,
        "firms": [_firm(activity, firm) for firm in activity.firms],
    }


def _firm(activity: MemberActivity, firm: FirmActivity) -> Json:
    most = firm.dominance
    return {
        "firm": firm.firm,
        "orders": firm.orders,
        "orders_per_minute": round(activity.order_rate(firm), 2),
        "order_share": _rounded(activity.order_share(firm)),
        "amendments": firm.amendments,
        "cancels": firm.cancels,
        "cancel_ratio": _rounded(firm.cancel_ratio),
        "volume": firm.volume,
        "volume_share": _rounded(activity.volume_share(firm)),
        "position": firm.position,
        "position_value": price_json(firm.position_value),
        "outlier": most and {"symbol": most.symbol, "orders": most.orders, "of": most.all_orders},
    }


def _rounded(ratio: float | None) -> float | None:
    return None if ratio is None else round(ratio, 4)


def _time(at: Instant) -> str:
    return clock_text(at, "milliseconds")
