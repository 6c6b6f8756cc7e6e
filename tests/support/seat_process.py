"""Runs `sandown join`, with a trainee at the window who does what standard input says.

Each input line is an order, such as "buy 100 10000", or is empty. The reply to each line is the
up-to-date blotter, as JSON.
"""

import asyncio
import json
import sys

from app.cli.main import main
from app.window import launch
from tests.support.screen import cells, send_ticket, settle

run_until_stopped = launch._run_until_stopped


async def follow_input(workstation, stopping):
    window = workstation.window
    while line := await asyncio.to_thread(sys.stdin.readline):
        if line.strip():
            side, size, price = line.split()
            await send_ticket(window, size, price, side)
        await workstation.seat.trainee_service.standings()
        await settle(window)
        blotter = window.desks.trader.blotter
        shown = {
            "orders": cells(blotter.orders, "Side", "Size", "Price", "Filled", "Status"),
            "fills": cells(blotter.fills, "Side", "Size", "Price"),
            "positions": cells(blotter.positions, "Symbol", "Position"),
        }
        print(json.dumps(shown), flush=True)
    stopping.set()


async def run_and_follow_input(workstation, stopping, window_options):
    await asyncio.gather(
        follow_input(workstation, stopping),
        run_until_stopped(workstation, stopping, window_options),
    )


launch._run_until_stopped = run_and_follow_input
main()
