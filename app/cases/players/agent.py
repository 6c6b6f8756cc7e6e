"""The agent that plays a round's simulated seats."""

from app.cases.marking.facts import RoundFacts
from app.cases.players import controllers, traders
from app.cases.players.strategy import Strategy
from app.cases.players.turn import Turn
from app.crowd.context import Send
from app.crowd.seeded_random import SeededRandom
from engine.model.events import Event
from engine.model.times import SECOND, Instant
from engine.state.state import State
from gateways.api.cases import RoundStage
from gateways.api.training import Role
from gateways.port import Record

TURN_SECONDS = 12
"""The market time between one player's turns. The players take theirs in different seconds."""


class Players:
    """An `Agent` with no records. Its turns go by the clock, so a reopened round carries on."""

    observed_kinds: frozenset[type] = frozenset()

    def __init__(self, round: RoundFacts) -> None:
        self._round = round
        self._second = max(round.market.now, round.starts_at) // SECOND + 1
        """The next second of market time in which any turn may fall."""

    @property
    def next_due(self) -> Instant | None:
        return self._second * SECOND if self._round.stage is RoundStage.RUNNING else None

    def wake(self, state: State, now: Instant, send: Send) -> None:
        second, self._second = now // SECOND, now // SECOND + 1
        # The order of the turns changes from one cycle to the next, so no seat is always first.
        cycle, slot = divmod(second, TURN_SECONDS)
        shift = SeededRandom(state.seed, "turns", cycle).between(0, TURN_SECONDS - 1)
        for index, seat in enumerate(self._round.seats.values()):
            if seat.strategy and (5 * index + shift) % TURN_SECONDS == slot:
                rng = SeededRandom(state.seed, seat.name, now)
                turn = Turn(self._round, seat, Strategy(seat.strategy), now, send, rng)
                if turn.strategy is not Strategy.NOTHING:
                    (traders.play if seat.desk is Role.TRADER else controllers.play)(turn)

    def observe(self, state: State, events: list[Event]) -> None:
        pass

    def take_unsaved(self) -> list[Record]:
        return []

    def records(self) -> list[Record]:
        return []
