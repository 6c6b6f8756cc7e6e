"""The past through the control API and Market Operations' desk, which read it in the same way."""

import random
import shutil
from contextlib import AsyncExitStack
from datetime import time, timedelta

import pytest

from app.host.host import Host
from app.setup.market_config import NewMarketOptions
from engine.model.actions import CancelTrades
from engine.model.events import OrderEvent
from engine.model.ids import order_id, order_number, trade_id
from engine.model.orders import Side
from engine.model.requests import AmendOrder, CancelOrder
from engine.model.sessions import Session
from engine.model.times import SECOND, date_of, instant, local
from gateways.api.desk import UnansweredError
from gateways.api.replay import book_after
from gateways.control.views import price_json
from gateways.desk.local import LocalControlDesk, NoConnections
from gateways.views.replay import pages
from tests.support.engine import MONDAY, cents, order_in, pegged, stop, trade_in
from tests.support.paths import STORED
from tests.support.venue import Script, market_options, options

TUESDAY, WEDNESDAY = MONDAY + timedelta(1), MONDAY + timedelta(2)


def desk_of(host):
    return LocalControlDesk(host.operator, tuple, NoConnections())


async def whole_day(desk, symbol, day):
    read = [await desk.replay(symbol, day)]
    while read[-1].more:
        read.append(await desk.replay(symbol, day, read[-1].last_step))
    return [change for page in read for change in page.changes]


def live_book(host, symbol):
    orders = host.venue.state.books[symbol]
    return [(order_id(x.id), x.owner.firm, price_json(x.price), x.leaves) for x in orders]


async def book_from_api(api, symbol, at=None):
    status, book = await api(f"book?symbol={symbol}&at={local(at).isoformat() if at else ''}")
    assert status == 200, book
    orders = [*book["bids"], *book["offers"], *book["unseen"]]
    return [(x["id"], x["firm"], x["price"], x["leaves"]) for x in orders]


async def history(api, placed):
    status, order = await api(f"orders/{order_id(order_in(placed).id)}")
    assert status == 200, order
    return [(x["time"], x["event"], x["price"], x["size"]) for x in order["history"]]


class Run:
    """A market with its crowd, and the live book at random moments of its present branch."""

    def __init__(self, stack, api_of, options):
        self.stack, self.api_of, self.options = stack, api_of, options
        self.random, self.live, self.places = random.Random(1), {}, set()

    async def restart(self):
        await self.stack.aclose()
        self.host = await self.stack.enter_async_context(Host(self.options).running())
        self.api, self.script = await self.api_of(self.host), Script(self.host)

    async def trade(self, moments):
        venue, script, pick = self.host.venue, self.script, self.random.choice
        for _ in range(moments):
            await venue.retime(target=venue.clock.now + self.random.randint(1, 8 * SECOND))
            terms = [{"at": 9_000, "tif": "GTC"}, {"at": 9_990, "tif": "ATC"}, stop(10_150), {}]
            await script.buy(pick([10, 500]), **pick(terms))
            await script.sell(400_000, **pegged(mes=400_000))
            if (trades := venue.state.today.live_trades("KRU")) and self.random.random() < 0.2:
                await venue.submit(CancelTrades(ids=(pick(trades).id,)))
            await venue.retime(target=venue.clock.now + pick([0, 1, 900]))
            symbol = pick(["KRU", "KRU", "BVW", "ETO"])
            self.live[symbol, venue.clock.now] = live_book(self.host, symbol)
            assert await book_from_api(self.api, symbol) == self.live[symbol, venue.clock.now]

    async def skip_to(self, clock, day):
        """Close every instrument early, which spares the test the rest of the crowd's day."""
        await self.host.venue.retime(target=self.host.venue.clock.now + 1)
        for symbol in self.host.venue.state.listings:
            await self.script.halt(symbol, session=Session.HALT_AND_CLOSE)
        await self.script.to(clock, day)

    async def check(self):
        desk, days = desk_of(self.host), {}
        for (symbol, at), live in self.live.items():
            if (key := (symbol, date_of(at))) not in days:
                days[key] = await whole_day(desk, *key)
            book = book_after(change for change in days[key] if change.at <= at)
            rows = [x for part in book for x in part]
            assert [
                (order_id(x.order), x.firm, price_json(x.price), x.leaves) for x in rows
            ] == live
            assert await book_from_api(self.api, symbol, at) == live
            self.places |= {x.place for x in rows}


@pytest.mark.config("[limits]\ncrowd_history_days = 2")
@pytest.mark.parametrize("moments", [1, pytest.param(35, marks=pytest.mark.full_size)])
async def test_past_books_are_the_live_ones_across_a_restart_a_rewind_and_a_pruning(
    stack, api_of, tmp_path, config, moments, monkeypatch
):
    monkeypatch.setattr(pages, "PAGE_ROWS", 300)
    new_market = market_options(crowd=True, start=time(8, 59, 50))
    run = Run(
        await stack.enter_async_context(AsyncExitStack()),
        api_of,
        options(tmp_path, new_market, config=config),
    )
    await run.restart()
    await run.trade(moments)
    await run.skip_to("08:59:55", TUESDAY)
    await run.trade(moments)
    run.options = options(tmp_path, NewMarketOptions(), config=config)
    await run.restart()
    await run.trade(moments)
    fork = (run.host.venue.clock.now // 60_000 + 1) * 60_000
    await run.host.venue.retime(target=fork)
    await run.trade(1)
    await run.host.rewind(fork)
    run.live = {(symbol, at): book for (symbol, at), book in run.live.items() if at < fork}
    await run.trade(moments)
    await run.check()
    assert len(run.live) == 4 * moments

    await run.skip_to("08:00", WEDNESDAY)
    while run.host.venue.market.journal.prune(days=2):
        pass
    run.live = {key: book for key, book in run.live.items() if date_of(key[1]) > MONDAY}

    await run.check()
    assert len(run.live) == 3 * moments
    assert all(run.live.values())
    assert moments == 1 or run.places == {"book", "parked", "unelected", "hidden"}
    assert await desk_of(run.host).replay_days() == [TUESDAY, WEDNESDAY]
    assert await run.api("book?symbol=KRU&at=2026-03-02T09:00:00") == (
        400,
        {"error": "2026-03-02 is not retained. This market's past starts on 2026-03-03."},
    )


@pytest.mark.full_size
async def test_every_order_of_the_crowd_has_its_whole_history_after_a_restart(
    stack, api_of, tmp_path
):
    async with Host(options(tmp_path, market_options(crowd=True, start=time(9)))).running() as host:
        for clock in "09:00:40", "09:01", "09:01:30":
            await Script(host).to(clock)
            host.venue.market.commit(with_snapshot=True)
    host = await stack.enter_async_context(Host(options(tmp_path, NewMarketOptions())).running())
    stored = [x for x in host.venue.market.journal.events() if isinstance(x, OrderEvent)]

    for number in random.Random(1).sample(sorted({x.order.id for x in stored}), 25):
        whole = [event for event in stored if event.order.id == number]
        assert await desk_of(host).order_history(number) == whole


async def test_a_time_takes_in_every_command_of_its_millisecond(host, api, script):
    at = host.venue.clock.now
    placed = await script.buy(100, 9_900)
    await script.ask(CancelOrder, "CEDAR", order_id=order_in(placed).id, side=Side.BUY)
    await script.buy(7, 9_800)
    await host.venue.retime(target=at + 1)
    await script.buy(8, 9_850)

    sizes = [[x[3] for x in await book_from_api(api, "KRU", at + n)] for n in (-1, 0, 1)]
    spoof, *_ = changes = await whole_day(desk_of(host), "KRU", MONDAY)

    assert sizes == [[], [7], [8, 7]]
    assert book_after(x for x in changes if x.step <= spoof.step).bids == [spoof]


async def test_a_mistake_gets_one_line(api):
    for path, status, cause in [
        ("book", 400, "Give symbol"),
        ("book?symbol=NONE", 404, "'NONE' is not listed."),
        ("book?symbol=KRU&time=09:00:00", 400, "not time"),
        ("book?symbol=KRU&at=noon", 400, "at must be HH:MM:SS"),
        ("book?symbol=KRU&at=09:05:00.001", 400, "has not reached 2026-03-02 09:05:00.001"),
        ("book?symbol=KRU&at=9999-01-01T09:00:00", 400, "has not reached"),
        ("book?symbol=KRU&at=0001-01-01T09:00:00", 400, "past starts on 2026-03-02"),
        ("orders/O0000000zzzz", 404, "There is no order"),
        ("orders/1", 404, "There is no order '1'"),
    ]:
        answered, reply = await api(path)

        assert (answered, cause in reply["error"]) == (status, True), reply


@pytest.mark.config("[limits]\ncrowd_history_days = 1")
async def test_a_member_s_order_has_its_history_across_days_even_pruned_ones(host, api, script):
    placed = await script.buy(100, 9_900, tif="GTC")
    target = {"order_id": order_in(placed).id, "side": Side.BUY}
    await script.ask(AmendOrder, "CEDAR", **target, size=150, price=cents(9_950))
    await script.to("09:10", TUESDAY)
    sold = await script.sell(40, 9_900, firm="BRAVO")
    await script.ask(CancelOrder, "CEDAR", **target)
    await script.to("09:11")
    await script.act(CancelTrades(ids=(trade_in(sold).id,)))

    assert await desk_of(host).replay_days() == [TUESDAY]
    assert await history(api, placed) == [
        ("2026-03-02T09:05:00.000", "accepted", "9900", 100),
        ("2026-03-02T09:05:00.000", "amended", "9950", 150),
        ("00:00:00.000", "carried", "9950", 150),
        ("09:10:00.000", "filled", "9950", 40),
        ("09:10:00.000", "cancelled", "9950", 110),
        ("09:11:00.000", "revised", "9950", 0),
        ("09:11:00.000", "restated", "9950", 110),
    ]
    _, order = await api(f"orders/{order_id(order_in(placed).id)}")
    assert (order["entered_size"], order["status"]) == (100, "cancelled")


@pytest.mark.full_size
async def test_an_order_that_a_rewind_undid_is_unknown_and_the_old_reader_says_so(
    host, api, script
):
    await script.to("09:07")
    undone, past = order_in(await script.buy(100, 9_900)), host.venue.past
    await host.rewind(instant(MONDAY, time(9, 6)))
    placed = await script.buy(5, 9_000)

    assert (await api(f"orders/{order_id(undone.id)}"))[0] == 404
    assert await history(api, placed) == [("09:06:00.000", "accepted", "9000", 5)]
    with pytest.raises(UnansweredError, match="has been rewound"):
        await past.replay("KRU", MONDAY)


async def test_a_trade_has_its_orders_and_its_aggressor_and_can_be_found(host, api, script):
    bid = await script.buy(100, 10_000, firm="ALPHA")
    await script.to("09:06")
    sold = await script.sell(100, firm="BRAVO")
    await script.report(to="CEDAR")

    _, (on_book, off_book) = await api("trades")
    found = await desk_of(host).locate(trade=trade_in(sold).id)

    assert on_book["id"] == trade_id(trade_in(sold).id)
    assert [order_number(on_book[key]) for key in ("buy_order", "sell_order")] == [
        order_in(bid).id,
        order_in(sold).id,
    ]
    assert on_book["aggressor"] == "sell"
    assert [off_book[key] for key in ("buy_order", "sell_order", "aggressor")] == [None] * 3
    assert (found.symbol, found.at, found.firm) == ("KRU", instant(MONDAY, time(9, 6)), "BRAVO")
    assert (await desk_of(host).locate(order=order_in(bid).id)).at == instant(MONDAY, time(9, 5))


async def test_only_a_class_s_operations_seat_may_replay(host, hosted, script, join):
    placed = order_in(await script.buy(100, 9_900))
    trainee = await join("Thandi")

    with pytest.raises(UnansweredError, match="may not call"):
        await trainee.operations.replay("KRU", MONDAY)
    seat = (await join("Sipho", host.endpoints()["control"]["token"])).operations

    assert await seat.replay("KRU", MONDAY) == await desk_of(host).replay("KRU", MONDAY)
    assert [event.order for event in await seat.order_history(placed.id)] == [placed]


@pytest.mark.parametrize("name", ["first-format", "second-format"])
@pytest.mark.full_size
async def test_a_market_of_an_earlier_release_replays(stack, api_of, tmp_path, name):
    shutil.copytree(STORED / name, tmp_path, dirs_exist_ok=True)
    host = await stack.enter_async_context(Host(options(tmp_path, NewMarketOptions())).running())
    api = await api_of(host)

    _, trades = await api("trades")
    automatic = [trade for trade in trades if trade["type"] == "AT"]

    for symbol in host.venue.state.listings:
        assert await book_from_api(api, symbol, host.venue.clock.now) == live_book(host, symbol)
    assert automatic
    for trade in automatic[:3]:
        _, order = await api(f"orders/{trade[trade['aggressor'] + '_order']}")
        arrivals = [x["time"] for x in order["history"] if x["event"] != "filled"]
        assert trade["time"] in arrivals
