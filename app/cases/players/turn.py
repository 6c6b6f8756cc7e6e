"""What a simulated player can see and do each time that it looks at its desk."""

from typing import NamedTuple

from app.cases.marking.facts import RoundFacts
from app.cases.players.strategy import Strategy
from app.cases.seats import RoundSeat
from app.crowd.context import Send
from app.crowd.seeded_random import SeededRandom
from engine.model.times import Instant


class Turn(NamedTuple):
    round: RoundFacts
    seat: RoundSeat
    strategy: Strategy
    now: Instant
    send: Send
    rng: SeededRandom

    def progress(self, since: Instant, until: Instant) -> float:
        """Return how much of the time between two instants has passed, from 0 to 1."""
        return min(max((self.now - since) / max(until - since, 1), 0.0), 1.0)
