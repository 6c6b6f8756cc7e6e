"""What a market-wide halt tells each wire and desk, when an order of the crowd causes it."""

import pytest

from app.host.host import Host
from engine.model.times import MINUTE
from gateways.api.why import Question, Subject
from gateways.views.why.explain import explain
from tests.support.feed import statuses
from tests.support.market_breaker import HEADLINE, REASON, crash, idx_with_breaker
from tests.support.qri import Broker
from tests.support.venue import Script


@pytest.fixture
async def host(stack, tmp_path):
    return await stack.enter_async_context(Host(idx_with_breaker(tmp_path)).running())


@pytest.fixture
def script(host):
    return Script(host, "ONE")


async def test_the_feed_and_fix_are_told_of_the_halt_and_its_cause(script, listen, client):
    feed = listen("IDX")
    await crash(script)
    told = await client.drain()
    await script.to("09:45")
    published = await feed.drain(script)

    assert [message.pick(35, 148) for message in told] == [["B", HEADLINE]]
    assert [message["Headline"] for message in published if "Headline" in message] == [HEADLINE]
    assert statuses(published, "2")[-3:] == [
        (2, None, None, 5),
        (105, None, "09:40:00", None),
        (17, None, None, None),
    ]


async def test_qri_gives_one_notice_and_each_securitys_status_index_and_sector(host, script, stack):
    broker = await Broker.connect(host.endpoints()["qri"]["port"], "BRAVOQR1", 1)
    stack.callback(broker.close)
    await broker.log_on()
    await broker.drain()
    await broker.subscribe("E")

    await crash(script)
    told = await broker.drain()

    assert [each[58] for each in told if each[35] != "U4"] == [
        *(HEADLINE, f"Trading halt: IDX. {REASON}")
    ]
    assert [each.pick(55, 326, 6071, 6036, 6012) for each in told if each[35] == "U4"] == [
        ["ONE", "2", REASON, "8000000", "G"],
        ["TWO", "2", REASON, "10000000", "LEIS"],
    ]


async def test_why_and_one_alert_give_the_numbers(host, script):
    await crash(script)
    venue = host.venue

    question = Question(Subject.SESSION, venue.state.now, "TWO")
    assert explain(venue.state, venue.history, question, "ALPHA").reasons[0] == (
        "At 09:05:00, Composite fell 10.00% to 900.00 from its previous close of 1,000.00. A fall "
        "of more than 8% trips the market-wide breaker, which halts every instrument until "
        "09:35:00. Each of its levels acts once a day."
    )
    assert [x.text for x in venue.history.surveillance.alerts if x.kind == "breaker"] == [
        f"{HEADLINE}, past 8%"
    ]


async def test_a_rewind_to_before_the_fall_gives_the_index_and_the_level_back(host, script):
    await script.to("09:10")
    fell_at = host.venue.clock.now
    await crash(script)

    await host.rewind(fell_at - 2 * MINUTE)
    state = host.venue.state
    rewound = state.indices.main.decliners, state.listings["TWO"].session
    await crash(script)

    assert rewound == (0, "continuous")
    assert host.venue.state.listings["TWO"].session == "halt"
