"""Times the engine alone, with every check on, beside two matching engines that have no rules."""

import gc
import logging
from collections.abc import Callable
from time import perf_counter
from typing import Any, NamedTuple

import pyorderbook
from lightmatchingengine import lightmatchingengine as light

from benchmarks.figures import say, verdict
from benchmarks.flow import Flow
from benchmarks.markets import synthetic_market
from engine.exchange import Exchange
from engine.model.commands import Advance, Begin, Command
from engine.model.events import OrderAccepted, OrderAmended, OrderCancelled
from engine.model.orders import Side
from engine.model.prices import CENT
from engine.model.times import DAY

COMMANDS, ROUNDS = 200_000, 3
SYMBOL = "S0"


class PeerCommand(NamedTuple):
    """One command, in the form that the peers take.

    `old` is the ID of an order to cancel and `new` the ID of one to enter, or 0. An amendment has
    both.
    """

    old: int
    new: int
    buys: bool
    cents: int
    size: int


def opened() -> Exchange:
    """Return an exchange in continuous trading, with an empty book."""
    config = synthetic_market(1)
    exchange = Exchange(config.definition)
    exchange.apply(Begin(seed=1, at=config.start // DAY * DAY))
    exchange.apply(Advance(at=config.start))
    return exchange


def script() -> tuple[list[PeerCommand], list[Command]]:
    """Return the same commands twice: in the peers' form and in Sandown's."""
    exchange = opened()
    flow = Flow(exchange.state, exchange.definition.members[:3])
    peer_commands: list[PeerCommand] = []
    commands: list[Command] = []
    for _ in range(COMMANDS):
        command = flow.draw()
        commands.append(command)
        first = exchange.apply(command)[0]
        if not isinstance(first, OrderAccepted | OrderAmended | OrderCancelled):
            raise RuntimeError(f"A command was refused: {first}")
        order = first.order
        old = 0 if isinstance(first, OrderAccepted) else order.id
        new = order.id if order.live else 0
        cents = (order.price or 0) // CENT
        peer_commands.append(PeerCommand(old, new, order.side is Side.BUY, cents, order.leaves))
    return peer_commands, commands


def run_sandown(commands: list[Command]) -> int:
    """Run the commands and return the shares traded, on which all three engines must agree."""
    exchange = opened()
    for command in commands:
        exchange.apply(command)
    return exchange.state.listings[SYMBOL].statistics.volume


def run_pyorderbook(peer_commands: list[PeerCommand]) -> int:
    """Run the commands. Neither peer can amend an order, so each cancels it and enters another."""
    book, orders, traded = pyorderbook.Book(), dict[int, Any](), 0
    for old, new, buys, cents, size in peer_commands:
        if old:
            book.cancel(orders.pop(old))
        if new:
            orders[new] = (pyorderbook.bid if buys else pyorderbook.ask)(SYMBOL, cents, size)
            book.match(orders[new])
            traded += size - orders[new].quantity
    return traded


def run_light(peer_commands: list[PeerCommand]) -> int:
    engine, orders, traded = light.LightMatchingEngine(), dict[int, int](), 0
    buy, sell = light.Side.BUY, light.Side.SELL
    for old, new, buys, cents, size in peer_commands:
        if old:
            engine.cancel_order(orders.pop(old), SYMBOL)
        if new:
            entered, _ = engine.add_order(SYMBOL, cents, size, buy if buys else sell)
            orders[new] = entered.order_id
            traded += entered.cum_qty
    return traded


def main() -> None:
    logging.disable(logging.INFO)
    peer_commands, commands = script()
    runs: dict[str, Callable[[], int]] = {
        "pyorderbook": lambda: run_pyorderbook(peer_commands),
        "lightmatchingengine": lambda: run_light(peer_commands),
        "Sandown": lambda: run_sandown(commands),
    }
    rates, volumes = dict.fromkeys(runs, 0.0), set()
    for name, run in [*runs.items()] * ROUNDS:
        gc.collect()
        began = perf_counter()
        volumes.add(run())
        rates[name] = max(rates[name], COMMANDS / (perf_counter() - began))
    if len(volumes) > 1:
        raise RuntimeError(f"The engines traded different volumes: {volumes}")
    for name, rate in rates.items():
        say(name, f"{rate:,.0f} commands a second")
    ratio = rates.pop("Sandown") / max(rates.values())
    say("Against the faster peer", f"{ratio:.2f}×", verdict(target=ratio >= 1, aim=ratio >= 2))


if __name__ == "__main__":
    main()
