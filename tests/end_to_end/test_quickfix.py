"""Unmodified QuickFIX, on the settings of a client kit. A Reject either way fails the test."""

import signal
from datetime import date, time

import pytest

from app.host.host import Host
from engine.model import actions
from engine.model.operations.logins import LoginStep
from gateways.api.logins import LoginChange
from tests.support.engine import cents
from tests.support.fix import PARTIES, cross, mass_cancel, new_order, trade_report
from tests.support.platforms import posix_only
from tests.support.processes import QuickFix
from tests.support.venue import market_options, options

PEG = {40: "P", 44: None, 1094: 2, 1084: 4, 110: 300, 1138: 0}


@pytest.fixture
async def host(stack, tmp_path):
    return await stack.enter_async_context(
        Host(options(tmp_path, market_options(start=time(8, 50)))).running()
    )


@pytest.fixture
def start(host, stack, tmp_path_factory):
    folder = tmp_path_factory.mktemp("kit")

    async def start(comp_id="BRAVO1"):
        quickfix = QuickFix(stack, host.folder.path, folder, comp_id)
        await quickfix.next("in sync")
        return quickfix

    return start


async def test_it_trades_every_order_type_and_takes_drop_copies_and_trade_reports(start, script):
    trading, copy, post = await start(), await start("BRAVODC1"), await start("BRAVOPT1")
    reports = []

    async def sell(name, changes):
        trading.send("D", new_order(name, size=300, price=100, changes={48: 1002} | changes))
        reports.extend(await trading.drain())

    async def buy(at=100, **terms):
        await script.buy(300, at=at, symbol="BVW", **terms)

    await sell("OPG", {59: 2})
    await buy()
    await script.to("09:15")
    resting = {
        "DAY": {},
        "GTC": {59: 1},
        "GTD": {59: 6, 432: "20260310"},
        "GTT": {59: 6, 126: "20260302-10:00:00"},
        "EHL": {59: 6, 126: "20260302-10:00:00", 18: "v"},
    }
    immediate = {
        "market": {40: 1, 44: None},
        "IOC": {59: 3},
        "FOK": {59: 4},
        "stop": {40: 3, 44: None, 99: 100},
        "stop limit": {40: 4, 99: 100},
    }
    for name, changes in (resting | immediate).items():
        await buy()
        await sell(name, changes)
    await buy(at=98)
    await script.sell(300, at=102, symbol="BVW")
    for name, changes in {"peg": PEG, "peg limit": PEG | {40: "R", 99: 99}}.items():
        await sell(name, changes)
        await buy()
    parked = {"GFX": {59: 8}, "GFA": {59: 9}, "ATC": {59: 7}}
    parked |= {"CPX": {386: "1|336=a"}, "GDX": {386: "1|336=b", 1084: 4, 1138: 0}}
    for name, changes in parked.items():
        await sell(name, changes)
        await buy(tif=name)
    trading.send("s", cross())
    for name in "amended", "left":
        trading.send("D", new_order(name, price=10_100))
    trading.send("G", new_order("anew", size=50, price=10_100, changes={41: "amended"}))
    reports += await trading.drain()
    copies = await copy.drain()
    copy.send("AF", f"584=1|585=8|{PARTIES}")
    book = await copy.drain()
    trading.send("q", mass_cancel(scope="530=1|48=1001|22=8"))
    reports += await trading.drain()
    await script.act(actions.CorrectTrade(trade_id=2, price=cents(101)))
    await script.act(actions.CancelTrades(ids=(2,)))
    await script.to("17:20")
    post.send("AE", trade_report())
    reports, copies = reports + await trading.drain(), copies + await copy.drain()
    captures = await post.drain()
    post.send("AD", "568=1|569=0")
    ack, *downloaded = await post.drain()

    fills = [report for report in reports if report.get(150) == "F"]
    names = {"OPG", *resting, *immediate, "peg", "peg limit", *parked, "XB", "XS"}
    assert {fill[11] for fill in fills} == names
    assert {report.get(150) for report in reports} == {*"045DFGHL", None}
    assert [x[17] for x in copies] == [x[17] for x in reports if x[35] == "8"]
    assert [x.get(912) for x in book] == [None] * 6 + ["Y"]
    confirmed = [x[1427] for x in captures if x.get(150) == "F" and x[828] == "0"]
    assert sorted(confirmed) == sorted(fill[17] for fill in fills)
    assert int(ack[748]) == len(downloaded) == len(fills) + 3


@posix_only
async def test_it_is_killed_and_recovers_what_it_never_read_and_what_came_since(
    start, script, host
):
    await script.to("09:15")
    quickfix = await start()
    await quickfix.offer("a", 100, 10_010)
    await quickfix.drain()
    quickfix.signal(signal.SIGSTOP)
    await script.buy(10)
    quickfix.kill()
    while host.runtime.logins()[1].logged_on:
        await script.to("09:15")
    await script.buy(20)

    again = QuickFix(*quickfix.made_with)
    heard = [await again.next_report(), await again.next_report()]

    assert [(x[32], x.get(43)) for x in heard] == [("10", "Y"), ("20", None)]


async def test_it_reconnects_unaided_across_a_day_roll_even_if_it_was_away(start, script):
    quickfix = await start()
    await quickfix.offer("monday", 100, 10_010, more={59: 1})

    await script.to("08:45", date(2026, 3, 3))
    await quickfix.next("in sync")
    assert (await quickfix.offer("tuesday", 100, 10_010, more={59: 1}))[150] == "0"
    quickfix.kill()
    await script.to("08:45", date(2026, 3, 4))

    assert (await (await start()).offer("wednesday", 100, 10_010))[150] == "0"


async def test_it_gets_over_a_skipped_number_and_a_dropped_line(start, script):
    quickfix = await start()

    await script.act(LoginChange("BRAVO1", LoginStep.SKIP_NUMBER))
    assert (await quickfix.offer("a", 100, 10_010))[150] == "0"
    await script.act(LoginChange("BRAVO1", LoginStep.DROP_LINE))
    await script.act(actions.RemoveOrders(ids=(1,)))
    await quickfix.next("in sync")

    assert (await quickfix.next())[150] == "4"


async def test_it_comes_back_after_a_logout_by_operations_and_in_a_new_market(start, script, host):
    quickfix = await start()
    await quickfix.offer("a", 100, 10_010)

    await script.act(LoginChange("BRAVO1", LoginStep.LOG_OUT))
    await script.act(actions.RemoveOrders(ids=(1,)))
    assert (await quickfix.next_report())[150] == "4"
    await host.start_new(market_options())
    await quickfix.next("in sync")

    assert (await quickfix.offer("b", 100, 10_010))[37] == "O00000000001"
