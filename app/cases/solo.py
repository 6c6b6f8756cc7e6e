"""The workstation's `CaseService`."""

from collections.abc import Awaitable, Callable
from pathlib import Path

from app.training.lesson_service import LocalLessonService
from gateways.api.case_service import CaseSettings, CheckOutcome
from gateways.api.cases import CaseCard
from gateways.api.errors import UserError
from gateways.api.training import Role


class LocalCaseService:
    solo = None

    def __init__(
        self, data: Path, lessons: LocalLessonService, show: Callable[[], Awaitable[None]]
    ) -> None: ...

    def cards(self) -> list[CaseCard]:
        return []

    async def begin(
        self, case: str, desk: Role | None = None, seed: int | None = None
    ) -> str | None:
        return f"There is no case {case}."

    async def leave(self) -> str | None:
        return None

    def settings(self, case: str) -> CaseSettings:
        raise UserError(f"There is no case {case}.")

    async def save_copy(self, case: str, settings: CaseSettings, *, overwrite: bool) -> Path:
        raise UserError(f"There is no case {case}.")

    async def check(self, case: str) -> CheckOutcome:
        return CheckOutcome(False, f"There is no case {case}.")

    def hold(self, on: bool) -> None: ...

    def close(self) -> None: ...
