"""Queries of a running venue's control API."""

import json
from typing import Any
from urllib.request import ProxyHandler, Request, build_opener

from gateways.api.errors import UserError

_TIMEOUT_SECONDS = 5


def ask(endpoints: dict[str, Any], route: str) -> Any:
    """Returns the JSON that a GET of the route gives. Raises UserError."""
    control = endpoints["control"]
    request = Request(
        f"http://{endpoints['host']}:{control['port']}/v1/{route}",
        headers={"Authorization": f"Bearer {control['token']}"},
    )
    try:
        with build_opener(ProxyHandler({})).open(request, timeout=_TIMEOUT_SECONDS) as reply:
            return json.load(reply)
    except OSError as error:
        raise UserError(f"The venue's control API did not answer: {error}.") from error
