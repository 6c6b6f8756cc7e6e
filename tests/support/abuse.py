"""A day on a bare engine, with or without a crowd, in which an abuse can be staged."""

from msgspec.structs import replace

from app.crowd.crowd import Crowd
from app.crowd.scenario_agent import ScenarioAgent
from app.setup.market_config import build_market_config
from benchmarks.crowd_day import one_share
from engine.exchange import Exchange
from engine.model.actions import StartScenario
from engine.model.commands import Advance, Begin
from engine.model.events import refusal_in
from engine.model.operations.instructor import AbusePattern, Scenario, ScenarioKind
from engine.model.times import DAY
from tests.support.venue import market_options


class StagedDay:
    """One share's day. `staged` has the events that the scenario agent's commands caused."""

    def __init__(self, symbol, seed=1, *, crowd=True, **options):
        config = build_market_config(market_options(crowd=True, start=None, **options))
        self.config = config = one_share(config, symbol, seed)
        self.exchange = Exchange(config.definition)
        self.state = self.exchange.state
        self.listing = self.state.listings[symbol]
        self.agent = self.new_agent({})
        self.crowd = [Crowd(config.crowd, self.state, {}, {})] if crowd else []
        self.now = config.start // DAY * DAY
        self.staged, self.unstaged = [], []
        self.execute(Begin(seed=seed))

    def new_agent(self, saved):
        return ScenarioAgent(saved, has_crowd=True, makers=self.config.crowd.makers)

    def execute(self, command, log=None):
        events = self.exchange.apply(replace(command, at=self.now))
        (self.unstaged if log is None else log).extend(events)
        for agent in self.agent, *self.crowd:
            agent.observe(self.state, events)
        return events

    def stage(self, pattern, firm=""):
        """Stages an abuse, and returns any refusal."""
        symbol, pattern = self.listing.symbol, AbusePattern(pattern)
        scenario = Scenario(ScenarioKind.ABUSE, symbol, firm=firm, pattern=pattern)
        return refusal_in(self.execute(StartScenario(scenario=scenario)))

    def run_until(self, target):
        while True:
            actors = [one for one in (self.exchange, self.agent, *self.crowd) if one.next_due]
            actor = min(actors, key=lambda one: one.next_due)
            self.now = max(self.now, min(actor.next_due, target))
            if actor.next_due > target:
                return
            if actor is self.exchange:
                self.execute(Advance())
            elif actor is self.agent:
                actor.wake(self.state, self.now, lambda sent: self.execute(sent, self.staged))
            else:
                actor.wake(self.state, self.now, self.execute)
