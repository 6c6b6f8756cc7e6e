"""The rounds that a data folder keeps. Round 3 has `rounds/3.sandown` and `rounds/3.json`.

The first file is the round's journal. The second has its waivers and, in the end, its result.
"""

import asyncio
import logging
from pathlib import Path

import msgspec
from msgspec import Struct, field
from msgspec.structs import replace

from app.store.folder import SUFFIX, DataFolder
from app.store.wal import files_beside
from gateways.api.classroom import KeptRound
from gateways.api.errors import UserError
from gateways.api.scores import Penalty, RoundResult, SeatScore

log = logging.getLogger(__name__)

Waivers = dict[str, dict[str, str]]
"""The instructor's reason for each waived penalty, by the seat's name and the penalty's ID."""


class RoundRecord(Struct):
    """The contents of a round's JSON file. It is stored by field name."""

    number: int
    case: str
    waivers: Waivers = field(default_factory=dict)
    result: RoundResult | None = None


def waived(penalties: tuple[Penalty, ...], reasons: dict[str, str]) -> tuple[Penalty, ...]:
    return tuple(replace(one, waiver=reasons.get(one.id, "")) for one in penalties)


def with_waivers(score: SeatScore, waivers: Waivers) -> SeatScore:
    return replace(score, penalties=waived(score.penalties, waivers.get(score.seat, {})))


class RoundStore:
    """Every method raises UserError if a file cannot be read or written."""

    def __init__(self, folder: DataFolder | None) -> None:
        """With no `folder`, the rounds last only as long as this object."""
        self._folder = folder
        self._in_memory: dict[int, bytes] = {}
        self._summaries: dict[int, KeptRound | None] = {}

    def next_number(self) -> int:
        return max(self._numbers("*"), default=0) + 1

    def journal_path(self, number: int) -> Path | None:
        if self._folder is None:
            return None
        path = self._folder.path / "rounds" / f"{number}{SUFFIX}"
        try:
            path.parent.mkdir(exist_ok=True)
        except OSError as error:
            raise UserError(f"Cannot make {path.parent}: {error.strerror}.") from error
        return path

    def save(self, record: RoundRecord) -> None:
        data = msgspec.json.encode(record)
        if self._folder and (path := self._record_path(record.number)):
            self._folder.write(path, data.decode())
        else:
            self._in_memory[record.number] = data
        self._summaries[record.number] = _summary_of(record)

    def read(self, number: int) -> RoundRecord | None:
        if number not in self._numbers("*.json"):
            return None
        path = self._record_path(number)
        try:
            data = path.read_bytes() if path else self._in_memory[number]
            return msgspec.json.decode(data, type=RoundRecord)
        except (OSError, ValueError) as error:
            raise UserError(f"Cannot read {path}: {error}.") from error

    def discard(self, number: int) -> None:
        """Delete the files of a round that never started. Its journal must be closed."""
        self._in_memory.pop(number, None)
        self._summaries.pop(number, None)
        if path := self.journal_path(number):
            try:
                for file in path, *files_beside(path), path.with_suffix(".json"):
                    file.unlink(missing_ok=True)
            except OSError as error:
                raise UserError(f"Cannot delete {path}: {error.strerror}.") from error

    async def finished(self) -> list[KeptRound]:
        """Returns the marked rounds, newest first. An unreadable one is logged and left out."""
        numbers = sorted(self._numbers("*.json"), reverse=True)
        for number in numbers:
            if number not in self._summaries:
                try:
                    self._summaries[number] = _summary_of(self.read(number))
                except UserError as error:
                    log.warning("%s", error)
                    self._summaries[number] = None
                await asyncio.sleep(0)
        return [summary for number in numbers if (summary := self._summaries.get(number))]

    def _record_path(self, number: int) -> Path | None:
        path = self.journal_path(number)
        return path.with_suffix(".json") if path else None

    def _numbers(self, pattern: str) -> list[int]:
        if self._folder is None:
            return list(self._in_memory)
        stems = (
            path.name.partition(".")[0] for path in self._folder.path.glob(f"rounds/{pattern}")
        )
        return [int(stem) for stem in stems if stem.isdecimal()]


def _summary_of(record: RoundRecord | None) -> KeptRound | None:
    if record is None or (result := record.result) is None:
        return None
    seats = sum(not score.simulated for score in result.seats)
    return KeptRound(record.number, result.case, result.title, result.seed, seats, result.finished)
