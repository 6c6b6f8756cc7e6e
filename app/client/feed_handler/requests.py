"""The client's side of the replay and recovery channels."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from itertools import count
from time import time

from gateways.fast.codec import Codec, sending_time
from gateways.fast.templates import Values
from gateways.fast.wire import FastError

_TIMEOUT_SECONDS = 20
"""How long the venue may be silent before a request fails."""
_MAX_BYTES = 2_048
_LIMIT_REACHED, _NOT_ALLOWED = "450", 7


class RefusedError(Exception):
    """A logon or a request failed. `for_today` is true if the venue says not to try again today."""

    def __init__(self, why: str, *, for_today: bool = False) -> None:
        super().__init__(why)
        self.for_today = for_today


class _HungUpError(RefusedError):
    pass


class ChannelSession:
    """One connection to a replay or recovery channel."""

    def __init__(
        self, codec: Codec, reader: asyncio.StreamReader, writer: asyncio.StreamWriter
    ) -> None:
        self._codec = codec
        self._reader = reader
        self._writer = writer
        self._decoder = codec.decoder()
        self._unread = bytearray()
        self._ids = map(str, count(1))

    def send(self, name: str, values: Values) -> None:
        self._writer.write(self._codec.encode_alone(name, sending_time(time()) | values))

    async def receive(self) -> Values:
        while (message := self._decoder.take(self._unread, _MAX_BYTES)) is None:
            if not (data := await asyncio.wait_for(self._reader.read(16_384), _TIMEOUT_SECONDS)):
                raise _HungUpError("the venue hung up")
            self._unread += data
            # However much is waiting here, the real-time feeds must be read too.
            await asyncio.sleep(0)
        if message["MsgType"] == "5" and message["SessionStatus"] != 4:
            raise RefusedError(message["Text"], for_today=message["SessionStatus"] == _NOT_ALLOWED)
        if message["MsgType"] == "j":
            spent = message.get("Text") == _LIMIT_REACHED
            why = "today's requests are used up" if spent else "the request was rejected"
            raise RefusedError(why, for_today=spent)
        return message

    async def replay(self, appl_id: str, first: int, last: int) -> AsyncIterator[Values]:
        wanted = [{"RefApplID": appl_id, "ApplBegSeqNum": first, "ApplEndSeqNum": last}]
        request = {"MsgType": "BW", "ApplReqID": next(self._ids), "ApplReqType": 0}
        self.send("ApplicationMessageRequest", request | {"ApplIDs": wanted})
        if (await self.receive())["ApplResponseType"]:
            raise RefusedError("those messages are not in the cache")
        while (message := await self.receive())["MsgType"] != "BY":
            yield message

    async def definitions(self) -> list[Values]:
        request = {"MsgType": "c", "SecurityReqID": next(self._ids), "SecurityRequestType": 8}
        self.send("SecurityDefinitionRequest", request)
        return [message for message in await self._answer() if "SecurityID" in message]

    async def market_data(self, entries: list[Values], related: list[Values]) -> list[Values]:
        request = {"MsgType": "V", "MDReqID": next(self._ids), "SubscriptionRequestType": 0}
        self.send("MarketDataRequest", request | {"MDEntryTypes": entries, "RelatedSym": related})
        return await self._answer()

    async def _answer(self) -> list[Values]:
        messages: list[Values] = []
        while not (messages and messages[-1].get("LastRptRequested") == "Y"):
            if (message := await self.receive())["MsgType"] == "Y":
                raise RefusedError(
                    f"the request was rejected, for reason {message['MDReqRejReason']}"
                )
            messages.append(message)
        return messages


class ChannelClient:
    """Opens sessions for one login.

    The venue allows a login one replay and one recovery session at a time, across all markets.
    """

    def __init__(self, codec: Codec, host: str, comp_id: str, password: str) -> None:
        self.codec, self._host = codec, host
        self._logon = {"MsgType": "A", "Username": comp_id, "Password": password}
        self._locks = {"replay": asyncio.Lock(), "recovery": asyncio.Lock()}

    @asynccontextmanager
    async def session(self, kind: str, port: int) -> AsyncIterator[ChannelSession]:
        """Log on for the length of the context. A failure within it raises `RefusedError`."""
        async with self._locks[kind]:
            writer = None
            try:
                reader, writer = await asyncio.open_connection(self._host, port)
                session = ChannelSession(self.codec, reader, writer)
                session.send("Logon", self._logon)
                try:
                    await session.receive()
                except _HungUpError:
                    text = "the logon got no answer, so its password is wrong or it is in use"
                    raise RefusedError(text) from None
                yield session
                session.send("Logout", {"MsgType": "5"})
                await session.receive()
            except (OSError, FastError) as error:
                raise RefusedError(str(error) or "the venue did not answer") from error
            finally:
                if writer:
                    writer.close()
