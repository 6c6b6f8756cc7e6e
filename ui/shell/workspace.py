"""Where the window sits: at the user's own market, in a lesson, or in someone's class."""

from dataclasses import dataclass

from gateways.api.classroom import InstructorService
from gateways.api.desk import ControlDesk, Rewinder, TradingDesk
from gateways.api.training import Coach
from ui.shell.markets import MarketManager


@dataclass(frozen=True)
class Workspace:
    """It has one desk or both. The window offers nothing that is left out."""

    title: str
    trader: TradingDesk | None = None
    operations: ControlDesk | None = None
    markets: MarketManager | None = None
    rewinder: Rewinder | None = None
    instructor_service: InstructorService | None = None
    coach: Coach | None = None

    @property
    def is_instructor(self) -> bool:
        return bool(self.trader and self.operations)
