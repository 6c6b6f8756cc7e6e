"""What the window is connected to: the user's own market, a lesson, or a seat in a class."""

from dataclasses import dataclass

from gateways.api.classroom import InstructorService
from gateways.api.desk import ControlDesk, Rewinder, TradingDesk
from gateways.api.training import Coach, LessonMode, Role
from ui.shell.markets import MarketManager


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
