import msgspec

from engine.model.events import Announced, OrderEvent, Traded
from engine.model.orders import Side
from gateways.api.desk import DeskSnapshot, Update
from tests.support.engine import only, order


async def test_a_trader_hears_of_no_other_firm(host, script):
    trader, _ = host.runtime.desks()
    updates = []
    await trader.open(updates.append)
    await script.sell(10, at=10_000)
    await script.announce("Not for ALPHA", firm="BRAVO")

    reply = await trader.send(order("KRU", Side.BUY, 10))

    heard = [event for update in updates for event in update.events]
    assert {event.order.owner.firm for event in only(OrderEvent, heard)} == {"ALPHA"}
    assert not only(Announced, heard)
    assert [event.trade.seller.owner.firm for event in only(Traded, heard)] == [""]
    assert b"CEDAR" not in msgspec.json.encode([heard, reply])
    assert [update.number for update in updates] == list(range(1, len(updates) + 1))


async def test_operations_sees_owners_and_finds_orders_and_trades(host, script):
    _, operations = host.runtime.desks()
    await script.sell(10, at=10_000)
    await script.buy(4, firm="BRAVO")
    await script.buy(10, at=2_400, symbol="ETO", firm="BRAVO")

    assert [each.owner.firm for each in await operations.depth("KRU")] == ["CEDAR"]
    assert [each.id for each in await operations.find_orders("bravo")] == [2, 3]
    assert [each.id for each in await operations.find_orders("bra open")] == [3]
    assert [each.size for each in await operations.find_trades("O00000000002")] == [4]
    assert await operations.find_trades("eto") == []


async def test_a_trader_cannot_pass_an_order_off_as_market_operations(host):
    trader, _ = host.runtime.desks()

    await trader.send(order("KRU", Side.BUY, 10, at=9_000, by_operations=True))

    assert [each.by_operations for each in host.venue.state.orders.values()] == [False]


async def test_a_trader_cannot_send_in_another_firm_s_name(host):
    trader, _ = host.runtime.desks()

    reply = await trader.send(
        order("KRU", Side.BUY, 10, at=9_000, firm="BRAVO", account="12345678")
    )

    assert reply.effect.firms == ("ALPHA",)


async def test_all_that_crosses_a_desk_survives_serialising(host, script):
    await script.trade(10, at=10_000)
    await script.sell(5, at=10_000, firm="ALPHA")
    await script.buy(2)
    await script.announce("Hello")
    updates = []
    opening = await host.runtime.desks()[0].open(updates.append)
    await script.report(to="ALPHA")
    await script.halt()

    for value, kind in (opening, DeskSnapshot), (updates, list[Update]):
        assert msgspec.json.decode(msgspec.json.encode(value), type=kind) == value
    assert [type(event).__name__ for event in opening.today] == ["Announced", "OrderFilled"]


async def test_an_account_is_found_only_in_full(host, script):
    _, operations = host.runtime.desks()
    await script.sell(10, at=10_000)
    await script.buy(4, firm="BRAVO", account="55555555")

    assert [each.id for each in await operations.find_orders("55555555")] == [2]
    assert [each.size for each in await operations.find_trades("55555555")] == [4]
    assert await operations.find_orders("555") == []
