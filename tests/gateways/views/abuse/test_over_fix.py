"""Cases made by hand over a real FIX socket, in an empty market on a paused clock."""

from gateways.api.alerts import PATTERN_KINDS
from tests.support.fix import cancel, new_order

BUY, SELL = 1, 2


async def named(host, client):
    await client.drain()
    alerts = host.venue.history.alerts.values()
    return [(alert.kind, alert.firm) for alert in alerts if alert.kind in PATTERN_KINDS]


async def test_layering(host, client, script):
    for layer in range(4):
        client.send("D", new_order(f"L{layer}", SELL, 3_000, 10_020 + layer))
    client.send("D", new_order("real", BUY, 400, 10_000))
    await client.drain()
    await script.sell(400, 10_000)
    for layer in range(4):
        client.send("F", cancel(f"C{layer}", f"L{layer}"))

    assert await named(host, client) == [("layering", "BRAVO")]


async def test_wash_trades_then_a_ramp_then_a_marked_close(host, client, script):
    for number in range(3):
        client.send("D", new_order(f"S{number}", SELL, 500, 10_000))
        client.send("D", new_order(f"B{number}", BUY, 500, 10_000, {1: "20000002"}))
    await client.drain()
    for price in range(10_030, 10_151, 30):
        await script.sell(500, price)
        await client.first("D", new_order(f"R{price}", BUY, 500, price))
    await script.to("16:59:30")
    await script.sell(500, 10_300)
    await client.first("D", new_order("late", BUY, 500, 10_300))
    await script.to("17:01")

    kinds = "wash_trading", "ramping", "marking_the_close"
    assert await named(host, client) == [(kind, "BRAVO") for kind in kinds]


async def test_a_runaway_that_only_enters_and_cancels(host, client):
    for number in range(60):
        client.send("D", new_order(f"N{number}"))
        client.send("F", cancel(f"C{number}", f"N{number}"))

    assert await named(host, client) == [("runaway", "BRAVO")]


async def test_a_two_sided_quoter_raises_nothing(host, client, script):
    for number in range(40):
        client.send("D", new_order(f"B{number}", BUY, 30_000, 9_995 + number % 3))
        client.send("D", new_order(f"S{number}", SELL, 30_000, 10_005 + number % 3))
        if number % 5 == 0:
            await client.drain()
            await (script.buy if number % 2 else script.sell)(2_000)
        client.send("F", cancel(f"X{number}", f"B{number}", {54: BUY}))
        client.send("F", cancel(f"Y{number}", f"S{number}"))

    assert await named(host, client) == []
    assert len(host.venue.state.today.trades) == 8
