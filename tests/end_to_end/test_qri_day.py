"""A broker follows a whole day through QRI alone, and ends with the venue's own picture."""

import asyncio
from datetime import time
from random import Random

import pytest

from app.host.host import Host
from engine.model import requests
from engine.model.orders import Side
from engine.model.prices import CENT, price_text
from engine.model.times import MINUTE
from engine.model.trades.trade import TradeType
from resources import path_of
from tests.support.engine import MEMBERS, order
from tests.support.qri import Broker, Picture
from tests.support.venue import market_options, options

STATUSES = {"filled": "2", "cancelled": "4", "expired": "4"}


def three_of(market, folder):
    lines = path_of(f"markets/{market}-instruments.csv").read_text().splitlines()
    (path := folder / "three.csv").write_text("\n".join([lines[0], lines[1], *lines[14:16]]))
    return path


async def follow(host, stack, number=1):
    broker = await Broker.connect(host.endpoints()["qri"]["port"], "BRAVOQR1", number)
    stack.callback(broker.close)
    await broker.log_on({141: "Y"})
    rows = [row for kind in "OTNLE" for row in await broker.subscribe(kind)]
    for listing in host.venue.state.listings.values():
        for kind in "CB":
            rows += await broker.subscribe(kind, {48: listing.instrument.id})
    picture = Picture()
    for row in rows:
        picture.follow(row)
    return broker, picture


def bravos_moves(state, rng, deal_type):
    listing, member = rng.choice(list(state.listings.values())), MEMBERS["BRAVO"]
    named, side = {"owner": member.owner(), "symbol": listing.symbol}, rng.choice(list(Side))
    price = listing.ticks.step(listing.references.dynamic, rng.randint(-3, 3))
    tif = rng.choice(
        [x for x in ("DAY", "DAY", "SES", "IOC", "FOK") if x in listing.segment.times_in_force]
    )
    yield order(listing.symbol, side, 100 * rng.randint(1, 300), price / CENT, tif, "BRAVO")
    for own in state.orders_of("BRAVO")[-4::2]:
        change = {"owner": own.owner, "symbol": own.symbol, "order_id": own.id}
        yield rng.choice(
            [requests.CancelOrder(**change), requests.AmendOrder(**change, size=own.size + 100)]
        )
    if rng.random() < 0.3:
        terms = {"side": side, "size": rng.randint(1, 9_999), "price": price}
        other = rng.choice([*sorted(state.simulated), "CEDAR"])
        yield requests.ReportTrade(
            **named, **terms, type=deal_type, own=requests.Leg(member.account), counterparty=other
        )
        yield requests.Advertise(**named, **terms)


def check(picture, venue):
    state = venue.state
    listed = {symbol: listing.instrument for symbol, listing in state.listings.items()}
    orders = [e.order for e in venue.history.orders.values() if e.order.owner.firm == "BRAVO"]
    assert [
        [*row.pick(48, 44, 38, 151, 14), row[39].replace("5", "0")]
        for row in picture.rows["O"].values()
    ] == [
        [
            str(listed[o.symbol].id),
            price_text(o.price),
            *(str(size // listed[o.symbol].lot) for size in (o.size, o.leaves, o.filled)),
            STATUSES.get(o.status, "0"),
        ]
        for o in orders
        if o.status != "rejected"
    ]
    own = [(t, side) for t in state.today.trades.values() for side in t.sides_of("BRAVO")]
    assert [row.pick(55, 44, 14, 54) for row in picture.rows["T"].values()] == [
        [
            t.symbol,
            price_text(t.price),
            str(t.size // (listed[t.symbol].lot if t.on_book else 1)),
            "12"[side is Side.SELL],
        ]
        for t, side in own
        if t.executed
    ]
    assert sorted(row[39] for row in picture.rows["N"].values()) == sorted(
        {"pending": "0", "confirmed": "D", "live": "2"}.get(t.status, "4")
        for t, _ in own
        if not t.on_book
    )
    assert sorted(int(row[151]) for row in picture.rows["B"].values()) == sorted(
        advert.size * advert.live for advert in state.today.adverts.values()
    )
    limit = state.credit.limit_of("BRAVO")
    assert picture.limit[:3] == [
        round(x / CENT) for x in (limit.opening, limit.current, limit.planned)
    ]
    for listing in state.listings.values():
        known, lot, quote = (
            picture.rows["C"][str(listing.instrument.id)],
            listing.instrument.lot,
            listing.quote,
        )
        for top, codes in (quote.bid, "CD"), (quote.offer, "GH"):
            assert [known[code] for code in codes] == (
                [price_text(top.price), str(top.size // lot)] if top else ["0", "0"]
            )
        assert known["N"] == price_text(listing.statistics.last or 0)
    assert len(set(picture.execution_ids)) == len(picture.execution_ids)


@pytest.mark.parametrize(("market", "deal_type", "hours"), [("idx", "ND", 8), ("jse", "PF", 10)])
@pytest.mark.full_size
async def test_a_brokers_picture_of_a_whole_day_is_the_venues(
    stack, tmp_path, market, deal_type, hours
):
    new_market = market_options(
        market=market, instruments=three_of(market, tmp_path), start=time(8, 25), crowd=True
    )
    rng, statuses = Random(7), set()
    async with Host(options(tmp_path, new_market)).running() as host:
        venue, (broker, picture) = host.venue, await follow(host, stack)
        for _ in range(hours * 12):
            await venue.retime(target=venue.clock.now + 5 * MINUTE)
            moves = bravos_moves(venue.state, rng, TradeType(deal_type))
            await asyncio.gather(*map(venue.submit, moves))
            for message in await broker.drain():
                picture.follow(message)
                statuses.add((message.list, message.get(39, message.get(326))))
            check(picture, venue)
        assert venue.market.closed

    reached = {
        "O": "0 2 4 5",
        "T": "2",
        "N": "0 D 2 4",
        "E": "14 17 18 24 25",
        "B": "0 4" * (market == "idx"),
    }
    assert statuses >= {(kind, status) for kind, each in reached.items() for status in each.split()}


async def test_after_a_restart_the_lists_come_again_under_the_same_numbers(stack, tmp_path):
    new_market = market_options(market="idx", instruments=three_of("idx", tmp_path), crowd=True)
    rng, pictures = Random(7), []
    for rounds in 30, 0:
        async with Host(options(tmp_path, new_market)).running() as host:
            venue = host.venue
            for _ in range(rounds):
                await venue.retime(target=venue.clock.now + MINUTE)
                await asyncio.gather(
                    *map(venue.submit, bravos_moves(venue.state, rng, TradeType.NEGOTIATED))
                )
            pictures.append((await follow(host, stack))[1])
            check(pictures[-1], venue)

    before, after = ({kind: list(each.rows[kind]) for kind in "OTNB"} for each in pictures)
    assert all(before.values())
    assert before == after
    assert not set(pictures[0].execution_ids) & set(pictures[1].execution_ids)
