"""The routes `/v1/incident` and `/v1/handover`, and their JSON."""

from collections.abc import Callable

import msgspec
from aiohttp import web

from engine.model.actions import LeaveHandoverNote
from engine.model.reference.profile import Settings
from engine.model.times import Instant, local
from gateways.api.incidents import Handover, Incident, IncidentQuery
from gateways.control import views
from gateways.control.alert_routes import alert_in_full
from gateways.control.bodies import NotFoundError, parse_time
from gateways.control.replies import json_reply, refusal_reply
from gateways.control.views import Json, price_json
from gateways.desk.incidents import incident_of, present_handover
from gateways.operator import Operator
from gateways.port import VenuePort


class HandoverNoteBody(Settings):
    note: str
    author: str = ""


class IncidentRoutes:
    def __init__(self, venue: Callable[[], VenuePort], operator: Callable[[], Operator]) -> None:
        """`venue` returns the venue that is running now, or raises UnavailableError."""
        self._venue = venue
        self._operator = operator

    def table(self) -> list[web.RouteDef]:
        return [
            web.get("/v1/incident", self._incident),
            web.get("/v1/handover", self._handover),
            web.post("/v1/handover", self._leave_note),
        ]

    async def _incident(self, request: web.Request) -> web.Response:
        venue, query = self._venue(), request.query
        if unknown := query.keys() - {"symbol", "from", "to"}:
            raise ValueError(f"The filters are symbol, from and to, not {min(unknown)[:80]}.")
        symbol = query.get("symbol", "")
        if symbol and symbol not in venue.state.listings:
            raise NotFoundError(f"{symbol[:80]!r} is not listed.")
        period = parse_period(query.get("from"), query.get("to"), venue.clock.now)
        return json_reply(incident_json(await incident_of(venue, IncidentQuery(symbol, *period))))

    async def _handover(self, _: web.Request) -> web.Response:
        self._venue()
        return json_reply(handover_json(present_handover(self._operator())))

    async def _leave_note(self, request: web.Request) -> web.Response:
        body = msgspec.json.decode(await request.read(), type=HandoverNoteBody)
        action = LeaveHandoverNote(author=body.author.strip() or "Control API", note=body.note)
        if refusal := (await self._operator().act(action)).refusal:
            return refusal_reply(refusal)
        return await self._handover(request)


def parse_period(
    since: str | None, until: str | None, now: Instant, prefix: str = ""
) -> tuple[Instant | None, Instant | None]:
    """Parses a period's ends. An end with no date is on the other end's day, or else today.

    `prefix` goes before `from` or `to` in an error.
    """
    ends = ("from", since), ("to", until)
    dated = (parse_time(prefix + name, text, now) for name, text in ends if text and "-" in text)
    day = next(dated, now)
    first, last = (
        None if text is None else parse_time(prefix + name, text, day) for name, text in ends
    )
    return first, last


def _time(at: Instant | None) -> str | None:
    return None if at is None else local(at).isoformat(timespec="milliseconds")


def _signature(author: str, reason: str) -> Json:
    return {"author": author or None, "reason": reason or None}


def incident_json(incident: Incident) -> Json:
    return {
        "symbol": incident.symbol or None,
        "name": incident.name,
        "from": _time(incident.since),
        "to": _time(incident.until),
        "simulated": True,
        "summary": msgspec.structs.asdict(incident.summary),
        "timeline": [
            {"time": _time(x.at), "kind": x.kind, "text": x.text, **_signature(x.author, x.reason)}
            for x in incident.timeline
        ],
        "bars": [views.bar(bar) for bar in incident.bars],
        "revised_trades": [
            views.trade(one.revised)
            | {
                "original_price": price_json(one.original.price),
                "original_size": one.original.size,
                "revised_at": _time(one.at),
                **_signature(one.author, one.reason),
            }
            for one in incident.revisions
        ],
        "firms": [
            msgspec.structs.asdict(one) | {"turnover": price_json(one.turnover)}
            for one in incident.firms
        ],
        "alerts": [alert_in_full(alert) for alert in incident.alerts],
        "orders": [views.order(one.latest) for one in incident.orders],
        "account": incident.account or None,
        "account_author": incident.author or None,
        "left_out": incident.left_out,
    }


def handover_json(handover: Handover) -> Json:
    note = handover.note
    return {
        "time": _time(handover.as_of),
        "note": note and {"time": _time(note.at), "author": note.author, "text": note.text},
        "in_force": [
            {"kind": x.kind, "text": x.text, "time": _time(x.at), **_signature(x.author, x.reason)}
            for x in handover.items
        ],
        "left_out": handover.left_out,
    }
