"""The control API's routes, its token check, and the HTTP status of each kind of error.

`application` lists the routes, and each handler is a method of `_Routes` or of a `*_routes` module.
A handler reports a bad request by raising ValueError or UserError, which `_handle` turns into a
JSON error reply.
"""

import hmac
from collections.abc import Awaitable, Callable
from typing import Protocol

import msgspec
from aiohttp import web
from msgspec.structs import replace

from engine.model.actions import StartScenario
from engine.model.ids import order_number, trade_number
from engine.model.listing import Listing
from engine.model.times import Instant
from engine.model.trades.trade import Trade
from engine.state.accounts import account_positions, house_accounts
from gateways.api.classroom import InstructorService
from gateways.api.clock import Bookmark
from gateways.api.desk import UnansweredError
from gateways.api.errors import UserError
from gateways.api.why import Question, Subject
from gateways.classroom.wire import PATH
from gateways.control import class_views, views
from gateways.control.actions import AnyActionBody
from gateways.control.alert_routes import AlertRoutes
from gateways.control.bars import bars_asked_for
from gateways.control.bodies import (
    ActionBody,
    BookmarkBody,
    ClockBody,
    NotFoundError,
    RewindBody,
    parse_time,
)
from gateways.control.class_actions import AnyClassBody, HostClassBody
from gateways.control.incident_routes import IncidentRoutes
from gateways.control.oversight_routes import OversightRoutes
from gateways.control.parent_routes import ParentRoutes
from gateways.control.past_routes import PastRoutes, cascade
from gateways.control.replies import error_reply, json_reply, refusal_reply
from gateways.net.http import authenticate
from gateways.operator import Operator
from gateways.port import UnavailableError, VenuePort
from gateways.views.why.explain import explain

MAX_AUDITED = 5_000
MAX_BODY_BYTES = 1_048_576

Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]

_ACTION_DECODER = msgspec.json.Decoder(AnyActionBody)
_CLASS_DECODER = msgspec.json.Decoder(AnyClassBody)


class ControlledHost(Protocol):
    """The process that runs the venue, as the control API sees it.

    A reset replaces the venue, so a handler asks for `venue` anew on each request.
    """

    @property
    def venue(self) -> VenuePort: ...

    @property
    def operator(self) -> Operator: ...

    @property
    def instructor_service(self) -> InstructorService: ...

    async def host_class(self, address: str | None, *, fresh: bool) -> None:
        """Starts hosting a class at this address. Raises UserError if it cannot."""

    async def reset(self) -> None:
        """Starts a temporary market afresh. Raises ValueError if the market is not temporary."""

    def shut_down(self) -> None: ...

    def bookmarks(self) -> list[Bookmark]: ...

    async def bookmark(self, name: str) -> None:
        """Bookmarks the present moment. Raises UserError if it cannot."""

    async def forget(self, bookmark: str) -> None:
        """Deletes a bookmark. Raises UserError if it cannot."""

    async def rewind(self, to: Instant | str) -> None:
        """Rewinds to a time, or to a bookmark by name. Raises UserError if it cannot."""


def application(host: ControlledHost, token: str, seat: Handler) -> web.Application:
    """Builds the web application, in which every route but one needs the bearer token.

    The exception is `seat`, which handles a class seat's WebSocket and authenticates it itself.
    """

    @web.middleware
    async def require_token(request: web.Request, handler: Handler) -> web.StreamResponse:
        offered = request.headers.get("Authorization", "").encode(errors="replace")
        if request.match_info.handler == seat:
            return await _handle(request, handler)
        if not hmac.compare_digest(offered, f"Bearer {token}".encode()):
            refusal = error_reply(
                401, "Send the token of endpoints.json as Authorization: Bearer TOKEN."
            )
            refusal.headers["WWW-Authenticate"] = "Bearer"
            return refusal
        stays_open = authenticate(request)
        reply = await _handle(request, handler)
        if not stays_open:
            reply.force_close()
        return reply

    routes = _Routes(host)
    app = web.Application(middlewares=[require_token], client_max_size=MAX_BODY_BYTES)
    app.add_routes(
        [
            web.get("/v1/clock", routes.clock),
            web.post("/v1/clock", routes.move_clock),
            web.get("/v1/instruments", routes.instruments),
            web.get("/v1/instruments/{symbol}", routes.instrument),
            web.get("/v1/market", routes.market),
            web.get("/v1/bars", routes.bars),
            web.get("/v1/orders", routes.orders),
            *routes.past.table(),
            *routes.parents.table(),
            web.get("/v1/trades", routes.trades),
            web.get("/v1/reports", routes.reports),
            web.get("/v1/advertisements", routes.adverts),
            web.get("/v1/members", routes.members),
            *routes.oversight.table(),
            web.get("/v1/positions", routes.positions),
            web.get("/v1/limits", routes.limits),
            *routes.alerts.table(),
            *routes.incidents.table(),
            web.get("/v1/audit", routes.audit),
            web.post("/v1/operations", routes.operate),
            web.get("/v1/connections", routes.connections),
            web.get("/v1/why", routes.why),
            web.get("/v1/bookmarks", routes.bookmarks),
            web.post("/v1/bookmarks", routes.add_bookmark),
            web.delete("/v1/bookmarks/{name:.+}", routes.forget_bookmark),
            web.post("/v1/rewind", routes.rewind),
            web.get("/v1/class", routes.roll),
            web.post("/v1/class", routes.change_class),
            web.get("/v1/class/cases", routes.cases),
            web.get("/v1/class/rounds", routes.rounds),
            web.get("/v1/class/rounds/{number:[0-9]{1,9}}", routes.round_result),
            web.get(PATH, seat),
            web.post("/v1/reset", routes.reset),
            web.post("/v1/shutdown", routes.shutdown),
        ]
    )
    return app


async def _handle(request: web.Request, handler: Handler) -> web.StreamResponse:
    """Runs a handler, and turns each expected exception into a JSON error reply."""
    try:
        return await handler(request)
    except web.HTTPException as error:
        return error_reply(error.status, f"{request.method} {request.path}: {error.text}")
    except RecursionError:
        return error_reply(400, "The body is nested too deeply.")
    except NotFoundError as error:
        return error_reply(404, str(error))
    except (ValueError, UserError) as error:
        # msgspec names a field as `$.symbol`, and the reply names it as `symbol`.
        return error_reply(400, str(error).replace("`$.", "`"))
    except UnavailableError as error:
        return error_reply(503, str(error))


class _Routes:
    def __init__(self, host: ControlledHost) -> None:
        self._host = host
        self.past = PastRoutes(lambda: self._venue)
        self.parents = ParentRoutes(lambda: self._venue)
        self.oversight = OversightRoutes(lambda: self._venue)
        self.alerts = AlertRoutes(lambda: self._venue, lambda: host.operator)
        self.incidents = IncidentRoutes(lambda: self._venue, lambda: host.operator)

    @property
    def _venue(self) -> VenuePort:
        """The venue. Raises UnavailableError while the market is frozen.

        A frozen market's state may hold changes that have not been committed.
        """
        self._check_running()
        return self._host.venue

    def _check_running(self) -> None:
        if fault := self._host.venue.clock.fault:
            raise UnavailableError(fault)

    async def clock(self, _: web.Request) -> web.Response:
        return json_reply(views.clock(self._host.venue.clock))

    async def move_clock(self, request: web.Request) -> web.Response:
        change = msgspec.json.decode(await request.read(), type=ClockBody)
        venue = self._venue
        target = change.target(venue.state, venue.clock.now)
        if change == ClockBody():
            raise ValueError("Give speed, advance_to or cancel_jump.")
        if change.cancel_jump:
            venue.cancel_jump()
        await venue.retime(change.speed, target)
        return json_reply(views.clock(venue.clock))

    async def instruments(self, _: web.Request) -> web.Response:
        state = self._venue.state
        return json_reply([views.instrument(listing, state) for listing in state.listings.values()])

    async def instrument(self, request: web.Request) -> web.Response:
        listing = self._listing(request.match_info["symbol"])
        return json_reply(views.instrument(listing, self._venue.state))

    async def market(self, _: web.Request) -> web.Response:
        return json_reply(views.market(self._venue.state.indices))

    async def bars(self, request: web.Request) -> web.Response:
        return json_reply(
            [views.bar(bar) for bar in await bars_asked_for(self._venue, request.query)]
        )

    async def orders(self, request: web.Request) -> web.Response:
        books = self._venue.state.books
        symbol = self._symbol_filter(request)
        chosen = [books[symbol]] if symbol else books.values()
        return json_reply([views.order(order) for book in chosen for order in book])

    async def trades(self, request: web.Request) -> web.Response:
        return json_reply([views.trade(trade) for trade in self._trades(request) if trade.executed])

    async def reports(self, request: web.Request) -> web.Response:
        return json_reply(
            [views.trade(trade) for trade in self._trades(request) if not trade.on_book]
        )

    async def members(self, _: web.Request) -> web.Response:
        state = self._venue.state
        return json_reply([views.member(member, state) for member in state.members.values()])

    async def adverts(self, request: web.Request) -> web.Response:
        adverts = self._venue.state.today.adverts.values()
        symbol = self._symbol_filter(request)
        return json_reply(
            [views.advert(advert) for advert in adverts if symbol in (None, advert.symbol)]
        )

    async def positions(self, request: web.Request) -> web.Response:
        state = self._venue.state
        if unknown := request.query.keys() - {"firm"}:
            raise ValueError(f"The only filter is firm, not {min(unknown)[:80]}.")
        firms = list(house_accounts(state))
        if named := request.query.get("firm"):
            if named not in firms:
                raise NotFoundError(f"{named[:80]!r} is not a firm in /v1/members.")
            firms = [named]
        return json_reply(
            [
                views.position(firm, held)
                for firm in firms
                for held in account_positions(state, firm)
            ]
        )

    async def limits(self, _: web.Request) -> web.Response:
        credit = self._venue.state.credit
        return json_reply([views.trading_limit(credit.limit_of(firm)) for firm in credit.limits])

    async def audit(self, _: web.Request) -> web.Response:
        return json_reply([views.audited(entry) for entry in self._venue.audit(MAX_AUDITED)])

    async def operate(self, request: web.Request) -> web.Response:
        body: ActionBody = _ACTION_DECODER.decode(await request.read())
        author = body.author.strip() or "Control API"
        operation = replace(body.operation(self._venue.state), author=author, note=body.note)
        refusal, effect, password = await self._host.operator.act(operation, dry_run=body.dry_run)
        if refusal:
            return refusal_reply(refusal)
        reply = views.effect(effect, body.dry_run)
        if isinstance(operation, StartScenario):
            scenario = operation.scenario
            if waits := scenario.wait_in(self._listing(scenario.symbol).session):
                reply["summary"] = f"{waits.capitalize()}."
        if password:
            reply["password"] = password
        return json_reply(reply)

    async def connections(self, _: web.Request) -> web.Response:
        return json_reply([views.connection(login) for login in self._host.operator.logins()])

    async def why(self, request: web.Request) -> web.Response:
        venue = self._venue
        query = request.query
        if query.keys() == {"order_id"}:
            question = Question(Subject.ORDER, order_number(query["order_id"]))
        elif query.keys() == {"trade_id"}:
            question = Question(Subject.TRADE, trade_number(query["trade_id"]))
        elif query.keys() in ({"symbol"}, {"symbol", "at"}):
            now = venue.clock.now
            at = parse_time("at", query["at"], now) if "at" in query else now
            question = Question(Subject.SESSION, at, self._listing(query["symbol"]).symbol)
        else:
            raise ValueError("Give order_id, trade_id, or symbol and any time at.")
        answer = views.answer(explain(venue.state, venue.history, question, None))
        try:
            links = await venue.past.cascade(question)
        except UnansweredError:
            links = []
        return json_reply({**answer, "cascade": cascade(links, venue.clock.now)})

    async def bookmarks(self, _: web.Request) -> web.Response:
        return json_reply([views.bookmark(bookmark) for bookmark in self._host.bookmarks()])

    async def add_bookmark(self, request: web.Request) -> web.Response:
        self._check_running()
        body = msgspec.json.decode(await request.read(), type=BookmarkBody)
        await self._host.bookmark(body.name)
        return await self.bookmarks(request)

    async def forget_bookmark(self, request: web.Request) -> web.Response:
        self._check_running()
        await self._host.forget(request.match_info["name"])
        return await self.bookmarks(request)

    async def rewind(self, request: web.Request) -> web.Response:
        body = msgspec.json.decode(await request.read(), type=RewindBody)
        await self._host.rewind(body.target(self._venue.clock.now))
        return await self.clock(request)

    async def roll(self, _: web.Request) -> web.Response:
        return json_reply(class_views.roll(await self._host.instructor_service.roll()))

    async def change_class(self, request: web.Request) -> web.Response:
        body = _CLASS_DECODER.decode(await request.read())
        if isinstance(body, HostClassBody):
            await self._host.host_class(body.address, fresh=body.new)
        elif problem := await self._host.instructor_service.change(body.change()):
            raise UserError(problem)
        return await self.roll(request)

    async def cases(self, _: web.Request) -> web.Response:
        return json_reply(
            list(map(class_views.case_card, await self._host.instructor_service.cases()))
        )

    async def rounds(self, _: web.Request) -> web.Response:
        return json_reply(
            list(map(class_views.kept_round, await self._host.instructor_service.rounds()))
        )

    async def round_result(self, request: web.Request) -> web.Response:
        number = int(request.match_info["number"])
        if result := await self._host.instructor_service.round_result(number):
            return json_reply(class_views.round_result(result))
        return error_reply(404, f"There is no finished round {number}.")

    async def reset(self, request: web.Request) -> web.Response:
        await self._host.reset()
        return await self.clock(request)

    async def shutdown(self, _: web.Request) -> web.Response:
        self._host.shut_down()
        return json_reply({"stopping": True})

    def _trades(self, request: web.Request) -> list[Trade]:
        today = self._venue.state.today
        symbol = self._symbol_filter(request)
        trades = today.trades_by_symbol[symbol] if symbol else today.trades
        return list(trades.values())

    def _symbol_filter(self, request: web.Request) -> str | None:
        if unknown := request.query.keys() - {"symbol"}:
            raise ValueError(f"The only filter is symbol, not {min(unknown)}.")
        symbol = request.query.get("symbol")
        return self._listing(symbol).symbol if symbol else None

    def _listing(self, symbol: str) -> Listing:
        if listing := self._venue.state.listings.get(symbol):
            return listing
        raise web.HTTPNotFound(text=f"{symbol!r} is not listed.")
