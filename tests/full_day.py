"""Runs the reference feed handler through an afternoon of the built-in market, on lossy feeds.

The script exits with 1 if what the handler knows at the end differs from what the control API says.
"""

import asyncio
import sys
from collections import Counter
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory

from app.client.feeds import running_handlers
from tests.support.handlers import as_handled, as_listed
from tests.support.processes import control, serving

MARKET = "--temporary", "--free-ports", "--seed", 1, "--date", "2026-03-02", "--start", "12:00"
LOSS, SPEED = 5, 300


async def until(condition):
    while not await asyncio.to_thread(condition):  # noqa: ASYNC110
        await asyncio.sleep(0.25)


async def follow(endpoints):
    control(endpoints, "operations", {"action": "set_feed_faults", "lose": LOSS})
    control(endpoints, "clock", {"speed": SPEED})
    async with running_handlers(endpoints) as handlers:
        joined = control(endpoints, "clock")["time"]
        await until(lambda: control(endpoints, "clock")["time"] > "17:30")
        control(endpoints, "clock", {"speed": 0})
        await asyncio.to_thread(control, endpoints, "clock", {"advance_to": "18:20:00"})
        # The last messages may be lost, which only a heartbeat shows.
        await asyncio.sleep(7)
        await until(lambda: all(handler.in_sync for handler in handlers.values()))
    return handlers, joined


def differences(endpoints, handlers, joined):
    """The symbols and the print IDs on which the handlers and the control API differ."""
    boards = [handler.level_one for handler in handlers.values()]
    handled = {x.symbol: as_handled(x) for board in boards for x in board.instruments.values()}
    listed = {x["symbol"]: as_listed(x) for x in control(endpoints, "instruments")}
    printed = Counter()
    for trade in control(endpoints, "trades"):
        if trade["print_id"] and trade["time"] >= joined and trade["status"] == "live":
            printed[trade["print_id"], Decimal(trade["price"])] += trade["size"]
    seen = {(name, x.price): x.size for board in boards for name, x in board.trades.items()}
    print(f"{len(listed)} instruments, and {len(printed):,} trades since {joined}.")
    wrong = [symbol for symbol in listed if handled.get(symbol) != listed[symbol]]
    return wrong + [key[0] for key, size in printed.items() if seen.get(key) != size]


def main():
    with TemporaryDirectory() as data, serving(Path(data), *MARKET) as (_, endpoints):
        handlers, joined = asyncio.run(follow(endpoints))
        wrong = differences(endpoints, handlers, joined)
    for market, handler in handlers.items():
        print(f"{market}: {handler.sequencer.known:,} messages; requests {dict(handler.requests)}.")
    print(f"{len(wrong)} differences: {' '.join(wrong[:20])}" if wrong else "No differences.")
    return bool(wrong)


if __name__ == "__main__":
    sys.exit(main())
