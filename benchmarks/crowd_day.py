"""Runs the crowd and the broker on a bare engine, for the measurements that need many days."""

from datetime import time

from msgspec.structs import replace

from app.broker.broker import Broker
from app.crowd.crowd import Crowd
from app.setup.market_config import MarketConfig
from app.venue.agents import Agent
from engine.exchange import Exchange
from engine.model.commands import Advance, Begin, Command
from engine.model.events import Event
from engine.model.times import DAY, Instant, instant


def one_share(config: MarketConfig, symbol: str, seed: int) -> MarketConfig:
    """Return the market with one instrument alone, on a day with no big story."""
    assert config.crowd is not None
    [listed] = [one for one in config.definition.instruments if one.symbol == symbol]
    return replace(
        config,
        seed=seed,
        definition=replace(config.definition, instruments=(listed,)),
        crowd=replace(config.crowd, big_story_seconds=10**6),
    )


class CrowdDay:
    """A market's first day. The crowd sends exactly the commands that it would send in a venue."""

    def __init__(self, config: MarketConfig, scenarios: Agent | None = None) -> None:
        assert config.crowd is not None
        self.exchange = Exchange(config.definition)
        self.state = self.exchange.state
        self.crowd = Crowd(config.crowd, self.state, {}, config.followed)
        self.broker = Broker({})
        self._agents: list[Agent] = [*filter(None, [scenarios]), self.broker, self.crowd]
        """The agents, in the order in which a venue wakes those that are due together."""
        self.now = config.start // DAY * DAY
        self.commands = 0
        self.execute(Begin(seed=config.seed))

    def execute(self, command: Command) -> list[Event]:
        self.commands += 1
        events = self.exchange.apply(replace(command, at=self.now))
        for agent in self._agents:
            agent.observe(self.state, events)
        return events

    def at(self, hour: int, minute: int = 0) -> Instant:
        return instant(self.state.day, time(hour, minute))

    def run_until(self, target: Instant) -> None:
        while True:
            session_due, times = self.exchange.next_due, [one.next_due for one in self._agents]
            due = min(at for at in (session_due, *times, target + 1) if at is not None)
            self.now = max(self.now, min(due, target))
            if due > target:
                return
            if due == session_due:
                self.execute(Advance())
            else:
                self._agents[times.index(due)].wake(self.state, self.now, self.execute)
