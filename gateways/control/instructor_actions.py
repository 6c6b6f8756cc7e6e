"""The bodies of the instructor's controls."""

from typing import ClassVar, Literal

from msgspec import field

from engine.model import actions
from engine.model.operations.instructor import CrowdVolatility, PausePoint, Scenario, ScenarioKind
from engine.model.orders import Side
from engine.state.state import State
from gateways.api.logins import Operation
from gateways.control.bodies import ActionBody


class ShockBody(ActionBody, tag="shock", kw_only=True):
    kind: ClassVar = ScenarioKind.SHOCK
    symbol: str
    way: Literal["up", "down"] = "up"
    percent: int = 5
    headline: str = ""
    firm: str = ""

    def operation(self, state: State) -> Operation:
        side = Side.BUY if self.way == "up" else Side.SELL
        return actions.StartScenario(
            scenario=Scenario(self.kind, self.symbol, side, self.percent, self.headline, self.firm)
        )


class BreakNewsBody(ShockBody, tag="break_news"):
    kind: ClassVar = ScenarioKind.NEWS


class DrainLiquidityBody(ShockBody, tag="drain_liquidity"):
    kind: ClassVar = ScenarioKind.DRAIN


class MistypeOrderBody(ShockBody, tag="mistype_order"):
    kind: ClassVar = ScenarioKind.MISTYPE


class StartRunawayBody(ShockBody, tag="start_runaway"):
    kind: ClassVar = ScenarioKind.RUNAWAY


class StopRunawayBody(ShockBody, tag="stop_runaway"):
    kind: ClassVar = ScenarioKind.STOP_RUNAWAY


class ForceBreakerBody(ShockBody, tag="force_breaker"):
    kind: ClassVar = ScenarioKind.BREAKER


class ForceExtensionBody(ShockBody, tag="force_extension"):
    kind: ClassVar = ScenarioKind.EXTENSION


class SetCrowdBody(ActionBody, tag="set_crowd", kw_only=True):
    volatility: CrowdVolatility = field(name="temper")

    def operation(self, state: State) -> Operation:
        return actions.SetInstructorSettings(volatility=self.volatility)


class RevealDepthBody(ActionBody, tag="reveal_depth", kw_only=True):
    on: bool = True

    def operation(self, state: State) -> Operation:
        return actions.SetInstructorSettings(revealed=self.on)


class PauseAtBody(ActionBody, tag="pause_at", kw_only=True):
    next: PausePoint

    def operation(self, state: State) -> Operation:
        return actions.SetInstructorSettings(pause_at=self.next)


InstructorAction = (
    ShockBody
    | BreakNewsBody
    | DrainLiquidityBody
    | MistypeOrderBody
    | StartRunawayBody
    | StopRunawayBody
    | ForceBreakerBody
    | ForceExtensionBody
    | SetCrowdBody
    | RevealDepthBody
    | PauseAtBody
)
