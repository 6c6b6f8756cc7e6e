"""The routes."""

import hmac
from collections.abc import Awaitable, Callable
from typing import Any, Protocol

import msgspec
from aiohttp import web

from engine.events import refusal_in
from engine.listing import Listing
from engine.operations.effect import effect_of
from engine.refusals import Code
from gateways.control import views
from gateways.control.bodies import AnyOperation, ClockChange, action_of
from gateways.fix.account import Account
from gateways.port import UnavailableError, VenuePort

MOST_BODY_BYTES = 65_536

Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]

_STATUSES = {
    **dict.fromkeys((Code.UNKNOWN_SCOPE, Code.UNKNOWN_INSTRUMENT, Code.ORDER_NOT_FOUND), 404),
    **dict.fromkeys((Code.ALREADY_HALTED, Code.NOT_HALTED, Code.CLOSED), 409),
}


class Controlled(Protocol):
    """The process whose venue this is. A reset gives it another."""

    @property
    def venue(self) -> VenuePort: ...

    @property
    def accounts(self) -> list[Account]: ...

    async def reset(self) -> None:
        """Raises ValueError if the market is not temporary."""

    def shut_down(self) -> None: ...


def application(host: Controlled, token: str) -> web.Application:
    @web.middleware
    async def guard(request: web.Request, handler: Handler) -> web.StreamResponse:
        offered = request.headers.get("Authorization", "").encode(errors="replace")
        if not hmac.compare_digest(offered, f"Bearer {token}".encode()):
            refusal = _error(
                401, "Send the token of endpoints.json as Authorization: Bearer TOKEN."
            )
            refusal.headers["WWW-Authenticate"] = "Bearer"
            return refusal
        return await _answer(request, handler)

    routes = _Routes(host)
    app = web.Application(middlewares=[guard], client_max_size=MOST_BODY_BYTES)
    app.add_routes(
        [
            web.get("/v1/clock", routes.clock),
            web.post("/v1/clock", routes.move_clock),
            web.get("/v1/instruments", routes.instruments),
            web.get("/v1/instruments/{symbol}", routes.instrument),
            web.get("/v1/orders", routes.orders),
            web.get("/v1/trades", routes.trades),
            web.post("/v1/operations", routes.operate),
            web.get("/v1/connections", routes.connections),
            web.post("/v1/reset", routes.reset),
            web.post("/v1/shutdown", routes.shutdown),
        ]
    )
    return app


async def _answer(request: web.Request, handler: Handler) -> web.StreamResponse:
    try:
        return await handler(request)
    except web.HTTPException as error:
        return _error(error.status, f"{request.method} {request.path}: {error.text}")
    except RecursionError:
        return _error(400, "The body is nested too deeply.")
    except ValueError as error:
        return _error(400, str(error).replace("`$.", "`"))
    except UnavailableError as error:
        return _error(503, str(error))


class _Routes:
    def __init__(self, host: Controlled) -> None:
        self._host = host

    @property
    def _venue(self) -> VenuePort:
        """While the market is frozen its state may hold what has not committed."""
        if fault := self._host.venue.clock.fault:
            raise UnavailableError(fault)
        return self._host.venue

    async def clock(self, _: web.Request) -> web.Response:
        return _json(views.clock(self._host.venue.clock))

    async def move_clock(self, request: web.Request) -> web.Response:
        change = msgspec.json.decode(await request.read(), type=ClockChange)
        venue = self._venue
        target = change.target(venue.state, venue.clock.now)
        if change == ClockChange():
            raise ValueError("Give speed, advance_to or cancel_jump.")
        if change.cancel_jump:
            venue.cancel_jump()
        await venue.retime(change.speed, target)
        return _json(views.clock(venue.clock))

    async def instruments(self, _: web.Request) -> web.Response:
        state = self._venue.state
        return _json([views.instrument(x, state.profile.ratings) for x in state.listings.values()])

    async def instrument(self, request: web.Request) -> web.Response:
        listing = self._listing(request.match_info["symbol"])
        return _json(views.instrument(listing, self._venue.state.profile.ratings))

    async def orders(self, request: web.Request) -> web.Response:
        books, symbol = self._venue.state.books, self._filter(request)
        chosen = [books[symbol]] if symbol else books.values()
        return _json([views.order(order) for book in chosen for order in book])

    async def trades(self, request: web.Request) -> web.Response:
        made, symbol = self._venue.history.trades, self._filter(request)
        return _json([views.trade(event) for event in made if symbol in (None, event.symbol)])

    async def operate(self, request: web.Request) -> web.Response:
        body = msgspec.json.Decoder(AnyOperation).decode(await request.read())
        action = action_of(body, [account.login.comp_id for account in self._host.accounts])
        events = self._venue.rehearse(action) if body.dry_run else await self._venue.submit(action)
        if refusal := refusal_in(events):
            return _json(
                {"error": refusal.text, "code": refusal.code}, _STATUSES.get(refusal.code, 400)
            )
        return _json({"dry_run": body.dry_run, **views.effect(effect_of(events))})

    async def connections(self, _: web.Request) -> web.Response:
        return _json([views.connection(account) for account in self._host.accounts])

    async def reset(self, request: web.Request) -> web.Response:
        await self._host.reset()
        return await self.clock(request)

    async def shutdown(self, _: web.Request) -> web.Response:
        self._host.shut_down()
        return _json({"stopping": True})

    def _filter(self, request: web.Request) -> str | None:
        if unknown := request.query.keys() - {"symbol"}:
            raise ValueError(f"The only filter is symbol, not {min(unknown)}.")
        symbol = request.query.get("symbol")
        return self._listing(symbol).symbol if symbol else None

    def _listing(self, symbol: str) -> Listing:
        if listing := self._venue.state.listings.get(symbol):
            return listing
        raise web.HTTPNotFound(text=f"{symbol!r} is not listed.")


def _json(value: Any, status: int = 200) -> web.Response:
    return web.Response(
        body=msgspec.json.encode(value), status=status, content_type="application/json"
    )


def _error(status: int, cause: str) -> web.Response:
    return _json({"error": cause.encode(errors="replace").decode()}, status)
