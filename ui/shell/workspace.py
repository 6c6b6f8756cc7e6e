"""What the window is connected to: the user's own market, a lesson, a case or a class."""

from dataclasses import dataclass

from gateways.api.case_service import SoloRound
from gateways.api.classroom import InstructorService
from gateways.api.desk import ControlDesk, Rewinder, TradingDesk
from gateways.api.training import Coach, LessonMode, Role
from ui.cases.feed import OwnSeat
from ui.shell.markets import MarketManager


@dataclass(frozen=True)
class ShownRound:
    """The round of a case whose market a workspace is in."""

    title: str
    key: str
    """Names the round among those that this window shows, the same after a reconnection."""
    speed: float
    seat: OwnSeat | None = None
    """None in the instructor's window."""


@dataclass(frozen=True)
class Workspace:
    """The services that the window may use. It offers nothing for a service that is None.

    At least one of `trader` and `operations` is given.
    """

    title: str
    trader: TradingDesk | None = None
    operations: ControlDesk | None = None
    markets: MarketManager | None = None
    rewinder: Rewinder | None = None
    instructor_service: InstructorService | None = None
    coach: Coach | None = None
    first_symbol: str = ""
    """The instrument to select, if the window remembers none for this market."""
    round: ShownRound | None = None

    @property
    def round_seat(self) -> OwnSeat | None:
        return self.round.seat if self.round else None

    @property
    def solo(self) -> SoloRound | None:
        """The round that the user runs alone, if this is one."""
        return self.round_seat.solo if self.round_seat else None

    @property
    def has_own_layout(self) -> bool:
        """Whether a coach or a task is docked, so that the user's saved layouts do not apply."""
        return bool(self.coach or self.round_seat)

    @property
    def is_instructor(self) -> bool:
        """Whether the user has both desks, as on their own market."""
        return bool(self.trader and self.operations)

    @property
    def in_lesson(self) -> bool:
        """Whether this is a lesson or its model solution, and not the demo."""
        return self.coach is not None and self.coach.mode is not LessonMode.DEMO

    @property
    def may_teach(self) -> bool:
        """Whether the user may start scenarios and change the instructor's settings."""
        return self.is_instructor and not self.in_lesson

    @property
    def offers_trader_desk(self) -> bool:
        if self.coach and self.in_lesson:
            return self.coach.card.role is Role.TRADER
        return self.trader is not None
