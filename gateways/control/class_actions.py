"""What can be posted to /v1/class."""

from ipaddress import IPv4Address
from typing import Literal

from engine.model.reference.profile import Settings
from engine.model.trades.caps import Caps
from gateways.api import classroom as asked
from gateways.api.classroom import Change, Ranking, SeatRole
from gateways.control.bodies import Cents, optional_price


class _Body(Settings, tag_field="action", kw_only=True):
    pass


class HostClass(_Body, tag="host"):
    address: str | None = None
    new: bool = False

    def __post_init__(self) -> None:
        if self.address is not None:
            IPv4Address(self.address)


class SetDesk(_Body, tag="set_desk"):
    seat: str
    desk: Literal["trader", "operations"]

    def change(self) -> Change:
        return asked.SetRole(self.seat, SeatRole(self.desk))


class Cap(_Body, tag="cap"):
    seat: str | None = None
    order_value: Cents | None = None
    position: Cents | None = None

    def change(self) -> Change:
        caps = Caps(optional_price(self.order_value), optional_price(self.position))
        return asked.Cap(self.seat, caps)


class Remove(_Body, tag="remove"):
    seat: str

    def change(self) -> Change:
        return asked.Remove(self.seat)


class Release(_Body, tag="release"):
    seat: str

    def change(self) -> Change:
        return asked.Release(self.seat)


class Leaderboard(_Body, tag="leaderboard"):
    by: Ranking

    def change(self) -> Change:
        return asked.Rank(self.by)


class RunLesson(_Body, tag="run_lesson"):
    lesson: str

    def change(self) -> Change:
        return asked.RunLesson(self.lesson)


class EndLesson(_Body, tag="end_lesson"):
    def change(self) -> Change:
        return asked.EndLesson()


class NewCode(_Body, tag="new_code"):
    def change(self) -> Change:
        return asked.NewCode()


class End(_Body, tag="end"):
    def change(self) -> Change:
        return asked.EndClass()


ClassAction = (
    HostClass
    | SetDesk
    | Cap
    | Remove
    | Release
    | Leaderboard
    | RunLesson
    | EndLesson
    | NewCode
    | End
)
