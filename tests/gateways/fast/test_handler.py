import asyncio
from datetime import date, time

import pytest

from app.client.feed_handler import handler
from app.client.feed_handler.sequencer import Sequencer
from app.client.feeds import running_handlers
from app.host.host import Host
from app.setup.config import Config
from engine.model import actions
from engine.model.events import Printed, PrintRevised
from engine.model.ids import trade_id
from engine.model.operations.feed_faults import FeedFaults, FeedName
from engine.model.operations.logins import LoginStep
from engine.model.prices import as_decimal
from engine.model.sessions import Scope
from gateways.api.logins import LoginChange
from gateways.control import views
from gateways.fast.settings import FeedSettings
from gateways.port import Subscriber, events_of
from tests.support.handlers import as_handled, as_listed, in_step
from tests.support.venue import Script, market_options, options


@pytest.fixture(autouse=True)
def _impatient(monkeypatch):
    monkeypatch.setattr(handler, "GAP_WAIT_SECONDS", 0)


class Prints(Subscriber):
    def __init__(self, host):
        self.latest = {}
        host.venue.attach(self)

    def publish(self, steps):
        events = events_of(steps)
        for shown in (each.print for each in events if isinstance(each, Printed | PrintRevised)):
            self.latest[trade_id(shown.id)] = (
                as_decimal(shown.price) if shown.size else None,
                shown.size,
            )


def faults(**shares):
    return actions.SetFeedFaults(faults=FeedFaults(**shares), feeds=tuple(FeedName))


async def agree(host, handlers):
    await Script(host).announce("So that a lost last message shows as a gap")
    state, handled = host.venue.state, {}
    for market, each in handlers.items():
        translator = host.runtime.gateways["fast"].feed.groups[market].channel.translator
        async with asyncio.timeout(20):
            while translator._changed:  # noqa: ASYNC110
                await asyncio.sleep(0)
        await in_step(
            each, host.runtime.gateways["fast"].feed.groups[market].channel.next_number - 1
        )
        handled |= {x.symbol: as_handled(x) for x in each.level_one.instruments.values()}
    assert handled == {
        name: as_listed(views.instrument(x, state)) for name, x in state.listings.items()
    }


@pytest.mark.parametrize(
    ("settings", "asks"),
    [
        (FeedSettings(), "replay"),
        (FeedSettings(replay_limit=1), "recovery"),
        (FeedSettings(False, "snapshot", "snapshot"), "replay"),
    ],
    ids=["as it comes", "with replay used up", "in snapshot mode with no lengths"],
)
@pytest.mark.full_size
async def test_it_joins_at_midday_on_lossy_feeds_and_ends_the_day_in_step(
    stack, tmp_path, settings, asks
):
    busy = market_options(crowd=True, start=time(12, 5))
    host = Host(options(tmp_path, busy, config=Config(fast=settings), temporary=True))
    script = Script(await stack.enter_async_context(host.running()))
    await script.act(faults(lose=5, duplicate=2))
    prints = Prints(host)

    async with running_handlers(host.endpoints()) as handlers:
        await agree(host, handlers)
        for minutes in range(12 * 60 + 10, 18 * 60 + 20, 5):
            await script.act(faults(lose=100 if minutes % 50 == 0 else 5, duplicate=2))
            await script.to(f"{minutes // 60}:{minutes % 60:02}")
            if minutes == 14 * 60:
                await script.act(
                    actions.CancelTrades(ids=(host.venue.state.today.live_trades("KRU")[-1].id,))
                )
                await script.act(actions.Suspend(scope=Scope.SYMBOL, name="BVW"))
            if minutes % 50 == 5:
                await script.act(faults())
                await agree(host, handlers)
        await script.act(faults())
        await agree(host, handlers)

    seen = {name: x[1:3] for each in handlers.values() for name, x in each.level_one.trades.items()}
    assert len(prints.latest) > 1_000
    assert {name: seen.get(name) for name in prints.latest} == prints.latest
    assert 5 < handlers["JSE"].requests[asks] < 500


async def test_it_follows_into_a_new_day_and_with_one_feed_stopped(host, script):
    await script.buy(10, at=9_990, tif="GTC")
    await script.trade(10, at=10_010)
    await script.act(actions.SetFeedFaults(faults=FeedFaults(stopped=True), feeds=(FeedName.A,)))

    heard = []

    async with running_handlers(host.endpoints(), None, heard.append) as handlers:
        await agree(host, handlers)
        await script.to("09:30", date(2026, 3, 3))
        await script.trade(5, at=10_020)
        await script.announce("A later millisecond")
        async with asyncio.timeout(20):
            while not all(each.sequencer.resets for each in handlers.values()):  # noqa: ASYNC110
                await asyncio.sleep(0)
        await agree(host, handlers)

    assert [trade.size for trade in handlers["JSE"].level_one.trades.values()] == [5]
    assert 100 in [message.get("SecurityTradingStatus") for message in heard]


async def test_with_no_way_to_recover_it_says_so_goes_on_and_keeps_trying(host, script):
    await script.buy(10, at=9_990)
    await script.act(LoginChange("BRAVOMD1", LoginStep.LOCK))
    heard, notes = asyncio.Queue(), []

    async with running_handlers(host.endpoints(), None, heard.put_nowait, notes.append) as handlers:
        await script.announce("Still heard")
        assert (await asyncio.wait_for(heard.get(), 20))["Headline"] == "Still heard"
        assert not handlers["JSE"].in_sync

        await script.act(LoginChange("BRAVOMD1", LoginStep.UNLOCK))
        await agree(host, handlers)

    assert "JSELVL1P: recovery failed: The login is locked." in notes


async def test_a_trade_in_a_skipped_gap_is_recovered_after_a_later_trade_was_heard(host, script):
    heard = asyncio.Queue()

    async with running_handlers(host.endpoints(), None, heard.put_nowait) as handlers:
        await agree(host, handlers)
        await script.act(LoginChange("BRAVOMD1", LoginStep.LOCK))
        await script.act(faults(stopped=True))
        await script.trade(1, at=10_000)
        await script.to("09:20")
        await script.act(faults())
        await script.trade(2, at=10_000)
        async with asyncio.timeout(20):
            while not handlers["JSE"].level_one.trades:
                await heard.get()

        await script.act(LoginChange("BRAVOMD1", LoginStep.UNLOCK))
        await agree(host, handlers)

    assert sorted(trade.size for trade in handlers["JSE"].level_one.trades.values()) == [1, 2]


@pytest.mark.config("fast.replay_limit = 0")
async def test_a_trade_that_was_heard_is_kept_though_recovery_no_longer_has_it(host, script):
    notes = []

    async with running_handlers(host.endpoints(), on_note=notes.append) as handlers:
        await agree(host, handlers)
        async with handlers["JSE"]._client._locks["recovery"]:
            await script.act(faults(stopped=True))
            await script.trade(1, at=10_000)
            await script.act(faults())
            await script.trade(2, at=10_000)
            await script.to("11:00")
        await agree(host, handlers)

    assert [trade.size for trade in handlers["JSE"].level_one.trades.values()] == [2]
    assert any("only the News and the last hour's trades" in note for note in notes)


def sent(number, at):
    return {"MsgType": "f", "ApplSeqNum": number, "SendingTime": f"{at:02}"}


def test_the_sequencer_merges_gaps_and_tells_a_reset_from_a_straggler():
    sequencer = Sequencer()
    sequencer.go_on_from(1)

    new = [sequencer.offer(sent(number, number)) for number in (1, 3, 1, 6, 7, 3)]

    assert new == [True, True, False, True, True, False]
    assert [message["ApplSeqNum"] for message in sequencer.release()] == [1]
    assert (sequencer.gap(7), sequencer.resets) == ((2, 5), 0)
    assert sequencer.offer(sent(1, at=8))
    assert not any(sequencer.offer(sent(number, at)) for number, at in ((5, 5), (9, 8)))
    assert (sequencer.expected, sequencer.known, sequencer.resets) == (1, 1, 1)
    assert [message["ApplSeqNum"] for message in sequencer.stranded] == [3, 6, 7]
