"""`Desk`: all that the workstation knows of a venue. Everything that crosses it is serialisable."""

from collections.abc import Callable
from enum import StrEnum, auto
from typing import Protocol

from engine.book.orders import Order
from engine.book.preview import Preview
from engine.commands import Action, CrossOrder, MemberRequest, NewOrder
from engine.events import Event
from engine.listing import Listing
from engine.operations.effect import Effect
from engine.reference.firms import Member
from engine.reference.profile import Profile
from engine.times import Instant
from engine.trades.positions import Position
from engine.value import Value
from gateways.clock import ClockState
from gateways.history import TapeEvent

PAGE = 5_000


class Role(StrEnum):
    TRADER = auto()
    OPERATIONS = auto()


class Link(Value):
    """The health of one endpoint."""

    name: str
    summary: str
    healthy: bool
    detail: str


class Opening(Value):
    """The market at the moment that a desk opened. Numbered updates follow, from 1."""

    role: Role
    member: Member | None
    """Whom a trader's desk trades for."""
    firms: tuple[str, ...]
    profile: Profile
    listings: list[Listing]
    tape_lengths: dict[str, int]
    positions: dict[str, Position]
    today: list[Event]
    """The News, and the firm's fills and the latest event of each of its orders."""
    clock: ClockState
    links: tuple[Link, ...]


class Update(Value):
    number: int
    events: list[Event]
    clock: ClockState
    links: tuple[Link, ...]


class Reply(Value):
    problem: str | None = None
    """Why nothing was done."""
    effect: Effect = Effect()


class Desk(Protocol):
    async def open(self, listener: Callable[[Update], None]) -> Opening: ...

    def close(self) -> None: ...

    async def send(self, command: MemberRequest | Action) -> Reply:
        """The reply comes after the update that holds the command's events."""

    async def preview(self, order: NewOrder | CrossOrder) -> Preview: ...

    async def rehearse(self, action: Action) -> Reply:
        """What an action would touch."""

    async def tape(self, symbol: str, start: int, stop: int) -> list[TapeEvent]:
        """Part of today's tape, up to a `PAGE` of it."""

    async def depth(self, symbol: str) -> list[Order]:
        """Up to a `PAGE` of each side and each unseen place, with owners. Empty for a trader."""

    async def retime(self, speed: float | None = None, target: Instant | None = None) -> Reply:
        """Change the clock's speed, or jump. The reply comes when the jump ends."""

    async def cancel_jump(self) -> None: ...
