"""Times the event loop's turns while the window shows a busy market.

The market has 400 instruments, 2,000 commands a second and 100,000 blotter rows.
The desks and the wall take turns, so that a change in the computer's speed affects them alike.
The wall covers the Trader desk at the same size, and must be no slower than that desk.
"""

import asyncio
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

from app.host.host import Host
from app.setup.options import Options
from app.venue.venue import Venue
from app.window.launch import on_qt_loop, open_window
from benchmarks.figures import percentile, say, spread, verdict
from benchmarks.flow import Flow
from benchmarks.markets import instrument_list, market_options
from benchmarks.turns import Turns
from engine.model.actions import HaltTrading, ResumeTrading
from engine.model.sessions import Scope
from gateways.port import Subscriber
from ui.market_desk.wall import Display
from ui.shell.window import Window

INSTRUMENTS, RATE, ROWS, SECONDS = 400, 2_000, 100_000, 20
ROUNDS = 4
SHOWN = TRADER, WALL, AUCTION, OPERATIONS = (
    "Trader desk",
    "Wall",
    "Wall with an auction",
    "Operations desk",
)


class PacedSource(Subscriber):
    """Sends `RATE` commands a second for the Trader desk's firm. It is served like a gateway."""

    def __init__(self, venue: Venue, flow: Flow) -> None:
        self._venue, self._flow = venue, flow
        self._began = perf_counter()
        self._sent = 0

    @property
    def rate(self) -> float:
        return self._sent / (perf_counter() - self._began)

    def serve(self) -> bool:
        if self.rate >= RATE:
            return False
        self._sent += 1
        self._venue.execute(self._flow.draw())
        return True


async def show(name: str, window: Window, venue: Venue) -> None:
    """Bring a desk or the wall to the front. A re-opening call gives the wall an auction."""
    window.wall.close()
    window.show_desk("operations" if name == OPERATIONS else "trader")
    if name in (WALL, AUCTION):
        window.wall.set_follows_story(name == AUCTION)
        window.wall.toggle(Display.SAME)
        assert window.wall.window is not None
        window.wall.window.showNormal()
        window.wall.window.resize(window.size())
    if name == AUCTION:
        symbol = window.desks.views[0].symbol
        await venue.submit(HaltTrading(scope=Scope.SYMBOL, name=symbol))
        await venue.submit(ResumeTrading(scope=Scope.SYMBOL, name=symbol))
    await asyncio.sleep(1)


async def measure(data: str) -> None:
    new_market = market_options(instruments=instrument_list(data, INSTRUMENTS))
    async with Host(Options(Path(data), new_market, free_ports=True)).running() as host:
        venue = host.venue
        flow = Flow(venue.state, venue.market.exchange.definition.members[:1])
        for _ in range(ROWS):
            venue.execute(flow.new())
        venue.market.commit()
        window = await open_window(host)
        window.resize(1920, 1080)
        await asyncio.sleep(1)
        turns: dict[str, list[float]] = {name: [] for name in SHOWN}
        rates = dict.fromkeys(SHOWN, 0.0)
        for name in SHOWN * ROUNDS:
            await show(name, window, venue)
            source = PacedSource(venue, flow)
            venue.attach(source)
            timer = Turns()
            await asyncio.sleep(SECONDS / ROUNDS)
            venue.detach(source)
            turns[name] += timer.stop()
            rates[name] += source.rate / ROUNDS
        window.wall.close()
        window.close_workspace()
    report(turns, rates)


def report(turns: dict[str, list[float]], rates: dict[str, float]) -> None:
    p99 = {name: percentile(seconds, 99) for name, seconds in turns.items()}
    for name in SHOWN:
        kept_up = rates[name] > 0.99 * RATE
        judged = verdict(target=kept_up and p99[name] < 0.05, aim=kept_up and p99[name] < 0.016)
        say(f"{name}, {rates[name]:,.0f} a second", spread(turns[name]), judged)
    for name in WALL, AUCTION:
        median = percentile(turns[name], 50) / percentile(turns[TRADER], 50)
        slow = p99[name] / p99[TRADER]
        judged = verdict(target=max(median, slow) <= 1, aim=False)
        say(f"{name}, against the Trader desk", f"median {median:.2f}×, 99% {slow:.2f}×", judged)


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        on_qt_loop(lambda: measure(scratch))
