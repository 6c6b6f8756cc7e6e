"""Thirty seats, each sending two market orders a second in a round of a case, and then in the
host's own market with the default crowd.

The host has a window. So has one seat, which is timed from the click on its ticket until its
blotter has painted the fill. The other seats share a process and have no windows.
"""

import asyncio
import json
import random
import subprocess
import sys
from collections.abc import Callable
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
from gateways.api.classroom import Rank, Ranking, RunCase
from gateways.classroom.host_connection import HostConnection
from gateways.classroom.remote import RemoteCaseSeat, RemoteTradingDesk, RemoteTraineeService
from ui.trader.desk import TraderDesk
from ui.trader.styles import Style

SEATS, GAP_SECONDS, ORDERS = 30, 0.5, 240
SIZE, AIM_SECONDS = 10, 0.1
CASE, SEED, NO_CASE = "vwap-order", 1, "-"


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


async def until(condition: Callable[[], object]) -> None:
    while not condition():  # noqa: ASYNC110
        await asyncio.sleep(0.1)


async def seat_with_window(address: str, code: str, case: str, data: str) -> None:
    workstation = Workstation(Path(data), None, "trader")
    await workstation.take_seat(address, "Seat 0", code)
    print(flush=True)
    seat = workstation.seat
    assert seat is not None
    if case != NO_CASE:
        await until(lambda: seat.notice.round)
        await asyncio.sleep(GAP_SECONDS)
        await seat.wait_for_tasks()
    desk = workstation.window.desks.trader
    assert desk is not None
    if case == NO_CASE:
        desk.view.select_symbol("MBK")
    watcher, form = FillWatcher(desk), desk.ticket.form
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


async def seat_without_window(address: str, code: str, case: str, number: int) -> list[float]:
    """Trade from one seat. In a case, also ask for its task and the leaderboard, as a window does.

    Returns the seconds from each order to its reply, which follows its fill.
    """
    rng, connection = random.Random(number), HostConnection(address, f"Seat {number}", code)
    await connection.connect()
    await until(lambda: case == NO_CASE or connection.notice.round)
    case_seat, trainee = RemoteCaseSeat(connection), RemoteTraineeService(connection)
    task = await case_seat.task()
    desk, seconds = RemoteTradingDesk(connection), []
    opening = await desk.open(lambda _: None)
    assert opening.member is not None
    symbols = task.symbols if task else tuple(listing.symbol for listing in opening.listings[1:10])
    await asyncio.sleep(rng.uniform(0, GAP_SECONDS))
    for count in range(ORDERS):
        symbol, side = rng.choice(symbols), rng.choice(list(Side))
        sent = perf_counter()
        reply = await desk.send(
            order(opening.member, symbol, side, SIZE, None, type=OrderType.MARKET)
        )
        if reply.effect.trades:
            seconds.append(perf_counter() - sent)
        if task:
            await case_seat.task()
            if count % 2:
                await trainee.standings()
        await asyncio.sleep(sent + GAP_SECONDS - perf_counter())
    await connection.close()
    return seconds


async def other_seats(address: str, code: str, case: str) -> None:
    by_seat = await asyncio.gather(
        *(seat_without_window(address, code, case, number) for number in range(1, SEATS))
    )
    print(json.dumps([seconds for seat in by_seat for seconds in seat]), flush=True)


async def host_class(data: str, case: str) -> None:
    host = Host(
        Options(Path(data), market_options(time(9, 30)), free_ports=True, class_address="127.0.0.1")
    )
    async with host.running():
        window = await open_window(host, "class")
        where = host.hosting.address, host.hosting.classroom.roster.code, case
        with python("-m", __spec__.name, *where, data) as windowed:
            await asyncio.to_thread(line_from, windowed)
            with python("-m", __spec__.name, *where) as others:
                if case != NO_CASE:
                    await until(lambda: len(host.hosting.classroom.roster.seats) == SEATS)
                    await host.instructor_service.change(Rank(Ranking.CASE))
                    began = perf_counter()
                    if problem := await host.instructor_service.change(RunCase(case, SEED)):
                        sys.exit(problem)
                    say("Opening the round", f"{perf_counter() - began:.1f} s")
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
        case address, code, name, folder:
            on_qt_loop(lambda: seat_with_window(address, code, name, folder))
        case address, code, name:
            asyncio.run(other_seats(address, code, name))
        case [name]:
            with TemporaryDirectory() as scratch:
                on_qt_loop(lambda: host_class(scratch, name))
        case _:
            for title, name in (f"In the case {CASE}", CASE), ("In the host's market", NO_CASE):
                print(title, flush=True)
                subprocess.run([sys.executable, "-m", __spec__.name, name], check=True)
