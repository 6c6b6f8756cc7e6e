"""The firms of a new market."""

from functools import cache

from app.setup.files import read_toml
from engine.reference.firms import Member
from engine.reference.profile import Settings
from resources import path_of


class _Firm(Settings):
    firm: str
    name: str
    trader: str
    account: str
    simulated: bool = False


class _Firms(Settings):
    demo_password: str
    firms: tuple[_Firm, ...]


@cache
def _built_in() -> _Firms:
    return read_toml(path_of("markets/firms.toml"), _Firms)


def built_in_members() -> tuple[Member, ...]:
    return tuple(
        Member(each.firm, each.name, f"{each.firm}EQ", each.trader, each.account, each.simulated)
        for each in _built_in().firms
    )


def demo_password() -> str:
    return _built_in().demo_password
