"""The routes under `/v1/parents`. Each change is sent as the parent's own trader would send it."""

from collections.abc import Callable

import msgspec
from aiohttp import web

from engine.model.events import ParentChanged, refusal_in
from engine.model.ids import parent_id, parent_number
from engine.model.parents import Parent
from engine.model.requests import CancelParent, NewParent, ParentRequest
from gateways.api.costs import Review
from gateways.control import parent_views
from gateways.control.bodies import NotFoundError
from gateways.control.parent_bodies import ChangeParentBody, NewParentBody, parent_named
from gateways.control.replies import json_reply, refusal_reply
from gateways.control.views import Json
from gateways.port import VenuePort


class ParentRoutes:
    def __init__(self, venue: Callable[[], VenuePort]) -> None:
        """`venue` returns the venue that is running now, or raises UnavailableError."""
        self._venue = venue

    def table(self) -> list[web.RouteDef]:
        return [
            web.get("/v1/parents", self._list),
            web.post("/v1/parents", self._enter),
            web.get("/v1/parents/{id}", self._show),
            web.post("/v1/parents/{id}", self._change),
            web.delete("/v1/parents/{id}", self._cancel),
            web.get("/v1/parents/{id}/review", self._review),
        ]

    async def _list(self, request: web.Request) -> web.Response:
        venue = self._venue()
        if unknown := request.query.keys() - {"firm", "symbol"}:
            raise ValueError(f"The filters are firm and symbol, not {min(unknown)[:80]}.")
        firm, symbol = request.query.get("firm"), request.query.get("symbol")
        if firm and not any(member.firm == firm for member in venue.state.members.values()):
            raise NotFoundError(f"There is no firm {firm[:80]!r}.")
        if symbol and symbol not in venue.state.listings:
            raise NotFoundError(f"{symbol[:80]!r} is not listed.")
        return json_reply(
            [
                _todays(venue, parent.id)
                for parent in venue.history.costs.parents.values()
                if firm in (None, "", parent.owner.firm) and symbol in (None, "", parent.symbol)
            ]
        )

    async def _enter(self, request: web.Request) -> web.Response:
        body = msgspec.json.decode(await request.read(), type=NewParentBody)
        venue = self._venue()
        return await _send(venue, body.request(venue.state, venue.clock.now))

    async def _show(self, request: web.Request) -> web.Response:
        return json_reply(_of_any_day(self._venue(), request.match_info["id"]))

    async def _change(self, request: web.Request) -> web.Response:
        body = msgspec.json.decode(await request.read(), type=ChangeParentBody)
        venue = self._venue()
        return await _send(venue, body.request(venue.state, self._named(request), venue.clock.now))

    async def _cancel(self, request: web.Request) -> web.Response:
        parent = self._named(request)
        cancel = CancelParent(owner=parent.owner, symbol=parent.symbol, parent_id=parent.id)
        return await _send(self._venue(), cancel)

    async def _review(self, request: web.Request) -> web.Response:
        return json_reply(parent_views.review(_review_of(self._venue(), request.match_info["id"])))

    def _named(self, request: web.Request) -> Parent:
        return parent_named(self._venue().state, request.match_info["id"])


async def _send(venue: VenuePort, request: ParentRequest) -> web.Response:
    """Submits a request, and replies with its parent as it then stands."""
    events = await venue.submit(request)
    if refusal := refusal_in(events):
        return refusal_reply(refusal)
    if isinstance(request, NewParent):
        number = max(event.parent.id for event in events if type(event) is ParentChanged)
    else:
        number = request.parent_id
    return json_reply(_of_any_day(venue, parent_id(number)))


def _todays(venue: VenuePort, number: int) -> Json:
    costs = venue.history.costs
    return parent_views.parent(costs.of(number), costs.children(number))


def _of_any_day(venue: VenuePort, text: str) -> Json:
    if (number := parent_number(text)) in venue.history.costs.parents:
        return _todays(venue, number)
    review = _review_of(venue, text)
    return parent_views.parent(review.costs, review.children)


def _review_of(venue: VenuePort, text: str) -> Review:
    if review := venue.review(parent_number(text)):
        return review
    raise NotFoundError(f"There is no parent order {text[:20]!r}.")
