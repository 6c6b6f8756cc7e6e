from datetime import timedelta

from engine.model.orders import Capacity
from engine.model.times import date_of

CLIENT = {"firm": "ALPHA", "account": "55555555", "capacity": Capacity.AGENCY}


async def test_positions_are_listed_by_account(api, script):
    await script.sell(300, at=10_000)
    await script.buy(100, firm="ALPHA")
    await script.buy(200, **CLIENT)
    await script.buy(50, at=10_010)
    await script.sell(50, **CLIENT)

    _, [house, client] = await api("positions?firm=ALPHA")

    assert (house["size"], house["capacity"], house["house"]) == (100, "P", True)
    assert client == {
        "firm": "ALPHA",
        "account": "55555555",
        "symbol": "KRU",
        "size": 150,
        "average": "10000",
        "realised": "500",
        "capacity": "A",
        "house": False,
    }
    assert [row["size"] for row in (await api("positions"))[1]] == [100, 150, -250]
    assert await api("positions?firm=BRAVO") == (200, [])
    assert [(await api(f"positions?{query}"))[0] for query in ("firm=NO", "x=1")] == [404, 400]


async def test_a_rewind_returns_to_the_positions_that_were_carried(api, script, host):
    await script.sell(300, at=10_000)
    await script.buy(200, **CLIENT)
    await script.to("10:00", date_of(host.venue.clock.now) + timedelta(days=1))
    await api("bookmarks", {"name": "morning"})
    await script.sell(30, at=10_000)
    await script.buy(30, **CLIENT)
    assert [row["size"] for row in (await api("positions?firm=ALPHA"))[1]] == [230]

    await api("rewind", {"bookmark": "morning"})

    _, [row] = await api("positions?firm=ALPHA")
    assert (row["account"], row["size"]) == ("55555555", 200)
