"""What users have stored must open in every later version. Never rewrite a folder in `stored`."""

import shutil
from contextlib import closing
from datetime import time, timedelta

import pytest

from app.gradebook.store import Gradebook
from app.host.host import Host
from app.setup.market_config import NewMarketOptions
from app.store.journal import Journal
from app.store.past import stored_days
from app.store.verify import verify
from engine.model.times import clock_text, instant
from gateways.api.errors import UserError
from gateways.views.replay.books import book_at
from tests.support.engine import MONDAY, cents
from tests.support.fix import Client, cancel
from tests.support.grades import attempts_in
from tests.support.paths import STORED
from tests.support.venue import Script, options


@pytest.fixture
async def host(stack, tmp_path):
    shutil.copytree(STORED / "first-format", tmp_path, dirs_exist_ok=True)
    return await stack.enter_async_context(Host(options(tmp_path, NewMarketOptions())).running())


def members_orders(state):
    own = (x for x in state.orders.values() if x.owner.firm not in state.simulated)
    return sorted((x.owner.firm, x.size, x.price, x.stop_price) for x in own)


async def test_the_first_format_opens_whole(host):
    venue = host.venue
    state = venue.state

    assert members_orders(state) == [
        ("ANN", 5, cents(9_100), None),
        ("BRAVO", 100, cents(10_900), None),
        ("CEDAR", 10, None, cents(9_500)),
        ("CEDAR", 70, cents(9_000), None),
    ]
    assert (clock_text(venue.clock.now), len(state.orders)) == ("09:02:00", 78)
    assert [
        (x.session, x.statistics.last, x.statistics.volume) for x in state.listings.values()
    ] == [
        ("continuous", cents(10_056), 25_958),
        ("halt", cents(99), 175_890),
        ("continuous", cents(2_511), 3_910),
    ]
    trades = state.today.trades
    assert (len(trades), trades[73].status, trades[74].type) == (70, "cancelled", "PF")
    assert venue.history.news[-1].news.headline == "Café closes"
    assert "Thandi" in [entry.author for entry in venue.audit(10)]
    assert [seat.name for seat in host.hosting.saved_roster().seats] == ["Ann"]
    [attempt] = attempts_in(Gradebook(host.folder.path))
    assert (attempt.learner, attempt.lesson) == ("Ann", "runaway")


async def test_the_first_format_still_holds_the_reports_that_were_owed(host, connect):
    await (cedar := await connect("CEDARPT1")).log_on()

    reports = await cedar.drain()

    assert [report.pick(35, 97, 571) for report in reports] == [
        ["AE", "Y", f"CEDARPT1-{number}"] for number in range(1, 5)
    ]


async def test_the_first_format_carries_on_trading_and_rewinds(host, log_on):
    bravo = await log_on("BRAVO1", number=5)

    resent, cancelled = await bravo.ask("2", "7=3|16=3"), await bravo.ask("F", cancel("b", "kept"))
    await Script(host).to("09:04")

    assert (resent[37], cancelled.pick(150, 37)) == ("O0000000003e", ["4", "O0000000003e"])
    assert (
        verify(host.venue.market.journal).digest == host.venue.market.exchange.snapshot().digest()
    )
    await host.rewind("Before lunch")
    assert members_orders(host.venue.state) == [("CEDAR", 70, cents(9_000), None)]


async def test_the_second_format_opens_whole_as_a_kill_left_it(tmp_path):
    shutil.copytree(STORED / "second-format", tmp_path, dirs_exist_ok=True)

    async with Host(options(tmp_path, NewMarketOptions())).running() as host:
        ports, state = host.endpoints(), host.venue.state
        bravo = await Client.connect(ports["fix"]["port"], number=7)
        copies = await Client.connect(ports["drop_copy"]["port"], "BRAVODC1")
        with closing(bravo.writer), closing(copies.writer):
            await bravo.log_on()
            await copies.log_on()
            bravo.send("2", "7=4|16=8")
            resent, held = await bravo.take(5), await copies.drain()

        told = [["a", "0"], ["b", "0"], ["c", "0"], ["a", "F"], ["b", "F"]]
        assert [x.pick(11, 150) for x in resent] == [x.pick(11, 150) for x in held] == told
        assert [(x.client_id, x.leaves) for x in state.orders_of("BRAVO")] == [
            ("b", 50),
            ("c", 100),
        ]
        assert clock_text(host.venue.clock.now) == "09:06:30"
        await host.rewind("Three offers")
        assert [x.leaves for x in host.venue.state.orders_of("BRAVO")] == [100] * 3


async def test_a_rewound_market_of_two_days_trades_on_and_keeps_its_past(tmp_path):
    """ALPHA bid for 7 before the bookmark on Monday, and for 8 after the rewind on Tuesday."""
    shutil.copytree(STORED / "second-format-two-days", tmp_path, dirs_exist_ok=True)
    tuesday = MONDAY + timedelta(1)

    async with Host(options(tmp_path, NewMarketOptions())).running() as host:
        await Script(host).to("09:15")
        market = host.venue.market
        journal = market.journal

        assert [stored.day for stored in stored_days(journal)] == [MONDAY, tuesday]
        for day, size in (MONDAY, 7), (tuesday, 8):
            book, _ = await book_at(host.venue.past, "KRU", instant(day, time(9, 1, 10)))
            own = [(x.leaves, x.price) for x in book.bids if x.firm == "ALPHA"]
            assert own == [(size, cents(9_000))]
        assert journal.raw.execute("SELECT count(*) FROM blocks").fetchone() > (0,)
        assert verify(journal).digest == market.exchange.snapshot().digest()
        await host.rewind("Monday")
        assert members_orders(host.venue.state) == [("ALPHA", 7, cents(9_000), None)]


def test_reading_an_older_format_leaves_its_file_as_it_was(tmp_path):
    shutil.copytree(STORED / "first-format", tmp_path, dirs_exist_ok=True)
    [path] = tmp_path.glob("markets/*.sandown")
    whole = path.read_bytes()

    with closing(Journal(path)) as journal:
        assert verify(journal).trusted == journal.last_seq

    assert path.read_bytes() == whole


async def test_an_older_format_that_is_damaged_is_not_upgraded(tmp_path):
    shutil.copytree(STORED / "first-format", tmp_path, dirs_exist_ok=True)
    [path] = tmp_path.glob("markets/*.sandown")
    path.write_bytes(damaged := path.read_bytes().replace(b'"Printed"', b'"Sprints"'))

    with pytest.raises(UserError, match="damaged"):
        async with Host(options(tmp_path, NewMarketOptions())).running():
            pass

    assert path.read_bytes() == damaged
