"""What the window is connected to: the user's own market, a lesson, a tour, a case or a class."""

from dataclasses import dataclass

from gateways.api.case_service import SoloRound
from gateways.api.classroom import InstructorService
from gateways.api.desk import ControlDesk, Rewinder, TradingDesk
from gateways.api.tours import TourPhase
from gateways.api.training import Coach, Role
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
    tour: TourPhase | None = None

    @property
    def round_seat(self) -> OwnSeat | None:
        return self.round.seat if self.round else None

    @property
    def solo(self) -> SoloRound | None:
        """The round that the user runs alone, if this is one."""
        return self.round_seat.solo if self.round_seat else None

    @property
    def has_own_layout(self) -> bool:
        """Whether this is a lesson, a tour or a task, where the user's layouts do not apply."""
        return bool(self.coach or self.tour or self.round_seat)

    @property
    def is_guided(self) -> bool:
        """Whether the market is a lesson's or a tour's, of which the window remembers nothing."""
        return bool(self.coach or self.tour)

    @property
    def is_instructor(self) -> bool:
        """Whether the user has both desks, as on their own market."""
        return bool(self.trader and self.operations)

    @property
    def may_teach(self) -> bool:
        """Whether the user may start scenarios and change the instructor's settings."""
        return self.is_instructor and not self.coach

    @property
    def offers_trader_desk(self) -> bool:
        if self.coach:
            return self.coach.card.role is Role.TRADER
        return self.trader is not None
