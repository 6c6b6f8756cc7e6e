"""The protocols and values through which the workstation lists, runs alone and copies cases."""

from pathlib import Path
from typing import Protocol

from engine.model.value import Value
from gateways.api.cases import CaseCard
from gateways.api.errors import UserError
from gateways.api.training import Role


class CaseNumber(Value):
    """A size, a shock or a criterion's weight that a copy of a case may change."""

    label: str
    value: float
    group: str = ""
    """The role whose criterion a weight belongs to."""


class CaseSettings(Value):
    """What the form that copies a case can change."""

    title: str
    symbol: str
    minutes: int
    sizes: tuple[CaseNumber, ...] = ()
    shocks: tuple[CaseNumber, ...] = ()
    weights: tuple[CaseNumber, ...] = ()
    instruments: tuple[tuple[str, str], ...] = ()
    """The symbol and name of each instrument that the case can be set in."""


class CaseExistsError(UserError):
    """A copy was not saved, because it would replace another case."""


class CheckOutcome(Value):
    """What `sandown case check` found."""

    passed: bool
    text: str


class SoloRound(Protocol):
    """The controls of a learner who runs a case alone."""

    @property
    def card(self) -> CaseCard: ...

    @property
    def seed(self) -> int: ...

    @property
    def problem(self) -> str:
        """Why the result was not kept, or empty."""

    def start(self) -> None:
        """Ends the briefing, and starts the clock."""

    def stop_or_run(self) -> None:
        """Stops the clock of a running round, or runs it again at the case's speed."""

    def end(self) -> None:
        """Ends the round early, and scores it."""

    async def again(self, *, same_seed: bool) -> str | None:
        """Runs the case afresh at the same desk. Returns why it could not, or None."""


class CaseService(Protocol):
    """Lists, begins, leaves and copies cases.

    `begin` and `leave` give the window new desks and return None, or else return an error message.
    """

    def cards(self) -> list[CaseCard]: ...

    async def begin(
        self, case: str, desk: Role | None = None, seed: int | None = None
    ) -> str | None:
        """Opens a case at its briefing, with simulated rivals. `desk` defaults to its first."""

    async def leave(self) -> str | None: ...

    def settings(self, case: str) -> CaseSettings:
        """Returns what a copy of the case can change. Raises UserError."""

    async def save_copy(self, case: str, settings: CaseSettings, *, overwrite: bool) -> Path:
        """Saves a changed copy among the user's cases, named after its title.

        The file's stem is the new case's ID. Raises CaseExistsError unless `overwrite` is given,
        and UserError if the copy would be faulty or cannot be written.
        """

    async def check(self, case: str) -> CheckOutcome:
        """Plays the case with simulated players, in another process."""
