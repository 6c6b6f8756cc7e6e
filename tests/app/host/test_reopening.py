from contextlib import asynccontextmanager
from datetime import date, time

import pytest

from app.host.host import Host
from app.setup.config import Config, Participant
from app.setup.market_config import NewMarketOptions
from engine.model.times import local
from gateways.api.errors import UserError
from tests.support.fix import Client, new_order
from tests.support.venue import Script, market_options, options

ACME = Participant("ACME1", "secret!", "ACME", "BRAVOEQ", "20001", "12345678")


def reopened(data, **new_market):
    return Host(options(data, NewMarketOptions(**new_market))).running()


def clock(host):
    return f"{local(host.venue.clock.now):%a %H:%M}"


@asynccontextmanager
async def logged_on(host, number=1, comp_id="BRAVO1", changes=None):
    client = await Client.connect(host.endpoints()["fix"]["port"], comp_id, number)
    try:
        await client.log_on(changes)
        yield client
    finally:
        client.close()


async def test_the_same_market_is_there_with_its_clock_orders_and_news(tmp_path):
    async with Host(options(tmp_path)).running() as host:
        await Script(host).buy(10, at=9_990)
        await Script(host).announce("Hello")
        await Script(host).to("10:30")
        before = host.venue.market.exchange.snapshot()

    async with reopened(tmp_path) as host:
        assert (clock(host), host.venue.market.exchange.snapshot()) == ("Mon 10:30", before)
        assert [event.news.headline for event in host.venue.history.news] == ["Hello"]


async def test_a_stored_clock_moves_forward_and_never_back(tmp_path, caplog):
    async with Host(options(tmp_path)).running():
        pass

    async with reopened(tmp_path, start=time(11)) as host:
        assert clock(host) == "Mon 11:00"
    async with reopened(tmp_path, start=time(10), seed=7) as host:
        assert clock(host) == "Mon 11:00"
    assert "never goes back" in caplog.text
    assert "--seed had no effect" in caplog.text


async def test_a_finished_day_reopens_at_the_next_opening_call_with_new_sequence_numbers(tmp_path):
    async with (
        Host(options(tmp_path, market_options(day=date(2026, 3, 6)))).running() as host,
        logged_on(host),
    ):
        await Script(host).to("19:00")

    async with reopened(tmp_path) as host, logged_on(host, number=1):
        assert (clock(host), host.venue.state.listings["KRU"].session) == (
            "Mon 08:30",
            "opening_auction",
        )


async def test_a_client_hears_what_happened_while_the_market_caught_up(tmp_path):
    async with (
        Host(options(tmp_path, market_options(start=time(8, 45)))).running() as host,
        logged_on(host) as client,
    ):
        await client.ask("D", new_order())
        await Script(host).buy(60, at=10_010)

    async with reopened(tmp_path, day=date(2026, 3, 3)) as host, logged_on(host) as client:
        assert [report.pick(150, 14) for report in await client.drain()] == [
            ["F", "60"],
            ["C", "60"],
        ]


async def test_reports_outlive_a_restart_as_possible_resends_and_so_does_the_cache(tmp_path):
    async with Host(options(tmp_path)).running() as host, logged_on(host) as client:
        new = await client.ask("D", new_order())
        await client.log_out()
        await Script(host).buy(60)

    async with reopened(tmp_path) as host, logged_on(host, client.number) as client:
        assert [report.pick(150, 97) for report in await client.drain()] == [["F", "Y"]]
        assert (await client.ask("2", "7=3|16=3")).pick(17, 43) == [new[17], "Y"]


async def test_a_participant_is_owed_its_reports_even_by_a_run_that_lacks_its_login(tmp_path):
    with_acme, password = options(tmp_path, config=Config(participants=(ACME,))), {554: "secret!"}
    async with Host(with_acme).running() as host, logged_on(host, 1, "ACME1", password) as client:
        assert (await client.ask("D", new_order(changes={1: ACME.account}))).every(448)[2] == "ACME"
        assert "secret!" not in (tmp_path / "endpoints.json").read_text()
    async with reopened(tmp_path) as host:
        await Script(host).buy(100)
        await Script(host).to("09:00", date(2026, 3, 3))

    async with Host(with_acme).running() as host, logged_on(host, 1, "ACME1", password) as client:
        assert [report[39] for report in await client.drain()] == ["2"]


async def test_a_participant_cannot_be_one_of_the_crowd(tmp_path):
    config = Config(
        participants=(Participant("D1", "x", "DUIKER", "DUIKEREQ", "40001", "12345678"),)
    )

    with pytest.raises(UserError, match="crowd"):
        async with Host(options(tmp_path, config=config)).running():
            pass


async def test_a_new_market_logs_clients_out_and_the_old_one_can_be_opened_again(host, script):
    old = host.venue.market.journal.path
    async with logged_on(host) as client:
        await client.ask("D", new_order())

        await host.start_new(market_options())

        assert "changed market" in (await client.receive())[58]
    assert not host.venue.state.orders
    await host.open_stored(old)
    assert len(host.venue.state.orders) == 1
    assert host.folder.current_market() == old


async def test_one_market_cannot_be_open_twice_and_a_failed_open_changes_nothing(host, tmp_path):
    async with Host(options(tmp_path / "other")).running() as other:
        venue = other.venue

        with pytest.raises(UserError, match="open in another Sandown"):
            await other.open_stored(host.venue.market.journal.path)

        assert other.venue is venue
        assert await Script(other).buy(1, at=9_000)
