"""Kills a real venue at random moments under FIX load. Run as a module, it does so 40 times."""

import asyncio
import random
import re
import sys
from collections import Counter
from contextlib import closing, suppress
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from app.store.folder import DataFolder
from app.store.journal import Journal
from engine.model.events import OrderAccepted, OrderFilled
from engine.model.ids import execution_id, order_id, trade_id
from tests.support.fix import Client, new_order
from tests.support.processes import QUIET, sandown, serving

BURST = 800


class Trader:
    """A FIX client that resends whatever the venue asks for, as a FIX engine would."""

    def __init__(self, seed):
        self.rng, self.number, self.ids = random.Random(seed), 1, count()
        self.sent, self.accepted, self.fills = {}, {}, set()

    async def log_on(self, port):
        client = await Client.connect(port, number=self.number)
        client.send_logon()
        rejected = []
        while (message := await client.receive())[35] != "1":
            rejected += [self.sent.pop(int(message[45]))] if message[35] == "j" else []
            for number in range(int(message[7]), client.number) if message[35] == "2" else ():
                kind, body = (
                    ("D", self.sent[number])
                    if number in self.sent
                    else ("4", f"123=Y|36={number + 1}")
                )
                client.send(kind, body, number, "43=Y|122=20260302-07:05:00")
        client.send("0", f"112={message[112]}")
        # Vol 02 §5.1: a resent order comes before the session is in sync, so the venue rejects it.
        # It is sent again as a new message.
        for body in rejected:
            self._send(client, body)
        return client

    def send_burst(self, client):
        """Send `BURST` orders, of which about half trade."""
        for _ in range(BURST):
            side, price = self.rng.choice((1, 2)), self.rng.randint(9_995, 10_005)
            self._send(client, new_order(f"n{next(self.ids)}", side, 100, price))

    def _send(self, client, body):
        self.sent[client.number] = body
        client.send("D", body)
        self.number = client.number

    async def read_reports(self, client, limit):
        with suppress(ConnectionError, asyncio.IncompleteReadError):
            for _ in range(limit):
                data = await client.reader.readuntil(b"\x0110=")
                report = dict(re.findall(r"(\d+)=([^\x01]*)\x01", data.decode()))
                if report.get("150") == "0":
                    assert self.accepted.setdefault(report["11"], report["37"]) == report["37"]
                elif report.get("150") == "F":
                    self.fills.add((report["17"], report["880"]))

    def check(self, data):
        """Assert that the journal has all that was acknowledged. Returns its client order IDs."""
        with closing(Journal(DataFolder(data).current_market())) as journal:
            events = list(journal.events())
        orders = [item.order for item in events if isinstance(item, OrderAccepted)]
        fills = [
            (execution_id(item.execution), trade_id(item.trade_id))
            for item in events
            if isinstance(item, OrderFilled)
        ]
        assert set(Counter(order.client_id for order in orders).values()) == {1}
        assert (
            self.accepted.items() <= {item.client_id: order_id(item.id) for item in orders}.items()
        )
        assert self.fills <= set(fills)
        assert set(Counter(trade for _, trade in fills).values()) == {2}
        assert "is sound" in sandown("verify", "--data", data).stdout
        return {order.client_id for order in orders}


async def kill_and_restart(data, kills, seed):
    """Return the trader and, for each kill, how many sent orders had not reached the journal."""
    trader, caught, stored = Trader(seed), [], set()
    for run in range(kills + 1):
        with serving(data, *QUIET, "--free-ports", "--throttle", 0) as (venue, endpoints):
            client = await trader.log_on(endpoints["fix"]["port"])
            if run == kills:
                client.send("5")
            else:
                trader.send_burst(client)
                await trader.read_reports(client, trader.rng.randint(50, BURST))
                # Spin for a random few milliseconds, so that the kill lands anywhere in the work.
                sum(range(trader.rng.randrange(500_000)))
                venue.kill()
            await trader.read_reports(client, sys.maxsize)
            client.close()
        stored = trader.check(data)
        caught.append(len(trader.sent) - len(stored))
    assert stored == {f"n{number}" for number in range(kills * BURST)}
    return trader, caught[:-1]


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        trader, caught = asyncio.run(kill_and_restart(Path(folder), 40, random.randrange(10**6)))
    print(
        f"{len(trader.sent):,} orders are each there once, and so are {len(trader.fills):,} fills."
    )
    print(f"{sum(map(bool, caught))} of {len(caught)} kills came with orders in flight.")
