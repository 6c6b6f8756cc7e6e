"""The seats' scores so far in a running round, renewed a few at a time so as not to stall it."""

from time import monotonic
from typing import NamedTuple

from app.cases.marking.scoring import score_seat
from app.cases.round import CaseRound
from app.venue.pace import time_limit
from gateways.api.scores import SeatScore

MAX_AGE_SECONDS = 2.0
_WANTED_SECONDS = 5.0
"""How long the scores go on being renewed after someone has asked for them."""
_QUERY_SLICE = 0.004


class _Entry(NamedTuple):
    score: SeatScore
    version: tuple[int, int]
    """The market's time and last step when the score was worked out."""
    wall: float


class LiveScores:
    def __init__(self, case_round: CaseRound) -> None:
        self._round = case_round
        self._entries: dict[str, _Entry] = {}
        """The seats' cached scores by name, with the one that was renewed longest ago first."""
        self._wanted_until = 0.0

    def latest(self, *, clock_runs: bool) -> list[SeatScore]:
        """Returns every seat's score. A paused market takes few turns, so this renews some too."""
        self._wanted_until = monotonic() + _WANTED_SECONDS
        out_of_time = time_limit(_QUERY_SLICE)
        for name in self._round.seats.keys() - self._entries.keys():
            self._renew(name)
        while not clock_runs and (name := self._oldest(0)) and not out_of_time():
            self._renew(name)
        return [self._entries[name].score for name in self._round.seats]

    def renew_one(self) -> None:
        """Renew the oldest score, if it is due and anyone is watching. Call it after each turn."""
        if monotonic() < self._wanted_until and (name := self._oldest(MAX_AGE_SECONDS)):
            self._renew(name)

    def _oldest(self, age: float) -> str:
        """Returns the seat whose score is oldest, or "" if that is up to date or below an age."""
        name, entry = next(iter(self._entries.items()), ("", None))
        is_due = entry and entry.version != self._version() and monotonic() - entry.wall >= age
        return name if is_due else ""

    def _renew(self, name: str) -> None:
        score = score_seat(self._round, name)
        self._entries.pop(name, None)
        self._entries[name] = _Entry(score, self._version(), monotonic())

    def _version(self) -> tuple[int, int]:
        return self._round.market.now, self._round.market.journal.last_seq
