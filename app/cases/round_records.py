"""All that a round remembers besides its market's steps, as records of the market's journal."""

from fractions import Fraction
from typing import Any

import msgspec
from msgspec import Struct, field

from app.cases.case import Case
from app.cases.seats import RoundSeat
from app.cases.truth import Revaluations, StagedIncident
from app.training.event_runner import Job
from engine.model.times import Instant
from gateways.api.cases import RoundStage
from gateways.port import Record

SPACE = "round"
_SETUP, _PROGRESS, _AGENDA, _SEAT, _INCIDENT = "setup", "progress", "agenda", "seat ", "incident "


class RoundSetup(Struct, frozen=True):
    """What is fixed when a round is made. A later change to the case's file has no effect."""

    path: str
    case: Case
    copies: tuple[str, ...]
    """The symbols of the case's first instrument and of its copies."""
    volumes: dict[str, int]
    """Each instrument's average daily volume, before it was scaled to the class."""


class RoundProgress(Struct):
    """What changes in every second of a round."""

    ends_at: Instant
    next_second: Instant
    """When the conditions are next tested."""
    stage: RoundStage = RoundStage.BRIEFING
    spent: tuple[int, int] = (0, 0)
    """The actions and the work that have been charged to the budget."""


class RoundAgenda(Struct):
    """What changes when one of the case's events happens."""

    names: dict[str, Any] = field(default_factory=dict)
    jobs: list[tuple[Instant, Job]] = field(default_factory=list)
    triggers: list[Job] = field(default_factory=list)
    happened: dict[str, Instant] = field(default_factory=dict)
    """When each event or task first happened, by its place."""
    revaluations: Revaluations = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)
    """The first fault at each place in the case's file."""


class RoundRecords:
    """Whoever changes the agenda, a seat or an incident notes that here, so that it is saved."""

    def __init__(self, setup: RoundSetup, progress: RoundProgress, agenda: RoundAgenda) -> None:
        self.setup, self.progress, self.agenda = setup, progress, agenda
        self.seats: dict[str, RoundSeat] = {}
        self.incidents: dict[str, StagedIncident] = {}
        self.agenda_changed = True
        self._unsaved: dict[str, object] = {_SETUP: setup}
        self._saved_progress = b""

    @classmethod
    def decoded(cls, saved: dict[str, bytes]) -> "RoundRecords":
        """Raises ValueError or KeyError if the records are not a round's."""
        decode = msgspec.json.decode
        records = cls(
            decode(saved[_SETUP], type=RoundSetup),
            decode(saved[_PROGRESS], type=RoundProgress),
            decode(saved[_AGENDA], type=RoundAgenda),
        )
        records._unsaved.clear()
        _restore_fractions(records.agenda.names)
        for key in sorted(saved):
            if key.startswith(_SEAT):
                seat = decode(saved[key], type=RoundSeat)
                _restore_fractions(seat.names)
                records.seats[seat.name] = seat
            elif key.startswith(_INCIDENT):
                incident = decode(saved[key], type=StagedIncident)
                records.incidents[key.removeprefix(_INCIDENT)] = incident
        return records

    def note_seat(self, seat: RoundSeat) -> None:
        """Add a seat, or note that it has changed. The keys keep the seats in order."""
        self.seats[seat.name] = seat
        self._unsaved[f"{_SEAT}{list(self.seats).index(seat.name):03}"] = seat

    def note_incident(self, key: str, incident: StagedIncident) -> None:
        self.incidents[key] = self._unsaved[_INCIDENT + key] = incident

    def take_unsaved(self) -> list[Record]:
        if self.agenda_changed:
            self._unsaved[_AGENDA] = self.agenda
        records = [Record(SPACE, key, _encode(value)) for key, value in self._unsaved.items()]
        self._unsaved.clear()
        self.agenda_changed = False
        if (progress := _encode(self.progress)) != self._saved_progress:
            self._saved_progress = progress
            records.append(Record(SPACE, _PROGRESS, progress))
        return records


def _fraction_as_list(value: Fraction) -> list[str]:
    """Python limits the length of a decimal integer's text, and not of a hexadecimal one's."""
    return [hex(value.numerator), hex(value.denominator)]


_encode = msgspec.json.Encoder(enc_hook=_fraction_as_list).encode


def _restore_fractions(names: dict[str, Any]) -> None:
    for name, value in names.items():
        if isinstance(value, list):
            names[name] = Fraction(int(value[0], 16), int(value[1], 16))
