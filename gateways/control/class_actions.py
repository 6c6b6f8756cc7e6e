"""The bodies of `POST /v1/class`, which host a class and manage its seats."""

from ipaddress import IPv4Address
from typing import Literal

from engine.model.reference.profile import Settings
from engine.model.trades.caps import Caps
from gateways.api import classroom
from gateways.api.classroom import Change, Ranking, SeatRole
from gateways.control.bodies import Cents, parse_optional_cents


class _ClassBody(Settings, tag_field="action", kw_only=True):
    """The base of the class bodies. The `action` field holds a body's tag."""


class HostClassBody(_ClassBody, tag="host"):
    address: str | None = None
    new: bool = False

    def __post_init__(self) -> None:
        if self.address is not None:
            IPv4Address(self.address)  # Raises ValueError, which fails the decoding.


class SetDeskBody(_ClassBody, tag="set_desk"):
    seat: str
    desk: Literal["trader", "operations"]

    def change(self) -> Change:
        return classroom.SetRole(self.seat, SeatRole(self.desk))


class CapBody(_ClassBody, tag="cap"):
    seat: str | None = None
    order_value: Cents | None = None
    position: Cents | None = None

    def change(self) -> Change:
        caps = Caps(parse_optional_cents(self.order_value), parse_optional_cents(self.position))
        return classroom.Cap(self.seat, caps)


class RemoveBody(_ClassBody, tag="remove"):
    seat: str

    def change(self) -> Change:
        return classroom.Remove(self.seat)


class ReleaseBody(_ClassBody, tag="release"):
    seat: str

    def change(self) -> Change:
        return classroom.Release(self.seat)


class LeaderboardBody(_ClassBody, tag="leaderboard"):
    by: Ranking

    def change(self) -> Change:
        return classroom.Rank(self.by)


class RunLessonBody(_ClassBody, tag="run_lesson"):
    lesson: str

    def change(self) -> Change:
        return classroom.RunLesson(self.lesson)


class EndLessonBody(_ClassBody, tag="end_lesson"):
    def change(self) -> Change:
        return classroom.EndLesson()


class NewCodeBody(_ClassBody, tag="new_code"):
    def change(self) -> Change:
        return classroom.NewCode()


class EndClassBody(_ClassBody, tag="end"):
    def change(self) -> Change:
        return classroom.EndClass()


AnyClassBody = (
    HostClassBody
    | SetDeskBody
    | CapBody
    | RemoveBody
    | ReleaseBody
    | LeaderboardBody
    | RunLessonBody
    | EndLessonBody
    | NewCodeBody
    | EndClassBody
)
