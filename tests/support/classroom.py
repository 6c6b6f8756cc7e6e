"""Class seats with no window, and a network between them and the host that can be made to fail."""

import asyncio
from contextlib import suppress

from engine.model.events import OrderEvent
from engine.model.orders import Side
from gateways.classroom.host_connection import HostConnection
from gateways.classroom.remote import (
    RemoteCaseSeat,
    RemoteControlDesk,
    RemoteTradingDesk,
    RemoteTraineeService,
)
from tests.support.engine import order


async def until(condition):
    """Wait until the condition is true, and return its value. For what the host sends unasked."""
    async with asyncio.timeout(30):
        while not (result := condition()):  # noqa: ASYNC110
            await asyncio.sleep(0)
    return result


class Trainee:
    """A seat's connection and remote desks, with a record of every update that it receives."""

    def __init__(self, address, name, code):
        self.connection = connection = HostConnection(address, name, code)
        self.desk, self.operations = RemoteTradingDesk(connection), RemoteControlDesk(connection)
        self.trainee_service = RemoteTraineeService(connection)
        self.case_seat = RemoteCaseSeat(connection)
        self.updates, self.welcomes = [], 0
        connection.on_welcome = self._welcomed

    @property
    def events(self):
        return [event for update in self.updates for event in update.events]

    @property
    def orders(self):
        """The latest state of each order, from the desk's snapshot and then its updates."""
        events = [*self.opening.today, *self.events]
        return list(
            {
                event.order.id: event.order for event in events if isinstance(event, OrderEvent)
            }.values()
        )

    async def open(self):
        self.updates = []
        self.opening = await self.desk.open(self.updates.append)
        return self.opening

    async def sync(self):
        """Wait for every update so far. The host sends them before its reply to any request."""
        await self.trainee_service.standings()

    async def welcomed(self, times):
        await until(lambda: self.welcomes >= times)

    async def buy(self, size, at=None, **terms):
        return await self.desk.send(self.order(Side.BUY, size, at, **terms))

    async def sell(self, size, at=None, **terms):
        return await self.desk.send(self.order(Side.SELL, size, at, **terms))

    def order(self, side, size, at=None, **terms):
        return order("KRU", side, size, at, account=self.opening.member.account, **terms)

    def _welcomed(self):
        self.welcomes += 1


class Wire:
    """A TCP proxy between seats and the host, which sees them come from the address `source`."""

    def __init__(self, address, source="127.0.0.1"):
        self._target, self._source = address.split(":"), source
        self._ends = []
        self.up = self.down = True
        """Whether data gets through to the host (`up`) and to the seats (`down`)."""
        self.unplugged = False
        self.received = bytearray()
        """Every byte that has got through to the seats."""

    async def __aenter__(self):
        self._server = await asyncio.start_server(self._accept, "127.0.0.1")
        self.address = f"127.0.0.1:{self._server.sockets[0].getsockname()[1]}"
        return self

    async def __aexit__(self, *_):
        self._server.close()
        self.unplug()

    def unplug(self):
        self.unplugged = True
        while self._ends:
            self._ends.pop().transport.abort()

    def plug_in(self):
        self.unplugged, self.up, self.down = False, True, True

    async def _accept(self, from_seat, to_seat):
        if self.unplugged:
            to_seat.close()
            return
        from_host, to_host = await asyncio.open_connection(
            *self._target, local_addr=(self._source, 0)
        )
        self._ends += to_seat, to_host
        await asyncio.gather(
            self._forward(from_seat, to_host, "up"), self._forward(from_host, to_seat, "down")
        )

    async def _forward(self, reader, writer, direction):
        with suppress(ConnectionError):
            while data := await reader.read(65_536):
                if getattr(self, direction):
                    writer.write(data)
                    if direction == "down":
                        self.received += data
        writer.close()
