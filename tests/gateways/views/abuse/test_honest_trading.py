"""What must raise none of the five alerts."""

import random

import pytest
from msgspec.structs import replace

from engine.model.orders import Side
from engine.model.parents import Algo, Tactic
from engine.model.requests import NewParent
from tests.support.engine import MEMBERS, order_in
from tests.support.surveillance import CrowdMarket, alerts, named


class Quoter:
    """ALPHA keeps some prices on each side, and leans its sizes against its position."""

    def __init__(self, market, style, levels, size, lean):
        self.market, self.style, self.levels, self.size, self.lean = (
            market,
            style,
            levels,
            size,
            lean,
        )
        self.placed = {}

    def quote(self, bid, offer):
        market = self.market
        position = market.state.positions.get(("ALPHA", market.symbol))
        held = position.size if position else 0
        lean = self.lean * max(min(held / self.size, 1), -1)
        wanted = {}
        for level in range(self.levels):
            wanted[market.buy, level] = round(self.size * (1 - lean)), bid - 2 * level
            wanted[market.sell, level] = round(self.size * (1 + lean)), offer + 2 * level
        if self.style == "cancel all":
            for placed in filter(market.place, self.placed.values()):
                market.cancel(placed)
        for key, (size, at) in wanted.items():
            placed = self.placed.get(key)
            if placed and market.place(placed):
                if self.style == "amend":
                    filled = market.state.orders[order_in(placed).id].filled
                    market.amend(placed, at=at, size=filled + size)
                    continue
                market.cancel(placed)
            self.placed[key] = key[0](size, at, firm="ALPHA")


@pytest.mark.parametrize("style", ["cancel all", "cancel each", "amend"])
@pytest.mark.parametrize(("levels", "lean", "seconds"), [(1, 0, 0), (1, 0.5, 1), (3, 0.3, 0.2)])
def test_a_quoter_in_an_empty_market(market, style, levels, lean, seconds):
    quoter, chance, middle = (
        Quoter(market.open(), style, levels, 30_000, lean),
        random.Random(1),
        10_000,
    )
    for _ in range(60):
        middle += chance.choice([-2, 0, 2])
        quoter.quote(middle - 5, middle + 5)
        if chance.random() < 0.3:
            take = chance.choice([market.buy, market.sell])
            take(chance.choice([1_000, 10_000, 30_000]), firm="BRAVO")
        market.wait(seconds)

    assert len(market.state.today.trades) > 5
    assert [alert.text for alert in alerts(market) if alert.firm == "ALPHA"] == []


@pytest.mark.full_size
@pytest.mark.parametrize("style", ["cancel all", "cancel each", "amend"])
def test_a_quoter_among_the_crowd_through_the_close(style):
    market = CrowdMarket("CDB", "16:30")
    quoter = Quoter(market, style, 2, market.part(1), 0.4)
    while market.now < market.time("16:50"):
        quoter.quote(market.best(Side.BUY), market.best(Side.SELL))
        market.wait(4)
    market.to("17:15")

    assert any(trade.sides_of("ALPHA") for trade in market.state.today.trades.values())
    assert "ALPHA" not in dict(map(reversed, named(market)))


TACTICS = [
    Tactic(Algo.VWAP),
    Tactic(Algo.TWAP),
    Tactic(Algo.POV, percent=50),
    Tactic(Algo.ICEBERG, clip=20_000),
]


@pytest.mark.full_size
@pytest.mark.parametrize("tactic", TACTICS, ids=lambda tactic: tactic.algo)
def test_large_algorithms_on_both_sides_that_finish_in_the_close(tactic):
    market, member = CrowdMarket("CDB", "16:00"), MEMBERS["ALPHA"]
    for side, percent in (Side.BUY, 60), (Side.SELL, 2):
        terms = {"owner": member.owner(), "account": member.account, "symbol": "CDB", "side": side}
        tactic = replace(tactic, at_close=side is Side.BUY)
        market.send(NewParent(**terms, size=market.part(percent), tactic=tactic))
    market.to("17:15")

    assert max(parent.filled for parent in market.state.parents.values()) > market.part(15)
    assert "ALPHA" not in dict(map(reversed, named(market)))
