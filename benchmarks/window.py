"""Times the event loop's turns while the window shows a busy market.

The market has 400 instruments, 2,000 commands a second and 100,000 blotter rows.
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
from gateways.port import Subscriber

INSTRUMENTS, RATE, ROWS, SECONDS = 400, 2_000, 100_000, 20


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
        for desk in "trader", "operations":
            window.show_desk(desk)
            await asyncio.sleep(2)
            source = PacedSource(venue, flow)
            venue.attach(source)
            turns = Turns()
            await asyncio.sleep(SECONDS)
            venue.detach(source)
            seconds = turns.stop()
            kept_up = source.rate > 0.99 * RATE
            p99 = percentile(seconds, 99)
            judged = verdict(target=kept_up and p99 < 0.05, aim=kept_up and p99 < 0.016)
            say(f"{desk.title()} desk, {source.rate:,.0f} a second", spread(seconds), judged)
        window.close_workspace()


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        on_qt_loop(lambda: measure(scratch))
