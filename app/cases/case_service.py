"""The workstation's `CaseService`: it runs a case alone, and copies and checks cases."""

import asyncio
import secrets
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from app.cases import copying
from app.cases.check_process import CheckProcess
from app.cases.library import CaseLibrary
from app.cases.solo import SoloSession, solo_round
from app.store.folder import DataFolder
from app.training.lesson_service import LocalLessonService
from gateways.api.case_service import CaseSettings, CheckOutcome
from gateways.api.cases import CaseCard
from gateways.api.errors import UserError, problem_of
from gateways.api.training import Role


class LocalCaseService:
    def __init__(
        self,
        data: Path,
        lessons: LocalLessonService,
        show: Callable[[], Awaitable[None]],
        *,
        keep: bool,
    ) -> None:
        """`show` gives the window the desks of `solo` or, while that is None, its usual ones.

        With `keep`, a robot's ports and passwords are saved, apart from those of a class.
        """
        self._robots = DataFolder(data / "solo") if keep else None
        self.solo: SoloSession | None = None
        self._library = CaseLibrary(data / "cases")
        self._lessons, self._show = lessons, show
        self._checks = CheckProcess()
        self._is_held = False
        self._changing = asyncio.Lock()

    def cards(self) -> list[CaseCard]:
        return self._library.cards()

    async def begin(
        self, case: str, desk: Role | None = None, seed: int | None = None
    ) -> str | None:
        return await problem_of(self._begin(case, desk, seed))

    async def leave(self) -> str | None:
        async with self._changing:
            return await problem_of(self._change_to(None)) if self.solo else None

    def settings(self, case: str) -> CaseSettings:
        return copying.settings_of(self._library.path_of(case))

    async def save_copy(self, case: str, settings: CaseSettings, *, overwrite: bool) -> Path:
        return await asyncio.to_thread(
            copying.save_copy,
            self._library.path_of(case),
            settings,
            self._library,
            overwrite=overwrite,
        )

    async def check(self, case: str) -> CheckOutcome:
        try:
            return await self._checks.check(self._library.path_of(case))
        except UserError as error:
            return CheckOutcome(False, str(error))

    def hold(self, on: bool) -> None:
        """Holds the round still, while the instructor of a class has frozen this seat."""
        self._is_held = on
        if self.solo:
            self.solo.hold(on)

    def close_round(self) -> None:
        if solo := self.solo:
            self.solo = None
            solo.close()

    def close(self) -> None:
        self._checks.stop()
        self.close_round()

    async def _begin(self, case: str, desk: Role | None, seed: int | None) -> None:
        async with self._changing:
            if self._lessons.session:
                raise UserError("Leave the lesson first.")
            seed = secrets.randbelow(1_000_000) if seed is None else seed
            name = self._lessons.learner or "Learner"
            case_round = solo_round(self._library.path_of(case), name, desk, seed)
            again = partial(self.begin, case, case_round.seats[name].desk)
            solo = SoloSession(case_round, name, self._lessons.gradebook.add_round, again)
            try:
                if self.solo and self.solo.card.robots:
                    # The robots' ports must be free before the new round can have them again.
                    await self._change_to(None)
                if self._robots and solo.card.robots:
                    # A folder that cannot be made is reported when its file is written.
                    with suppress(OSError):
                        self._robots.path.mkdir(exist_ok=True)
                await solo.open(self._robots)
                solo.hold(self._is_held)
                await self._change_to(solo)
            except BaseException:
                solo.close()
                raise

    async def _change_to(self, solo: SoloSession | None) -> None:
        """Shows another round or none, and closes the one before. That stays if this fails."""
        before, self.solo = self.solo, solo
        try:
            await self._show()
        except BaseException:
            self.solo = before
            raise
        if before:
            before.close()
