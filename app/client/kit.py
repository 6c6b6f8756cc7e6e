"""The files with which one login's QuickFIX connects."""

from pathlib import Path
from typing import Any

from app.errors import UserError
from app.setup.protocols import DICTIONARIES, TEMPLATES

_SETTINGS = """\
[DEFAULT]
ConnectionType=initiator
SocketConnectHost={host}
SocketConnectPort={gateway[port]}
HeartBtInt=30
ReconnectInterval=1
# The venue's day follows the market's clock, and ends with a Logout.
NonStopSession=Y
StartTime=00:00:00
EndTime=00:00:00
ResetOnLogout=Y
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


def login_of(endpoints: dict[str, Any], comp_id: str | None) -> dict[str, Any]:
    """By default the second, since the first is the Trader desk's firm's."""
    logins: dict[str, dict[str, Any]] = {each["comp_id"]: each for each in endpoints["logins"]}
    if comp_id is None:
        return list(logins.values())[1]
    if comp_id not in logins:
        raise UserError(f"There is no login {comp_id!r}. The venue has {', '.join(logins)}.")
    return logins[comp_id]


def kit_for(endpoints: dict[str, Any], comp_id: str | None, folder: Path) -> dict[str, str]:
    """The text of each file, by name. The settings come first."""
    login, folder = login_of(endpoints, comp_id), folder.resolve()
    settings = _SETTINGS.format(
        host=endpoints["host"],
        gateway=endpoints[login["gateway"]],
        login=login,
        password=login["password"] or "YOUR-PASSWORD",
        store=folder / "store",
        log=folder / "log",
        transport=folder / DICTIONARIES[0].name,
        application=folder / DICTIONARIES[1].name,
    )
    described = {path.name: path.read_text("utf-8") for path in (*DICTIONARIES, TEMPLATES)}
    return {f"{login['comp_id']}.cfg": settings, **described}
