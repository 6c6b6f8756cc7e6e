"""The protocol and values through which the workstation lists, plays and takes over tours."""

from collections.abc import Callable
from enum import StrEnum, auto
from typing import Protocol

from engine.model.value import Value
from gateways.api.training import TourWindow
from gateways.api.why import Question


class TourCard(Value):
    """The summary of a tour that is shown in a list."""

    id: str
    title: str
    minutes: int = 0
    summary: str = ""
    problem: str = ""
    """Why the tour's file cannot be played, or empty if it can."""


class TourRequest(Value):
    tour: str = ""
    """A tour's name or its file. The first tour is meant if this is empty."""
    chapter: int = 0
    """The chapter at which to begin, counting from 0."""
    waits: bool | None = None
    """Whether to wait for the presenter after each chapter, or None to leave that as it is."""


class TourPhase(StrEnum):
    PLAYING = auto()
    TAKEN_OVER = auto()


class TourStep(Value):
    """What one step of a tour says, and what it has the window show."""

    number: int = 0
    text: str = ""
    notes: str = ""
    desk: str = ""
    symbol: str = ""
    point: str = ""
    window: TourWindow | None = None
    why: Question | None = None


class TourProgress(Value):
    title: str
    chapters: tuple[str, ...]
    chapter: int
    """The chapter that is playing or that is being sought, counting from 0."""
    step: TourStep
    done: float = 0
    """How much of the chapter has been played, from 0 to 1."""
    seeking: bool = False
    paused: bool = False
    waiting: bool = False
    """Whether the chapter has ended, and the tour waits for the presenter."""
    problem: str = ""
    seek_reached: str = ""
    """The market's time, as HH:MM, that a seek has reached. It is empty unless the seek is slow."""


class TourService(Protocol):
    """Lists and plays tours. A method that returns `str | None` returns a sentence if it failed.

    `begin`, `take_over` and `leave` give the window a new workspace, and `go_to` may.
    """

    waits: bool
    """Whether a tour waits for the presenter after each chapter. If not, it plays on and loops."""
    on_change: Callable[[], object]
    """Called whenever `progress` has changed."""

    def cards(self) -> list[TourCard]: ...

    async def begin(self, request: TourRequest) -> str | None: ...

    async def begin_again(self) -> str | None:
        """Plays the latest tour from its start."""

    def progress(self) -> TourProgress | None:
        """Returns the state of the tour that is playing, if one is."""

    def go_to(self, chapter: int) -> None:
        """Plays from the start of a chapter. A later call replaces one that is still under way."""

    def pause(self, paused: bool) -> None: ...

    async def take_over(self) -> str | None:
        """Ends the tour, and gives its market to the user, with real endpoints."""

    async def leave(self) -> str | None: ...
