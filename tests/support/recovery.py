"""A FIX client that keeps its sequence numbers and fills its gaps, as a FIX engine does.

The client reads thousands of reports, so it leaves their validation to the tests of each message.
"""

import asyncio
import re
import socket
from collections import Counter

from engine.model.ids import trade_number
from tests.support.fix import Client, gateway_of

_FIELD = re.compile(r"(?<=\x01)(34|35|36|97|112|150|880|1003)=([^\x01]*)")


class RecoveringClient:
    """Drops the messages beyond a gap, and asks for everything from the gap on."""

    def __init__(self, comp_id):
        self.comp_id, self.expected, self.reports = comp_id, 1, []
        self._client, self._asked_for = None, None

    async def log_on(self, endpoints, *, reset=False, asks_first=True):
        """Log on and catch up. Unless `asks_first`, answer the Test Request before any gap."""
        number = 1 if reset or not self._client else self._client.number
        self.close()
        connection = socket.socket()
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 32_768)
        connection.connect(("127.0.0.1", endpoints[gateway_of(self.comp_id)]["port"]))
        self._client = Client(*await asyncio.open_connection(sock=connection), self.comp_id, number)
        self.expected, self._asked_for = 1 if reset else self.expected, None
        changes = {141: "Y"} if reset else None
        if asks_first:
            self._client.send_logon(changes)
            while (await self._next())[35] != "1":
                pass
        else:
            await self._client.log_on(changes)
        await self.catch_up()

    async def catch_up(self):
        """Read until a Test Request is answered with no gap before it."""
        self._client.writer.transport.resume_reading()
        while True:
            self.send("1", f"112={(mark := self._client.number)}")
            while (message := await self._read()).get(112) != str(mark):
                self._follow(message)
            if self._follow(message):
                return

    async def discard(self):
        """Take all that has been sent off the socket, and lose it."""
        self.send("1", "112=discarded")
        while (await self._read()).get(112) != "discarded":
            pass

    async def read_to_the_end(self):
        """Read up to the Logout, and return the types of the messages."""
        self._client.writer.transport.resume_reading()
        kinds = []
        while "5" not in kinds[-1:]:
            kinds.append((await self._next())[35])
        return kinds

    def fills(self):
        """The trade numbers, in the order in which they were first received."""
        return list(dict.fromkeys(self._trades(self.reports)))

    def unmarked_repeats(self):
        """The trades that were reported more than once without PossResend."""
        unmarked = Counter(self._trades(report for report in self.reports if 97 not in report))
        return [trade for trade, times in unmarked.items() if times > 1]

    def send(self, *message):
        self._client.send(*message)

    def stop_reading(self):
        self._client.writer.transport.pause_reading()

    def close(self):
        if self._client:
            self._client.close()

    def _trades(self, reports):
        return (
            trade_number(report.get(880) or report[1003])
            for report in reports
            if report.get(150) == "F"
        )

    async def _read(self):
        async with asyncio.timeout(20):
            data = await self._client.reader.readuntil(b"\x0110=")
        return {int(tag): value for tag, value in _FIELD.findall(data.decode())}

    async def _next(self):
        """The next message that is in sequence."""
        while not self._follow(message := await self._read()):
            pass
        return message

    def _follow(self, message):
        number = int(message[34])
        if number > self.expected and self._asked_for != self.expected:
            self._asked_for = self.expected
            self.send("2", f"7={self.expected}|16=0")
        if number != self.expected:
            return False
        self.expected = int(message[36]) if message[35] == "4" else number + 1
        if message[35] == "1":
            self.send("0", f"112={message[112]}")
        elif message[35] in ("8", "AE"):
            self.reports.append(message)
        return True
