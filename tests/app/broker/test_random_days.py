"""The algorithms among random orders of every kind, with halts, suspensions and revised trades."""

from collections import Counter

import pytest
from msgspec.structs import replace

from engine.exchange import Exchange
from engine.model import events, requests
from engine.model.parents import Algo, Tactic
from engine.model.times import MINUTE
from tests.support.engine import MONDAY, cents, only
from tests.support.parents import BrokerMarket, new_parent
from tests.support.simulation import INSTRUMENTS, Simulation, mixed_profile

TACTICS = [
    Tactic(),
    Tactic(Algo.TWAP),
    Tactic(Algo.VWAP),
    Tactic(Algo.POV, percent=30),
    Tactic(Algo.ICEBERG, clip=4),
]


class ParentSimulation(Simulation):
    def __init__(self, seed, profile):
        super().__init__(seed, MONDAY, profile)
        self.market = BrokerMarket(INSTRUMENTS, MONDAY, profile, seed)

    def step(self):
        """Send a random command, after letting the broker run up to its time."""
        market, before = self.market, self.market.now
        command = self.next_command()
        market.now, seconds = before, (market.now - before) / 1000
        if seconds < 120:
            seconds //= 3
        market.wait(seconds)
        market.send(command)

    def _weights(self):
        more = {self._new_parent: 4, self._change_parent: 2, self._child: 6, self._grow_child: 3}
        return super()._weights() | more

    def _new_parent(self):
        rng = self.rng
        request = new_parent(
            self.market.symbol, rng.randint(5, 60), side=rng.choice(["buy", "sell"])
        )
        tactic = replace(rng.choice(TACTICS), at_close=rng.random() < 0.15)
        until = None if tactic.at_close else self.market.now + rng.randint(2, 40) * MINUTE
        limit = cents(self._price()) if rng.random() < 0.3 else None
        return replace(request, tactic=tactic, until=until, limit=limit)

    def _change_parent(self):
        if not (parent := self._live_parent()):
            return self._new_parent()
        rng = self.rng
        named = {"owner": parent.owner, "symbol": parent.symbol, "parent_id": parent.id}
        changes = rng.choice(
            [
                {"size": rng.randint(5, 60)},
                {"limit": cents(self._price())},
                {"paused": rng.random() < 0.5},
                {"tactic": rng.choice(TACTICS)},
                None,
            ]
        )
        return (
            requests.ChangeParent(**named | changes) if changes else requests.CancelParent(**named)
        )

    def _child(self):
        if not (parent := self._live_parent()):
            return self._new_parent()
        self.market.symbol = parent.symbol
        order = self.rng.choice([self._ordinary_order, self._stop, self._peg])()
        return replace(order, owner=parent.owner, side=parent.side, parent=parent.id)

    def _grow_child(self):
        children = [order for order in self.market.state.orders.values() if order.parent]
        if not children:
            return self._child()
        child = self.rng.choice(children)
        size = child.size + self.rng.randint(1, 20)
        return requests.AmendOrder(
            owner=child.owner, symbol=child.symbol, order_id=child.id, size=size
        )

    def _live_parent(self):
        live = [parent for parent in self.market.state.parents.values() if parent.live]
        return self.rng.choice(live) if live else None


def check_totals(state, parent_of):
    """Each parent's totals are what the live trades and the live orders add up to."""
    filled, turnover, open_shares = Counter(), Counter(), Counter()
    for trade in state.today.trades.values():
        for party in (trade.buyer, trade.seller) if trade.live else ():
            filled[parent_of.get(party.order)] += trade.size
            turnover[parent_of.get(party.order)] += trade.size * trade.price
    for order in state.orders.values():
        open_shares[order.parent] += order.leaves
    for number, parent in state.parents.items():
        assert (parent.filled, parent.turnover) == (filled[number], turnover[number])
        assert parent.open == open_shares[number] <= (parent.left if parent.live else 0)
        assert (parent.status == "filled") == (parent.left == 0)


@pytest.mark.full_size
@pytest.mark.parametrize(("seed", "profile"), [(1, None), (2, mixed_profile()), (3, None)])
def test_no_parent_is_overfilled_and_no_algorithm_misbehaves(seed, profile):
    simulation = ParentSimulation(seed, profile)
    market = simulation.market
    parent_of, endings, checked = {}, Counter(), 0
    while not all(
        each.phase.slot == len(each.slots) - 1 for each in market.state.listings.values()
    ):
        simulation.step()
        for _, happened in market.steps[checked:]:
            parent_of |= {e.order.id: e.order.parent for e in only(events.OrderAccepted, happened)}
        checked = len(market.steps)
        check_totals(market.state, parent_of)
        endings = Counter(parent.status for parent in market.state.parents.values()) or endings

    for happened in market.broker_steps:
        assert events.refusal_in(happened) is None
        own = [e.order.id for e in only(events.OrderAccepted | events.OrderAmended, happened)]
        if not only(events.OrderElected, happened):
            assert not only(events.Tripped, happened)
        for trade in (event.trade for event in only(events.Traded, happened)):
            if {trade.buyer.order, trade.seller.order} & set(own):
                assert trade.buyer.owner.firm != trade.seller.owner.firm
    assert set(endings) == {"filled", "expired", "cancelled"}
    assert len(market.broker_steps) > 200
    replayed = Exchange(market.exchange.definition, tail=market.steps)
    assert replayed.snapshot() == market.exchange.snapshot()
