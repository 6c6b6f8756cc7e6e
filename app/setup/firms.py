"""The firms of a new market."""

from functools import cache
from pathlib import Path

from app.setup.files import read_toml
from app.setup.ranges import FIRMS
from engine.model.firms import Member
from engine.model.reference.profile import Settings
from gateways.api.errors import UserError
from resources import path_of


class _Firm(Settings):
    firm: str
    name: str
    trader: str
    account: str
    simulated: bool = False


class Firms(Settings):
    """The shape of a firms file, such as `resources/markets/firms.toml`."""

    firms: tuple[_Firm, ...]
    demo_password: str = ""


def read_members(path: Path) -> tuple[Member, ...]:
    firms = read_toml(path, Firms, ranges=FIRMS).firms
    if firms[0].simulated:
        raise UserError(f"{path}: the first firm has the Trader desk, so it cannot be simulated.")
    if len({firm.firm for firm in firms}) < len(firms):
        raise UserError(f"{path} has a firm twice.")
    return tuple(
        Member(firm.firm, firm.name, f"{firm.firm}EQ", firm.trader, firm.account, firm.simulated)
        for firm in firms
    )


@cache
def built_in_members() -> tuple[Member, ...]:
    """The built-in firms. Those that are not simulated have the demo logins, in every market."""
    return read_members(path_of("markets/firms.toml"))


@cache
def demo_password() -> str:
    return read_toml(path_of("markets/firms.toml"), Firms).demo_password
