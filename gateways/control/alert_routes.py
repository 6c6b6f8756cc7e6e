"""The routes under `/v1/alerts`. A review is an audited action, as it is from the desk."""

from collections.abc import Callable
from datetime import date

import msgspec
from aiohttp import web

from engine.model.actions import ReviewAlerts
from engine.model.ids import order_id, trade_id
from engine.model.operations.alert_reviews import AlertStatus, Conclusion
from engine.model.reference.profile import Settings
from engine.model.times import Instant, clock_text, date_of
from gateways.api.alerts import Alert, AlertNote, Evidence, EvidenceUnit
from gateways.control.bodies import NotFoundError
from gateways.control.replies import json_reply, refusal_reply
from gateways.control.views import Json, price_json
from gateways.operator import Operator
from gateways.port import VenuePort


class ReviewBody(Settings):
    status: AlertStatus | None = None
    note: str = ""
    author: str = ""
    finding: Conclusion | None = None


class AlertRoutes:
    def __init__(self, venue: Callable[[], VenuePort], operator: Callable[[], Operator]) -> None:
        """`venue` returns the venue that is running now, or raises UnavailableError."""
        self._venue = venue
        self._operator = operator

    def table(self) -> list[web.RouteDef]:
        return [
            web.get("/v1/alerts", self._list),
            web.get("/v1/alerts/{id}", self._show),
            web.post("/v1/alerts/{id}", self._review),
        ]

    async def _list(self, request: web.Request) -> web.Response:
        """Replies with a day's alerts. A `status` with no `day` includes the carried alerts."""
        status, day = request.query.get("status"), request.query.get("day")
        if status is not None and status not in list(AlertStatus):
            raise ValueError(f"status is open, acknowledged or closed, not {status[:80]!r}.")
        venue = self._venue()
        today = venue.state.day
        if day is not None and _parse_day(day) != today:
            alerts, _ = await venue.earlier_days.alerts(_parse_day(day))
        elif status is not None and day is None:
            alerts = list(venue.history.alerts.values())
        else:
            carried_to = venue.history.surveillance.alerts.carried_to
            alerts = [alert for alert in venue.history.alerts.values() if alert.id > carried_to]
        return json_reply([_row(alert) for alert in alerts if status in (None, alert.status)])

    async def _show(self, request: web.Request) -> web.Response:
        return json_reply(alert_in_full(self._named(request)))

    async def _review(self, request: web.Request) -> web.Response:
        alert = self._named(request)
        body = msgspec.json.decode(await request.read(), type=ReviewBody)
        action = ReviewAlerts(
            ids=(alert.id,),
            status=body.status,
            conclusion=body.finding,
            note=body.note,
            author=body.author.strip() or "Control API",
        )
        refusal = (await self._operator().act(action)).refusal
        return refusal_reply(refusal) if refusal else await self._show(request)

    def _named(self, request: web.Request) -> Alert:
        text = request.match_info["id"][:20]
        if text.isdecimal() and (alert := self._venue().history.alerts.get(int(text))):
            return alert
        raise NotFoundError(f"There is no alert {text!r} of today or carried over to today.")


def _parse_day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise ValueError(f"day is a date such as 2026-03-02, not {text[:80]!r}.") from None


def _row(alert: Alert) -> Json:
    return {
        "time": clock_text(alert.at, "milliseconds"),
        "kind": alert.kind,
        "symbol": alert.symbol or None,
        "text": alert.text,
        "id": alert.id or None,
        "firm": alert.firm or None,
        "severity": alert.severity,
        "status": alert.status,
        "finding": alert.conclusion,
        "day": date_of(alert.at),
    }


def alert_in_full(alert: Alert) -> Json:
    since, until = map(_moment, alert.period)
    return _row(alert) | {
        "since": since,
        "until": until,
        "evidence": list(map(_evidence, alert.evidence)),
        "orders": list(map(order_id, alert.orders)),
        "trades": list(map(trade_id, alert.trades)),
        "notes": list(map(_note, alert.notes)),
    }


def _evidence(evidence: Evidence) -> Json:
    value, threshold = (
        price_json(int(number)) if number and evidence.unit is EvidenceUnit.PRICE else number
        for number in (evidence.value, evidence.threshold)
    )
    return {"label": evidence.label, "value": value, "unit": evidence.unit, "threshold": threshold}


def _note(note: AlertNote) -> Json:
    return {
        "time": _moment(note.at),
        "author": note.author,
        "note": note.text or None,
        "status": note.status,
        "finding": note.conclusion,
    }


def _moment(at: Instant) -> str:
    return f"{date_of(at)}T{clock_text(at, 'milliseconds')}"
