"""A minimal client of the FAST replay and recovery channels, and the requests that it sends."""

import asyncio
from pathlib import Path

from gateways.fast.codec import Codec
from gateways.fast.templates import read_templates
from tests.support.fix import PASSWORD

KRU = [{"SecurityID": "1001", "SecurityIDSource": "8"}]


def replay(first, last, name="R", appl_id="JSELVL1P", **more):
    wanted = [{"RefApplID": appl_id, "ApplBegSeqNum": first, "ApplEndSeqNum": last}]
    values = {"MsgType": "BW", "ApplReqID": name, "ApplReqType": 0, "ApplIDs": wanted}
    return "ApplicationMessageRequest", values | more


def definitions(kind=8, name="S", **more):
    values = {"MsgType": "c", "SecurityReqID": name, "SecurityRequestType": kind}
    return "SecurityDefinitionRequest", values | more


def market_data(kinds, related=KRU, since=None, name="M", **more):
    entries = [{"MDEntryType": kind, "MDEntryTime": since} for kind in kinds]
    values = {"MsgType": "V", "MDReqID": name, "SubscriptionRequestType": 0}
    return "MarketDataRequest", values | {"MDEntryTypes": entries, "RelatedSym": related} | more


def pick(message, *names):
    return [message.get(name) for name in names]


class TcpClient:
    def __init__(self, reader, writer, codec):
        self.reader, self.writer, self.codec = reader, writer, codec
        self._decoder, self._unread = codec.decoder(), bytearray()

    @classmethod
    async def connect(cls, endpoints, channel, market="JSE"):
        group = endpoints["fast"][market]
        codec = Codec(read_templates(Path(endpoints["fast"]["templates"])), group["length_prefix"])
        return cls(*await asyncio.open_connection("127.0.0.1", group[channel]), codec)

    def send(self, *messages):
        stamped = (
            (name, {"SendingTime": "20260302-07:05:00.000"} | values) for name, values in messages
        )
        self.writer.write(b"".join(self.codec.encode_alone(*message) for message in stamped))

    async def log_on(self, comp_id="BRAVOMD1", **changes):
        self.send(("Logon", {"MsgType": "A", "Username": comp_id, "Password": PASSWORD} | changes))
        return await self.receive()

    async def receive(self):
        """The next message, or None once the venue has hung up."""
        async with asyncio.timeout(20):
            while (message := self._decoder.take(self._unread, 2_000)) is None:
                try:
                    data = await self.reader.read(65_536)
                except ConnectionResetError:
                    data = b""
                if not data:
                    return None
                self._unread += data
        return message

    async def ask(self, request):
        self.send(request)
        return await self.answer()

    async def answer(self):
        """All the messages of the answer to one request."""
        messages = [await self.receive()]
        while not _is_last(messages[-1]):
            messages.append(await self.receive())
        return messages

    async def log_out(self):
        self.send(("Logout", {"MsgType": "5"}))
        assert pick(await self.receive(), "MsgType", "SessionStatus") == ["5", 4]
        assert await self.receive() is None


def _is_last(message):
    last = message.get("LastRptRequested") == "Y" or message.get("ApplResponseType")
    return last or message["MsgType"] in ("BY", "Y", "j")
