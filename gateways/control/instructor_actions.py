"""The bodies of the instructor's controls."""

from typing import ClassVar, Literal

from engine.model import commands
from engine.model.operations.stage import Cue, CueKind, PausePoint, Temper
from engine.model.orders import Side
from engine.state.state import State
from gateways.api.logins import Operation
from gateways.control.bodies import Body


class Shock(Body, tag="shock", kw_only=True):
    kind: ClassVar = CueKind.SHOCK
    symbol: str
    way: Literal["up", "down"] = "up"
    percent: int = 5
    headline: str = ""
    firm: str = ""

    def operation(self, state: State) -> Operation:
        side = Side.BUY if self.way == "up" else Side.SELL
        return commands.Direct(
            cue=Cue(self.kind, self.symbol, side, self.percent, self.headline, self.firm)
        )


class BreakNews(Shock, tag="break_news"):
    kind: ClassVar = CueKind.NEWS


class DrainLiquidity(Shock, tag="drain_liquidity"):
    kind: ClassVar = CueKind.DRAIN


class MistypeOrder(Shock, tag="mistype_order"):
    kind: ClassVar = CueKind.MISTYPE


class StartRunaway(Shock, tag="start_runaway"):
    kind: ClassVar = CueKind.RUNAWAY


class StopRunaway(Shock, tag="stop_runaway"):
    kind: ClassVar = CueKind.STOP_RUNAWAY


class ForceBreaker(Shock, tag="force_breaker"):
    kind: ClassVar = CueKind.BREAKER


class ForceExtension(Shock, tag="force_extension"):
    kind: ClassVar = CueKind.EXTENSION


class SetCrowd(Body, tag="set_crowd", kw_only=True):
    temper: Temper

    def operation(self, state: State) -> Operation:
        return commands.SetStage(temper=self.temper)


class RevealDepth(Body, tag="reveal_depth", kw_only=True):
    on: bool = True

    def operation(self, state: State) -> Operation:
        return commands.SetStage(revealed=self.on)


class PauseAt(Body, tag="pause_at", kw_only=True):
    next: PausePoint

    def operation(self, state: State) -> Operation:
        return commands.SetStage(pause_at=self.next)


InstructorAction = (
    Shock
    | BreakNews
    | DrainLiquidity
    | MistypeOrder
    | StartRunaway
    | StopRunaway
    | ForceBreaker
    | ForceExtension
    | SetCrowd
    | RevealDepth
    | PauseAt
)
