"""Builds the contents of `endpoints.json`, which tells clients where and how to connect."""

import os
from typing import Any

from app.runtime.addresses import Addresses
from app.runtime.runtime import VenueRuntime
from app.setup.firms import demo_password
from gateways.auth.logins import Login


def endpoints_of(runtime: VenueRuntime, addresses: Addresses, token: str) -> dict[str, Any]:
    return {
        "host": addresses.host,
        "pid": os.getpid(),
        "control": {"port": addresses.port("control"), "token": token},
        **{gateway.value: adapter.published() for gateway, adapter in runtime.gateways.items()},
        "logins": [_published(login) for login in runtime.directory.logins.values()],
    }


def _published(login: Login) -> dict[str, str | None]:
    """Describe a login. Its password is given only if it is the public demo password."""
    member = login.member
    return {
        "gateway": login.credentials.gateway,
        "comp_id": login.comp_id,
        "password": demo_password() if login.demo else None,
        "firm": member.firm,
        "trader_group": member.group,
        "trader": member.trader,
        "account": member.account,
    }
