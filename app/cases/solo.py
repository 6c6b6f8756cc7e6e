"""A round that one learner runs alone in the window, against simulated rivals."""

import secrets
from collections.abc import Awaitable, Callable
from pathlib import Path

from app.cases.players.strategy import RIVALS, Strategy
from app.cases.reading import read_case
from app.cases.round import CaseRound
from app.cases.seats import Entrant, simulated_entrant
from app.cases.session import RoundSession
from app.store.folder import DataFolder
from app.venue.market import ClockRequest
from engine.model.firms import Member
from gateways.api.cases import RoundStage
from gateways.api.classroom import LeaderboardRow
from gateways.api.errors import UserError
from gateways.api.scores import RoundResult
from gateways.api.training import Role
from gateways.desk.in_round import RoundControlDesk, RoundTradingDesk

_OWN_FIRM = Member("YOURS", "Your firm", "YOURSEQ", "97001", "97000001")
_RIVALS = {Role.TRADER: RIVALS[:4], Role.OPERATIONS: (Strategy.MODEL, Strategy.LATE)}
_ENDED_EARLY = "You ended the round early, so this score is not a pass, and is not kept."


def solo_round(path: Path, learner: str, desk: Role | None, seed: int) -> CaseRound:
    """Makes a round for a learner, and rivals at the same desk. Raises UserError."""
    case = read_case(path)
    desk = desk or case.desks[0]
    if desk not in case.desks:
        raise UserError(f"“{case.title}” has no role at the {desk.title()} desk.")
    entrants = [Entrant(learner, _OWN_FIRM, desk)]
    for number, strategy in enumerate(_RIVALS[desk], 1):
        rival = simulated_entrant(number, desk, strategy)
        if rival.name.casefold() != learner.casefold():
            entrants.append(rival)
    return CaseRound.create(path, case, seed, entrants)


class SoloSession:
    """The workstation's `SoloRound`."""

    def __init__(
        self,
        case_round: CaseRound,
        name: str,
        keep: Callable[[RoundResult], str | None],
        begin_again: Callable[[int | None], Awaitable[str | None]],
    ) -> None:
        """`keep` stores the result, and returns why it could not. `begin_again` takes a seed."""
        self.name, self.card, self.seed = name, case_round.card, case_round.seed
        self.key = f"alone {secrets.token_hex()}"
        self.problem = ""
        self._ended_early = False
        self._keep, self._begin_again = keep, begin_again
        self.session = RoundSession(case_round, finished=self._on_finished)
        self.seat = self.session.seat(name)

    async def open(self, robots: DataFolder | None) -> None:
        """`robots` keeps a robot contest's ports and passwords from one round to the next."""
        await self.session.open(folder=robots)

    def close(self) -> None:
        self.session.close()

    def open_desk(self) -> RoundTradingDesk | RoundControlDesk:
        """The desk cannot jump or change the speed, which would change the case."""
        desk = self.session.desk_of(self.name)
        desk.clock_owner = "The case"
        return desk

    def start(self) -> None:
        self.session.start()

    def stop_or_run(self) -> None:
        session = self.session
        if session.stage is RoundStage.RUNNING and not session.refusal():
            speed = 0 if session.venue.clock.speed else session.round.speed
            session.round.market.clock_request = ClockRequest(speed)
            session.venue.wake()

    def hold(self, on: bool) -> None:
        self.session.freeze(on)

    def end(self) -> None:
        """The result is not kept, or a learner could pass by stopping before the case's shock."""
        self._ended_early |= self.session.stage is RoundStage.RUNNING
        self.session.end()

    async def again(self, *, same_seed: bool) -> str | None:
        return await self._begin_again(self.seed if same_seed else None)

    async def standings(self) -> list[LeaderboardRow]:
        """Ranks the learner among the rivals at the same desk."""
        desk = self.session.round.seats[self.name].desk
        scores = [score for score in self.session.scores().values() if score.desk is desk]
        return [
            LeaderboardRow(1 + sum(y.score > x.score for y in scores), x.seat, 0, 0, None, x.score)
            for x in sorted(scores, key=lambda score: -score.score)
        ]

    def _on_finished(self, result: RoundResult) -> None:
        self.problem = _ENDED_EARLY if self._ended_early else self._keep(result) or ""
