"""Times a FIX order to its acknowledgement, in Sandown and in a QuickFIX acceptor."""

import random
import re
import socket
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from itertools import count
from tempfile import TemporaryDirectory
from time import perf_counter

from benchmarks.figures import percentile, say, spread, verdict
from benchmarks.markets import CLOSE, MONDAY, instrument_list, line_from, python, serving
from gateways.fix.wire.codec import frame

ORDERS, IN_FLIGHT, SINGLES, ROUNDS = 10_000, 100, 1_000, 7
_ACKNOWLEDGED = b"\x01150=0\x01"
_ORDER = (
    "11={id}|453=2|448=20001|447=D|452=53|448=BRAVOEQ|447=D|452=76|1=20000001|48=1|22=8|40=2|"
    "54={side}|30001=1|38=100|1138=100|44={price}|528=P|60=20260302-07:05:00.000"
)


class Client:
    """A bare FIX client, which drives both acceptors with the same orders."""

    def __init__(self, port: int) -> None:
        self._socket = socket.create_connection(("127.0.0.1", port), timeout=30)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._numbers = count(1)
        self._random = random.Random(1)
        self._unread = b""

    def close(self) -> None:
        self._socket.close()

    def log_on(self, *, tested: bool) -> None:
        """`tested` says whether the acceptor follows its Logon with a Test Request."""
        self._socket.sendall(self._frame("A", "98=0|108=60|554=Sandown#1|1137=9"))
        heard = b""
        while not (found := re.search(rb"\x01%d=(\w+)\x01" % (112 if tested else 108), heard)):
            heard += self._receive()
        if tested:
            self._socket.sendall(self._frame("0", f"112={found[1].decode()}"))

    def rate(self) -> float:
        """Return the orders acknowledged in a second, with `IN_FLIGHT` outstanding."""
        orders = self._orders(ORDERS)
        sent = answered = 0
        began = perf_counter()
        while answered < ORDERS:
            self._socket.sendall(b"".join(orders[sent : answered + IN_FLIGHT]))
            sent = answered + IN_FLIGHT
            answered += self._acknowledgements()
        return ORDERS / (perf_counter() - began)

    def waits(self) -> Iterator[float]:
        """Send orders one at a time, and yield the seconds that each waits."""
        for order in self._orders(SINGLES):
            began = perf_counter()
            self._socket.sendall(order)
            while not self._acknowledgements():
                pass
            yield perf_counter() - began

    def _orders(self, many: int) -> list[bytes]:
        """Make limit orders within 100 ticks of the middle. One in twenty crosses, and trades."""
        rng = self._random
        orders = []
        for _ in range(many):
            side = rng.choice((1, 2))
            away = -100 if rng.random() < 0.05 else rng.randint(1, 100)
            price = CLOSE + (away if side == 2 else -away)
            orders.append(
                self._frame("D", _ORDER.format(id=rng.getrandbits(60), side=side, price=price))
            )
        return orders

    def _acknowledgements(self) -> int:
        data = self._unread + self._receive()
        self._unread = data[1 - len(_ACKNOWLEDGED) :]
        return data.count(_ACKNOWLEDGED)

    def _receive(self) -> bytes:
        if not (data := self._socket.recv(1 << 20)):
            raise ConnectionError("The acceptor hung up.")
        return data

    def _frame(self, kind: str, body: str) -> bytes:
        header = f"35={kind}|49=BRAVO1|56=JSEFIXGW|34={next(self._numbers)}|52=20260302-07:05:00"
        return frame("FIXT.1.1", f"{header}|{body}|".replace("|", "\x01"))


@contextmanager
def sandown(folder: str) -> Iterator[Client]:
    market = "--instruments", instrument_list(folder, 1), "--date", MONDAY, "--start", "09:05"
    with (
        serving(folder, *market, "--no-crowd", "--throttle", 0) as (_, endpoints),
        closing(Client(endpoints["fix"]["port"])) as client,
    ):
        client.log_on(tested=True)
        yield client


@contextmanager
def peer(folder: str) -> Iterator[Client]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with python("-m", "benchmarks.quickfix_peer", folder, port) as acceptor:
        line_from(acceptor)
        with closing(Client(port)) as client:
            client.log_on(tested=False)
            yield client


def main() -> None:
    """The two acceptors take turns, so that both meet whatever else the computer is doing."""
    with ExitStack() as stack:
        clients = {
            name: stack.enter_context(acceptor(stack.enter_context(TemporaryDirectory())))
            for name, acceptor in (("QuickFIX", peer), ("Sandown", sandown))
        }
        rounds = [
            [(client.rate(), list(client.waits())) for client in clients.values()]
            for _ in range(ROUNDS)
        ]
    rates, medians = [], []
    for name, own in zip(clients, zip(*rounds, strict=True), strict=True):
        rates.append(percentile([rate for rate, _ in own], 50))
        waits = [wait for _, round_waits in own for wait in round_waits]
        medians.append(percentile(waits, 50))
        say(f"{name}, {IN_FLIGHT} in flight", f"{rates[-1]:,.0f} orders a second")
        say(f"{name}, one at a time", spread(waits))
    rate, wait = rates[1] / rates[0], medians[1] / medians[0]
    say("Rate against QuickFIX", f"{rate:.2f}×", verdict(target=rate >= 1, aim=rate >= 2))
    say("Median against QuickFIX", f"{wait:.2f}×", verdict(target=wait <= 2, aim=wait <= 1))


if __name__ == "__main__":
    main()
