"""The bodies of the instructor's controls."""

from decimal import Decimal
from typing import ClassVar, Literal

from engine.model import actions
from engine.model.operations.instructor import (
    AbusePattern,
    CrowdVolatility,
    PausePoint,
    Scenario,
    ScenarioKind,
)
from engine.model.operations.tolerances import ToleranceOverride
from engine.model.orders import Side
from engine.state.state import State
from gateways.api.logins import Operation
from gateways.control.bodies import ActionBody

_SIDES = {"up": Side.BUY, "down": Side.SELL}


class ScenarioBody(ActionBody, kw_only=True):
    """The base of the bodies that start a scenario."""

    kind: ClassVar[ScenarioKind]
    symbol: str
    way: Literal["up", "down"] = "up"
    percent: int = 5
    headline: str = ""
    firm: str = ""

    def operation(self, state: State) -> Operation:
        side = _SIDES[self.way]
        return actions.StartScenario(
            scenario=Scenario(self.kind, self.symbol, side, self.percent, self.headline, self.firm)
        )


class ShockBody(ScenarioBody, tag="shock"):
    kind = ScenarioKind.SHOCK


class BreakNewsBody(ScenarioBody, tag="break_news"):
    kind = ScenarioKind.NEWS


class DrainLiquidityBody(ScenarioBody, tag="drain_liquidity"):
    kind = ScenarioKind.DRAIN


class MistypeOrderBody(ScenarioBody, tag="mistype_order"):
    kind = ScenarioKind.MISTYPE


class StartRunawayBody(ScenarioBody, tag="start_runaway"):
    kind = ScenarioKind.RUNAWAY


class StopRunawayBody(ScenarioBody, tag="stop_runaway"):
    kind = ScenarioKind.STOP_RUNAWAY


class ForceBreakerBody(ScenarioBody, tag="force_breaker"):
    kind = ScenarioKind.BREAKER


class ForceExtensionBody(ScenarioBody, tag="force_extension"):
    kind = ScenarioKind.EXTENSION


class StageAbuseBody(ActionBody, tag="stage_abuse", kw_only=True):
    symbol: str
    pattern: AbusePattern
    firm: str | None = None

    def operation(self, state: State) -> Operation:
        firm, pattern = self.firm or "", self.pattern
        scenario = Scenario(ScenarioKind.ABUSE, self.symbol, firm=firm, pattern=pattern)
        return actions.StartScenario(scenario=scenario)


class ShockMarketBody(ActionBody, tag="shock_market", kw_only=True):
    sector: str | None = None
    way: Literal["up", "down"] = "down"
    percent: int = 5

    def operation(self, state: State) -> Operation:
        side = _SIDES[self.way]
        return actions.ShockMarket(sector=self.sector or "", side=side, percent=self.percent)


class SetTolerancesBody(ActionBody, tag="set_tolerances", kw_only=True):
    segment: str
    static: Decimal | None = None
    dynamic: Decimal | None = None
    call_seconds: int | None = None
    reset: bool = False

    def operation(self, state: State) -> Operation:
        override = ToleranceOverride(self.static, self.dynamic, self.call_seconds)
        return actions.SetTolerances(segment=self.segment, override=override, reset=self.reset)


class SetCrowdBody(ActionBody, tag="set_crowd", kw_only=True):
    temper: CrowdVolatility

    def operation(self, state: State) -> Operation:
        return actions.SetInstructorSettings(volatility=self.temper)


class RevealDepthBody(ActionBody, tag="reveal_depth", kw_only=True):
    on: bool = True

    def operation(self, state: State) -> Operation:
        return actions.SetInstructorSettings(revealed=self.on)


class PauseAtBody(ActionBody, tag="pause_at", kw_only=True):
    next: PausePoint

    def operation(self, state: State) -> Operation:
        return actions.SetInstructorSettings(pause_at=self.next)
