"""The control API's JSON replies, and the HTTP status of each refusal."""

from typing import Any

import msgspec
from aiohttp import web

from engine.model.refusals import Code, Refusal

_NOT_FOUND = (
    Code.UNKNOWN_SCOPE,
    Code.UNKNOWN_INSTRUMENT,
    Code.ORDER_NOT_FOUND,
    Code.UNKNOWN_TRADE,
    Code.UNKNOWN_LOGIN,
)
_CONFLICTS = (
    Code.ALREADY_HALTED,
    Code.NOT_HALTED,
    Code.CLOSED,
    Code.CLOSED_FOR_TODAY,
    Code.BOOK_CROSSED,
    Code.TRADE_ENDED,
    Code.NO_CHANGE,
    # A parent that does not exist is reported before the engine is asked, so this one has ended.
    Code.UNKNOWN_PARENT,
)
_STATUS_OF_REFUSAL = dict.fromkeys(_NOT_FOUND, 404) | dict.fromkeys(_CONFLICTS, 409)


def json_reply(value: Any, status: int = 200) -> web.Response:
    return web.Response(
        body=msgspec.json.encode(value), status=status, content_type="application/json"
    )


def error_reply(status: int, cause: str) -> web.Response:
    return json_reply({"error": cause.encode(errors="replace").decode()}, status)


def refusal_reply(refusal: Refusal) -> web.Response:
    status = _STATUS_OF_REFUSAL.get(refusal.code, 400)
    return json_reply({"error": refusal.text, "code": refusal.code}, status)
