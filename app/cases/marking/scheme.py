"""The shape of a role's marking scheme in a case file. `docs/cases.md` explains each key."""

from typing import Annotated

from msgspec import Meta

from app.training.lesson import Formula, Text, Word
from engine.model.reference.profile import Settings

Points = Annotated[int, Meta(ge=0, le=100)]


class Criterion(Settings):
    """One thing that a seat is marked on, by either a built-in `measure` or a `formula`.

    The figure earns all the points at `best`, none at `worst`, and a share of them in between.
    A measure has its own `best` and `worst` unless they are given, and a formula has 1 and 0.
    """

    title: Annotated[str, Meta(min_length=1, max_length=100)]
    points: Annotated[int, Meta(ge=0, le=1_000)]
    """The criterion's weight. A role's weights are scaled to add up to 100."""
    measure: Word | None = None
    formula: Formula | None = None
    best: Formula | None = None
    worst: Formula | None = None
    terms: Annotated[dict[Word, Formula], Meta(max_length=10)] | None = None
    """What a measure needs to know, such as the size and spread of a quote."""
    measured: Text = ""
    """A sentence on what the seat did, in place of the measure's own."""
    advice: Text = ""
    """What a seat is told if it has missed a good part of the points."""


Criteria = Annotated[tuple[Criterion, ...], Meta(min_length=1, max_length=20)]


class PenaltyPoints(Settings):
    """What it costs to trip a breaker and to raise an abuse alert. A limit has its own fine."""

    breaker: Points = 15
    alert: Points = 25
