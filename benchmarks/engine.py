"""The engine alone, with every check on, beside two matching engines that have no rules."""

import gc
import logging
import random
from collections.abc import Callable
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any, NamedTuple

import pyorderbook
from lightmatchingengine import lightmatchingengine as light

from app.setup.charter import draw_up
from benchmarks.figures import say, verdict
from benchmarks.markets import CLOSE, instrument_list, order, wishes
from engine.book.orders import Side
from engine.commands import Advance, AmendOrder, Begin, CancelOrder, Command
from engine.events import refusal_in
from engine.exchange import Exchange
from engine.prices import CENT
from engine.times import DAY

COMMANDS, ROUNDS, DEPTH = 200_000, 3, 100
SYMBOL = "S0"


class Step(NamedTuple):
    """With `old` alone it is a cancel, with `new` alone an order, and with both an amendment."""

    old: int
    new: int
    buys: bool
    cents: int
    size: int


def opened(instruments: int = 1) -> Exchange:
    """In continuous trading, with empty books."""
    with TemporaryDirectory() as folder:
        charter = draw_up(wishes(instruments=instrument_list(folder, instruments)))
    exchange = Exchange(charter.definition)
    exchange.apply(Begin(seed=1, at=charter.start // DAY * DAY))
    exchange.apply(Advance(at=charter.start))
    return exchange


def script() -> tuple[list[Step], list[Command]]:
    """The same work in two forms. It is rehearsed, so that each cancel names a live order."""
    dice, exchange = random.Random(1), opened()
    state, member = exchange.state, exchange.definition.members[1]
    steps: list[Step] = []
    commands: list[Command] = []
    resting: list[int] = []
    while len(steps) < COMMANDS:
        [kind] = dice.choices(("rest", "cancel", "amend", "take"), (55, 35, 5, 5))
        side, size, old = dice.choice(list(Side)), dice.randint(1, 10) * 100, None
        while kind in ("cancel", "amend") and resting and old is None:
            old = state.orders.get(resting.pop(dice.randrange(len(resting))))
        side = old.side if old else side
        cents = CLOSE + side.sign * (DEPTH if kind == "take" else -dice.randint(1, DEPTH))
        command: Command = order(member, SYMBOL, side, size, cents, at=state.now)
        if old:
            named: dict[str, Any] = {"owner": old.owner, "symbol": SYMBOL, "order_id": old.id}
            size, command = old.leaves, CancelOrder(**named, at=state.now)
            if kind == "amend" and old.price != cents * CENT:
                command = AmendOrder(**named, price=cents * CENT, at=state.now)
        if refusal := refusal_in(exchange.apply(command)):
            raise RuntimeError(refusal.text)
        new = 0 if isinstance(command, CancelOrder) else old.id if old else state.last_order
        resting += [new] if new else []
        steps.append(Step(old.id if old else 0, new, side is Side.BUY, cents, size))
        commands.append(command)
    return steps, commands


def run_sandown(commands: list[Command]) -> int:
    """Each of the three returns the shares traded, which must agree."""
    exchange = opened()
    for command in commands:
        exchange.apply(command)
    return exchange.state.listings[SYMBOL].statistics.volume


def run_pyorderbook(steps: list[Step]) -> int:
    """Neither peer has amendments, so each cancels and enters again."""
    book, orders, traded = pyorderbook.Book(), dict[int, Any](), 0
    for old, new, buys, cents, size in steps:
        if old:
            book.cancel(orders.pop(old))
        if new:
            orders[new] = (pyorderbook.bid if buys else pyorderbook.ask)(SYMBOL, cents, size)
            book.match(orders[new])
            traded += size - orders[new].quantity
    return traded


def run_light(steps: list[Step]) -> int:
    engine, orders, traded = light.LightMatchingEngine(), dict[int, int](), 0
    buy, sell = light.Side.BUY, light.Side.SELL
    for old, new, buys, cents, size in steps:
        if old:
            engine.cancel_order(orders.pop(old), SYMBOL)
        if new:
            entered, _ = engine.add_order(SYMBOL, cents, size, buy if buys else sell)
            orders[new] = entered.order_id
            traded += entered.cum_qty
    return traded


def main() -> None:
    logging.disable(logging.INFO)
    steps, commands = script()
    runs: dict[str, Callable[[], int]] = {
        "pyorderbook": lambda: run_pyorderbook(steps),
        "lightmatchingengine": lambda: run_light(steps),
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
