"""Times a command in a large market, and in one ten times as large.

The journal is on, with its snapshots. Each market is filled with orders, and is then sent the
commands of `benchmarks.flow`.
"""

from collections.abc import Callable, Iterator
from contextlib import closing
from datetime import time
from itertools import islice
from time import perf_counter
from typing import NamedTuple

from msgspec.structs import replace

from app.store.journal import Journal
from app.venue.market import Market
from benchmarks.figures import say
from benchmarks.flow import Flow
from benchmarks.markets import CLOSE, synthetic_market
from engine.model.commands import Command
from engine.model.events import refusal_in
from engine.model.orders import OrderType, Peg, Side
from engine.model.prices import CENT
from engine.model.requests import NewOrder

BATCH = 100
Shape = Callable[[NewOrder], NewOrder]


def as_it_is(order: NewOrder) -> NewOrder:
    return order


def at_one_price(order: NewOrder) -> NewOrder:
    return replace(order, side=Side.BUY, price=(CLOSE - 1) * CENT)


def overlapping(order: NewOrder) -> NewOrder:
    """Move an order ten ticks towards the other side, so that twenty levels are crossed."""
    return replace(order, price=(order.price or 0) + order.side.sign * 10 * CENT)


def hidden(order: NewOrder) -> NewOrder:
    """Make an order a bid pegged to the mid, too large for any order of the flow to meet."""
    sizes = {"size": 50_000, "min_size": 50_000}
    return replace(order, side=Side.BUY, type=OrderType.PEGGED, peg=Peg.MID, price=None, **sizes)


def stop(order: NewOrder) -> NewOrder:
    """Make an order a stop, at a price that the flow never reaches."""
    far = (order.price or 0) + order.side.sign * 300 * CENT
    return replace(order, type=OrderType.STOP, price=None, stop_price=far)


class Case(NamedTuple):
    title: str
    size: int
    shape: Shape | None
    """Reshapes each order that fills the market. If None, `size` is the number of instruments."""
    commands: int = 40_000
    start: time = time(9, 5)


CASES = (
    Case("Instruments", 400, None),
    Case("Resting orders", 100_000, as_it_is),
    Case("Orders at one price", 10_000, at_one_price),
    Case("Orders in one call", 10_000, overlapping, 20_000, time(8, 45)),
    Case("Stops", 10_000, stop),
    Case("Hidden orders", 100, hidden, 4_000),
)


def run(market: Market, commands: Iterator[Command], count: int) -> float:
    """Return the mean seconds that a command takes, leaving out the time to draw it."""
    spent = 0.0
    for number, command in enumerate(islice(commands, count), 1):
        began = perf_counter()
        events = market.execute(command)
        if number % BATCH == 0:
            market.commit()
        spent += perf_counter() - began
        if refusal := refusal_in(events):
            raise RuntimeError(refusal.text)
    return spent / count


def cost(case: Case, size: int) -> float:
    config = synthetic_market(1 if case.shape else size, case.start)
    with closing(Journal(None, config)) as journal:
        market = Market(journal)
        market.run_until(config.start)
        members = config.definition.members
        if case.shape:
            run(market, map(case.shape, iter(Flow(market.state, members).new, None)), size)
        market.commit(with_snapshot=True)
        flow = Flow(market.state, members)
        # A large book is saved less often, so the run is long enough to take in a snapshot.
        return run(market, iter(flow.draw, None), max(case.commands, size + BATCH))


def main() -> None:
    for case in CASES:
        small, large = cost(case, case.size), cost(case, 10 * case.size)
        figures = f"{small * 1e6:.0f} µs, then {large * 1e6:.0f} µs ({large / small:.1f}×)"
        say(f"{case.title}: {case.size:,}, then {10 * case.size:,}", figures)


if __name__ == "__main__":
    main()
