"""Thirty seats, each sending two market orders a second into the default crowd.

The host has a window. So has one seat, which is timed from the click on its ticket until its
blotter has painted the fill. The other seats share a process and have no windows.
"""

import asyncio
import json
import random
import sys
from datetime import time
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

from PySide6.QtCore import QEvent, QObject, QTimer

from app.host.host import Host
from app.setup.options import Options
from app.window.launch import on_qt_loop, open_window
from app.window.workstation import Workstation
from benchmarks.figures import percentile, say, spread
from benchmarks.markets import line_from, market_options, order, python
from benchmarks.turns import Turns
from engine.model.orders import OrderType, Side
from gateways.classroom.host_connection import HostConnection
from gateways.classroom.remote import RemoteTradingDesk
from ui.trader.desk import TraderDesk
from ui.trader.styles import Style

SEATS, GAP_SECONDS, ORDERS = 30, 0.5, 240
SIZE, AIM_SECONDS = 10, 0.1


class FillWatcher(QObject):
    """Times each click on the ticket until the blotter has painted the order's fill."""

    def __init__(self, desk: TraderDesk) -> None:
        super().__init__()
        self.seconds: list[float] = []
        self._rows, self._clicked = desk.blotter.orders.rows, 0.0
        self._before = 0
        desk.blotter.orders.viewport().installEventFilter(self)

    def clicked(self) -> None:
        self._clicked, self._before = perf_counter(), self._rows.rowCount()

    def eventFilter(self, _: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint and self._clicked and self._filled():
            clicked, self._clicked = self._clicked, 0
            # This runs once the whole window has been painted.
            QTimer.singleShot(0, lambda: self.seconds.append(perf_counter() - clicked))
        return False

    def _filled(self) -> bool:
        newest = self._rows.row(0) if self._rows.rowCount() > self._before else None
        return bool(newest and newest.order.filled)


async def seat_with_window(address: str, code: str, data: str) -> None:
    workstation = Workstation(Path(data), None, "trader")
    await workstation.take_seat(address, "Seat 0", code)
    desk = workstation.window.desks.trader
    assert desk is not None
    desk.view.select_symbol("MBK")
    watcher, form = FillWatcher(desk), desk.ticket.form
    print(flush=True)
    for number in range(ORDERS):
        form.type.set(Style.MARKET)
        form.quantity.setText(str(SIZE))
        desk.ticket.fill_in(side=list(Side)[number % 2])
        await asyncio.sleep(GAP_SECONDS / 2)
        watcher.clicked()
        desk.ticket.send.click()
        await asyncio.sleep(GAP_SECONDS / 2)
    print(json.dumps(watcher.seconds), flush=True)
    await workstation.close()


async def seat_without_window(address: str, code: str, number: int) -> list[float]:
    """Trade from one seat.

    Returns the seconds from each order to its reply, which follows its fill.
    """
    rng, connection = random.Random(number), HostConnection(address, f"Seat {number}", code)
    await connection.connect()
    desk, seconds = RemoteTradingDesk(connection), []
    opening = await desk.open(lambda _: None)
    assert opening.member is not None
    await asyncio.sleep(rng.uniform(0, GAP_SECONDS))
    for _ in range(ORDERS):
        symbol, side = rng.choice(opening.listings[1:10]).symbol, rng.choice(list(Side))
        sent = perf_counter()
        reply = await desk.send(
            order(opening.member, symbol, side, SIZE, None, type=OrderType.MARKET)
        )
        if reply.effect.trades:
            seconds.append(perf_counter() - sent)
        await asyncio.sleep(sent + GAP_SECONDS - perf_counter())
    await connection.close()
    return seconds


async def other_seats(address: str, code: str) -> None:
    by_seat = await asyncio.gather(
        *(seat_without_window(address, code, number) for number in range(1, SEATS))
    )
    print(json.dumps([seconds for seat in by_seat for seconds in seat]), flush=True)


async def host_class(data: str) -> None:
    host = Host(
        Options(Path(data), market_options(time(9, 30)), free_ports=True, class_address="127.0.0.1")
    )
    async with host.running():
        window = await open_window(host, "class")
        where = host.hosting.address, host.hosting.classroom.roster.code
        with python("-m", __spec__.name, *where, data) as windowed:
            await asyncio.to_thread(line_from, windowed)
            with python("-m", __spec__.name, *where) as others:
                turns = Turns()
                windowless_times = json.loads(await asyncio.to_thread(line_from, others))
                frames = turns.stop()
                windowed_times = json.loads(await asyncio.to_thread(line_from, windowed))
        window.close_workspace()
    met = "meets" if percentile(windowed_times, 99) < AIM_SECONDS else "MISSES"
    say("Click to fill on screen", spread(windowed_times), f"{met} the aim")
    say(f"Order to fill, {SEATS - 1} seats with no window", spread(windowless_times))
    unfilled = SEATS * ORDERS - len(windowed_times) - len(windowless_times)
    say("Orders with no fill", f"{unfilled} of {SEATS * ORDERS:,}")
    say("The host's turns", spread(frames))


if __name__ == "__main__":
    match sys.argv[1:]:
        case address, code, folder:
            on_qt_loop(lambda: seat_with_window(address, code, folder))
        case address, code:
            asyncio.run(other_seats(address, code))
        case _:
            with TemporaryDirectory() as scratch:
                on_qt_loop(lambda: host_class(scratch))
