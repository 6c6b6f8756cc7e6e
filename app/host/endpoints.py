"""What `endpoints.json` says."""

import os
from typing import Any

from app.runtime.addresses import CHANNELS, Addresses
from app.runtime.runtime import VenueRuntime
from app.setup.firms import demo_password
from app.setup.protocols import DICTIONARIES, QRI_DICTIONARY, TEMPLATES
from gateways.api.logins import Gateway
from gateways.auth.logins import Login


def endpoints_of(runtime: VenueRuntime, addresses: Addresses, token: str) -> dict[str, Any]:
    feeds = {
        market: {
            **{name.value: "{}:{}".format(*x.addresses[0]) for name, x in group.outlets.items()},
            **{channel: addresses.port(f"{market} {channel}") for channel in CHANNELS},
            "length_prefix": runtime.feed.codec.length_prefix,
        }
        for market, group in runtime.feed.groups.items()
    }
    acceptors = {
        gateway.value: {
            "port": addresses.port(gateway),
            "comp_id": acceptor.comp_id,
            **_dictionaries(gateway),
        }
        for gateway, acceptor in runtime.acceptors.items()
    }
    return {
        "host": addresses.host,
        "pid": os.getpid(),
        "control": {"port": addresses.port("control"), "token": token},
        **acceptors,
        "fast": {"templates": str(TEMPLATES), **feeds},
        "logins": [_published(login) for login in runtime.directory.logins.values()],
    }


def _dictionaries(gateway: Gateway) -> dict[str, str]:
    if gateway is Gateway.QRI:
        return {"dictionary": str(QRI_DICTIONARY)}
    return {"transport_dictionary": str(DICTIONARIES[0]), "dictionary": str(DICTIONARIES[1])}


def _published(login: Login) -> dict[str, str | None]:
    """A password of the user's own is not written down again."""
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
