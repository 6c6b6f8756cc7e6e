"""The agents: the parts of a market that send commands of their own, by market time.

To add an agent, give it an entry in `AGENTS`. It is then built with every market, and its records
are committed, restored after a restart or a rewind, and kept by "Save market as".
"""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from app.broker import broker
from app.crowd import crowd, scenario_agent
from app.crowd.context import Send
from app.setup.market_config import MarketConfig
from engine.model.events import Event
from engine.model.times import Instant
from engine.state.state import State
from gateways.port import Record


class Agent(Protocol):
    """Acts at market times of its own choosing, and sees events before they are committed."""

    observed_kinds: frozenset[type]
    """`observe` is called for each command that causes an event of one of these types."""

    @property
    def next_due(self) -> Instant | None:
        """When the agent next wants to be woken, or None if it has nothing to do."""

    def wake(self, state: State, now: Instant, send: Send) -> None:
        """Do the one thing that is due now, and move `next_due` on."""

    def observe(self, state: State, events: list[Event]) -> None:
        """See the events of one command."""

    def take_unsaved(self) -> list[Record]:
        """Return the records that have changed since the last call, for the next commit."""

    def records(self) -> list[Record]:
        """Return everything that the agent remembers, for a rewind point."""


class AgentEntry(NamedTuple):
    space: str
    """The space of all the agent's records."""
    build: Callable[[MarketConfig, State, dict[str, bytes]], Agent | None]
    """Builds the agent from its stored records, or returns None if this market has none."""


def _scenario_agent(config: MarketConfig, state: State, saved: dict[str, bytes]) -> Agent:
    makers = config.crowd.makers if config.crowd else ()
    return scenario_agent.ScenarioAgent(saved, has_crowd=config.crowd is not None, makers=makers)


def _broker(config: MarketConfig, state: State, saved: dict[str, bytes]) -> Agent:
    return broker.Broker(saved)


def _crowd(config: MarketConfig, state: State, saved: dict[str, bytes]) -> Agent | None:
    return crowd.Crowd(config.crowd, state, saved, config.followed) if config.crowd else None


AGENTS = (
    AgentEntry(scenario_agent.SPACE, _scenario_agent),
    AgentEntry(broker.SPACE, _broker),
    AgentEntry(crowd.SPACE, _crowd),
)
"""Agents that are due at the same instant act in this order."""


def build_agents(
    config: MarketConfig, state: State, read_records: Callable[[str], dict[str, bytes]]
) -> list[Agent]:
    built = (entry.build(config, state, read_records(entry.space)) for entry in AGENTS)
    return [agent for agent in built if agent is not None]


def agent_spaces() -> list[str]:
    return [entry.space for entry in AGENTS]
