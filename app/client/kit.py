"""The connection kit: the settings and dictionaries with which one login's client connects."""

import os
import sys
from getpass import getpass
from pathlib import Path
from typing import Any, TypedDict

import msgspec

from app.setup.protocols import DICTIONARIES, QRI_DICTIONARY, TEMPLATES
from gateways.api.errors import UserError
from gateways.api.logins import Gateway

_SETTINGS = """\
[DEFAULT]
ConnectionType=initiator
SocketConnectHost={host}
SocketConnectPort={gateway[port]}
HeartBtInt=30
ReconnectInterval=1
# The venue's day follows the market's clock, and it asks for a reset when a new one has begun.
# QuickFIX before 1.16 has no NonStopSession: there, set StartTime and EndTime to 00:00:00.
NonStopSession=Y
FileStorePath={store}
FileLogPath={log}
UseDataDictionary=Y
TransportDataDictionary={transport}
AppDataDictionary={application}
ValidateFieldsOutOfOrder=Y
ValidateFieldsHaveValues=Y
ValidateUserDefinedFields=Y
AllowUnknownMsgFields=N

[SESSION]
BeginString=FIXT.1.1
DefaultApplVerID=FIX.5.0SP2
SenderCompID={login[comp_id]}
TargetCompID={gateway[comp_id]}
# These are for your application. It puts the password in tag 554 of the Logon.
Password={password}
TraderGroup={login[trader_group]}
Trader={login[trader]}
Account={login[account]}
"""


def login_of(
    endpoints: dict[str, Any], comp_id: str | None, gateway: Gateway = Gateway.FIX
) -> dict[str, Any]:
    """Returns a login's entry in `endpoints`. Raises UserError if there is no such login.

    The default is the gateway's second login, since the first belongs to the Trader desk's firm.
    """
    logins: dict[str, dict[str, Any]] = {login["comp_id"]: login for login in endpoints["logins"]}
    on_gateway = [login for login in logins.values() if login["gateway"] == gateway]
    if comp_id is None and on_gateway:
        return on_gateway[:2][-1]
    if comp_id not in logins:
        raise UserError(f"There is no login {comp_id!r}. The venue has {', '.join(logins)}.")
    return logins[comp_id]


class _FeedGroup(TypedDict):
    a: str
    b: str
    replay: int
    recovery: int
    length_prefix: bool


class _KitLogin(TypedDict):
    gateway: str
    comp_id: str
    password: str | None


class _KitEndpoints(TypedDict):
    """The part of an `endpoints.json` that a feed handler reads."""

    host: str
    fast: dict[str, str | _FeedGroup]
    logins: list[_KitLogin]


def read_kit_endpoints(path: Path) -> dict[str, Any]:
    """Returns the feed's endpoints from a kit's file. The templates' path is relative to it."""
    try:
        endpoints = msgspec.json.decode(path.read_bytes(), type=_KitEndpoints)
    except OSError as error:
        raise UserError(f"Cannot read {path}: {error.strerror}.") from error
    except ValueError as error:
        raise UserError(f"{path} is not a kit's endpoints.json: {error}.") from error
    templates = path.parent / str(endpoints["fast"].get("templates", TEMPLATES.name))
    if not templates.is_file():
        raise UserError(f"The kit has no {templates}. Save the kit again.")
    return {**endpoints, "fast": endpoints["fast"] | {"templates": str(templates)}}


def password_of(login: dict[str, Any]) -> str:
    if password := os.environ.get("SANDOWN_PASSWORD") or login["password"]:
        return str(password)
    if not sys.stdin.isatty():
        raise UserError(f"Put {login['comp_id']}'s password in SANDOWN_PASSWORD.")
    return getpass(f"{login['comp_id']}'s password: ")


def kit_for(endpoints: dict[str, Any], comp_id: str | None, folder: Path) -> dict[str, str]:
    """Returns the text of each file of a login's kit, by name. Any settings file comes first."""
    login, folder = login_of(endpoints, comp_id), folder.resolve()
    # FAST and QRI get no settings. FAST is not FIX, and QuickFIX refuses QRI's BeginString.
    if only_file := {Gateway.FAST: TEMPLATES, Gateway.QRI: QRI_DICTIONARY}.get(login["gateway"]):
        return {only_file.name: only_file.read_text("utf-8")}
    settings = _SETTINGS.format(
        host=endpoints["host"],
        gateway=endpoints[login["gateway"]],
        login=login,
        password=login["password"] or "YOUR-PASSWORD",
        store=(folder / "store").as_posix(),
        log=(folder / "log").as_posix(),
        transport=(folder / DICTIONARIES[0].name).as_posix(),
        application=(folder / DICTIONARIES[1].name).as_posix(),
    )
    dictionaries = {path.name: path.read_text("utf-8") for path in (*DICTIONARIES, TEMPLATES)}
    return {f"{login['comp_id']}.cfg": settings, **dictionaries}
