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


class FreezeSeatsBody(_ClassBody, tag="freeze_seats"):
    on: bool

    def change(self) -> Change:
        return classroom.Freeze(self.on)


class MessageBody(_ClassBody, tag="message"):
    text: str
    seat: str | None = None

    def change(self) -> Change:
        return classroom.SendMessage(self.seat, self.text)


class RunCaseBody(_ClassBody, tag="run_case"):
    case: str
    seed: int | None = None
    wait: bool = False

    def change(self) -> Change:
        return classroom.RunCase(self.case, self.seed, self.wait)


class StartCaseBody(_ClassBody, tag="start_case"):
    def change(self) -> Change:
        return classroom.StartRound()


class EndCaseBody(_ClassBody, tag="end_case"):
    def change(self) -> Change:
        return classroom.EndCase()


class LeaveCaseBody(_ClassBody, tag="leave_case"):
    def change(self) -> Change:
        return classroom.LeaveRound()


class WaiveBody(_ClassBody, tag="waive"):
    seat: str
    penalty: str
    reason: str
    round: int | None = None

    def change(self) -> Change:
        return classroom.Waive(self.seat, self.penalty, self.reason, self.round)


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
    | FreezeSeatsBody
    | MessageBody
    | RunCaseBody
    | StartCaseBody
    | EndCaseBody
    | LeaveCaseBody
    | WaiveBody
)
