"""Runs a class's rounds of cases, one at a time, and keeps their results and waivers."""

import logging
import secrets
from collections.abc import Callable, Sequence

from msgspec.structs import replace

from app.cases.library import CaseLibrary
from app.cases.reading import read_case
from app.cases.round import CaseRound
from app.cases.seats import Entrant
from app.cases.session import RoundSession
from app.cases.store import RoundRecord, RoundStore, with_waivers
from app.store.folder import DataFolder
from gateways.api.cases import RoundStage
from gateways.api.classroom import MAX_SEED, MAX_WAIVER_LENGTH, Waive
from gateways.api.errors import UserError
from gateways.api.scores import RoundResult, SeatScore

_SPARE_INSTRUMENTS = 2
"""How many controllers can join a round late and still get an instrument of their own."""

log = logging.getLogger(__name__)


class ClassRounds:
    """A change that cannot be made raises UserError, and leaves the present round as it was."""

    def __init__(self, folder: DataFolder, *, keep: bool) -> None:
        self._folder = folder if keep else None
        self.library = CaseLibrary(folder.path / "cases")
        self.store = RoundStore(self._folder)
        self.session: RoundSession | None = None
        """The round whose market the class is in."""
        self.on_result: Callable[[RoundResult], object] = lambda _: None
        """Called when a round has been marked, and again after each waiver."""
        self.address = "127.0.0.1"
        """The address on which a robot contest's endpoints listen."""
        self._latest: RoundRecord | None = None
        self._previous: RoundRecord | None = None
        """The round before the latest, which takes its place if the latest is discarded."""
        self._frozen = False

    @property
    def under_way(self) -> RoundSession | None:
        """The class's round, unless it has finished."""
        session = self.session
        return session if session and session.stage is not RoundStage.FINISHED else None

    @property
    def latest_number(self) -> int:
        return self._latest.number if self._latest else 0

    def scores(self) -> dict[str, SeatScore]:
        """Returns each seat's score in the latest round, or its score so far, by name."""
        if self.session:
            return self.session.scores()
        result = self._latest.result if self._latest else None
        return {score.seat: score for score in result.seats} if result else {}

    def waivers_of(self, seat: str) -> int:
        return len(self._latest.waivers.get(seat, ())) if self._latest else 0

    async def begin(self, case: str, seed: int | None, entrants: Sequence[Entrant]) -> RoundSession:
        """Open a new round at its briefing, in place of a finished one."""
        if seed is None:
            seed = secrets.randbelow(1_000_000)
        elif not 0 <= seed <= MAX_SEED:
            raise UserError(f"A seed is a whole number from 0 to {MAX_SEED:,}.")
        path = self.library.path_of(case)
        record = RoundRecord(self.store.next_number(), case)
        try:
            case_round = CaseRound.create(
                path,
                read_case(path),
                seed,
                entrants,
                self.store.journal_path(record.number),
                spare=_SPARE_INSTRUMENTS,
            )
            self.store.save(record)
            return await self._open(case_round, record)
        except UserError:
            self.store.discard(record.number)
            raise

    async def resume(self, number: int, *, reopen: bool) -> None:
        """Take up a saved class's latest round. With `reopen`, open its market too."""
        self._latest = self._previous = None
        try:
            self._latest = record = self.store.read(number)
        except UserError as error:
            if reopen and await self._resume_from_journal(number):
                log.warning("Round %s goes on without its waivers. %s", number, error)
                return
            raise
        if record and record.result:
            self.on_result(record.result)
        if record and reopen and (path := self.store.journal_path(number)):
            await self._open(CaseRound.reopen(path), record)

    def start(self) -> None:
        if not (self.session and self.session.stage is RoundStage.BRIEFING):
            raise UserError("No round is waiting at its briefing.")
        self.session.start()

    def end(self) -> None:
        """Mark the round, if it has not ended by itself. One at its briefing is discarded."""
        if self.session is None:
            raise UserError("The class is in no round.")
        if self.session.stage is RoundStage.BRIEFING:
            self.leave()
        else:
            self.session.end()

    def freeze(self, on: bool) -> None:
        self._frozen = on
        if self.session:
            self.session.freeze(on)

    def leave(self) -> None:
        """Close the round's market. A round that never started is discarded."""
        if session := self.session:
            self.close()
            if session.stage is RoundStage.BRIEFING:
                self._latest = self._previous
                self.store.discard(session.number)

    def close(self) -> None:
        """Close the round's market as it stands, so that `resume` can carry on with it."""
        if session := self.session:
            self.session = None
            session.close()

    def waive(self, change: Waive) -> None:
        record, reason = self._record(change.round), " ".join(change.reason.split())
        if len(reason) > MAX_WAIVER_LENGTH:
            raise UserError(f"A waiver's reason has {MAX_WAIVER_LENGTH} characters at most.")
        session = self.session if record is self._latest else None
        penalties = {}
        if record.result:
            penalties = {score.seat: score.penalties for score in record.result.seats}
        elif session:
            penalties = {seat.seat: seat.penalties for seat in session.view().seats}
        seat = next((x for x in penalties if x.casefold() == change.seat.casefold()), None)
        if seat is None:
            raise UserError(f"Round {record.number} has no seat {change.seat[:60]!r}.")
        if all(penalty.id != change.penalty for penalty in penalties[seat]):
            raise UserError(f"{seat} has no penalty {change.penalty[:60]!r}.")
        reasons = dict(record.waivers.get(seat, {}))
        if reason:
            reasons[change.penalty] = reason
        elif reasons.pop(change.penalty, None) is None:
            raise UserError("Give a reason for waiving the penalty.")
        waivers, result = record.waivers | {seat: reasons}, record.result
        if result:
            result = replace(result, seats=tuple(with_waivers(x, waivers) for x in result.seats))
        self.store.save(replace(record, waivers=waivers, result=result))
        record.waivers, record.result = waivers, result
        if session:
            session.waivers, session.result = waivers, result
        if result:
            self.on_result(result)

    def result(self, number: int) -> RoundResult | None:
        latest = self._latest
        record = latest if latest and latest.number == number else self.store.read(number)
        return record.result if record else None

    async def _resume_from_journal(self, number: int) -> bool:
        """Carry on with an unfinished round whose JSON file is damaged, if there is such a round.

        A finished one is left alone, since the gradebook has its marks already.
        """
        path = self.store.journal_path(number)
        if path is None:
            return False
        case_round = CaseRound.reopen(path)
        if case_round.stage is RoundStage.FINISHED:
            case_round.close()
            return False
        await self._open(case_round, RoundRecord(number, case_round.card.id))
        return True

    def _record(self, number: int | None) -> RoundRecord:
        if self._latest and number in (None, self._latest.number):
            return self._latest
        if self._previous and number == self._previous.number:
            return self._previous
        if number is None:
            raise UserError("The class has had no round.")
        if (record := self.store.read(number)) is None:
            raise UserError(f"There is no round {number}.")
        return record

    async def _open(self, case_round: CaseRound, record: RoundRecord) -> RoundSession:
        def keep(result: RoundResult) -> None:
            record.result = result
            try:
                self.store.save(record)
            except UserError as error:
                log.warning("The round's result is not kept. %s", error)
            self.on_result(result)

        session = RoundSession(case_round, record.number, keep)
        session.waivers, session.result = record.waivers, record.result
        session.freeze(self._frozen)
        await session.open(self.address, self._folder)
        if record is not self._latest:
            self._previous = self._latest
        left, self.session, self._latest = self.session, session, record
        if left:
            left.close()
        return session
