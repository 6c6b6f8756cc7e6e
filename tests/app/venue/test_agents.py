"""One entry in `AGENTS` is all that a new agent needs."""

from contextlib import closing

import pytest

from app.host.host import Host
from app.setup.market_config import NewMarketOptions
from app.store.journal import Journal
from app.venue import agents
from engine.model.actions import Announce
from engine.model.events import Printed, event_types
from engine.model.operations.news import News
from engine.model.times import MINUTE
from gateways.port import Record
from tests.support.venue import Script, options


class Reporter:
    """Announces each trade a minute after it. It has no record until the first trade."""

    observed_kinds = event_types(Printed)

    def __init__(self, config, state, saved):
        self.next_due = int(saved.get("due", 0)) or None

    def observe(self, state, events):
        self.next_due = state.now + MINUTE

    def wake(self, state, now, send):
        self.next_due = None
        send(Announce(news=News("A trade", "It was a minute ago.")))

    def take_unsaved(self):
        return self.records() or [Record("reporter", "due", None)]

    def records(self):
        return [Record("reporter", "due", b"%d" % self.next_due)] if self.next_due else []


@pytest.fixture(autouse=True)
def _registered(monkeypatch):
    monkeypatch.setattr(agents, "AGENTS", (*agents.AGENTS, agents.AgentEntry("reporter", Reporter)))


async def reports_in_two_minutes(host):
    await host.venue.retime(target=host.venue.clock.now + 2 * MINUTE)
    return [event.news.headline for event in host.venue.history.news].count("A trade")


async def test_an_agent_carries_on_after_a_restart(tmp_path):
    async with Host(options(tmp_path)).running() as host:
        await Script(host).trade(1, at=10_000)

    async with Host(options(tmp_path, NewMarketOptions())).running() as host:
        assert await reports_in_two_minutes(host) == 1


async def test_a_rewind_gives_an_agent_the_records_that_it_had_then(host, script):
    await host.bookmark("Before the trade")
    await script.trade(1, at=10_000)
    await host.bookmark("After the trade")

    await host.rewind("Before the trade")
    assert await reports_in_two_minutes(host) == 0
    await host.rewind("After the trade")
    assert await reports_in_two_minutes(host) == 1


async def test_a_saved_copy_keeps_an_agents_records(host, script, tmp_path):
    await script.trade(1, at=10_000)

    await host.save_as(tmp_path / "copy.sandown")

    with closing(Journal(tmp_path / "copy.sandown")) as journal:
        assert list(journal.read_records("reporter")) == ["due"]
