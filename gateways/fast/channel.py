"""One market's real-time channel: numbered messages, packed into datagrams. It has no socket."""

from collections.abc import Iterable
from datetime import UTC, datetime

from engine.events import DayStarted, Event
from gateways.fast import wire
from gateways.fast.encoder import Encoder
from gateways.fast.messages import Translator
from gateways.fast.statuses import Message
from gateways.fast.templates import Template
from gateways.fix.codec import timestamp

MOST_BYTES = 1_400
HEARTBEAT_SECONDS = 2

Datagrams = tuple[bytes, bytes]
"""The same messages, for the A feed and the B feed."""


class Channel:
    def __init__(self, market: str, translator: Translator, templates: list[Template]) -> None:
        self.next_number = 1
        self._translator = translator
        self._primary = f"{market}LVL1P"
        # The feeds differ in their ApplID alone. It is always sent, so that B is A with it changed.
        self._encoder = Encoder(templates, always_sent=["ApplID"])
        self._marks = [wire.encode("string", f"{market}LVL1{x}", False) for x in "PS"]
        self._last_sent = 0.0

    def refresh(self, now: float) -> list[Datagrams]:
        return self._pack(map(self._numbered, self._translator.refresh()), now)

    def publish(self, events: list[Event], now: float) -> list[Datagrams]:
        """The datagrams for some events or, if the channel has been quiet, a heartbeat."""
        messages: list[Message] = []
        for event in events:
            if isinstance(event, DayStarted):
                self.next_number = 1
                self._translator.start_day()
            messages += map(self._numbered, self._translator.translate(event))
        if not messages and abs(now - self._last_sent) >= HEARTBEAT_SECONDS:
            messages = [("Heartbeat", {"MsgType": "0", "ApplNewSeqNum": self.next_number})]
        return self._pack(messages, now) if messages else []

    def _numbered(self, message: Message) -> Message:
        message[1]["ApplSeqNum"] = self.next_number
        self.next_number += 1
        return message

    def _pack(self, messages: Iterable[Message], now: float) -> list[Datagrams]:
        header = {
            "SendingTime": timestamp(datetime.fromtimestamp(now, UTC)),
            "ApplID": self._primary,
        }
        packets: list[list[bytes]] = [[]]
        room, self._last_sent = MOST_BYTES, now
        self._encoder.reset()
        for name, values in messages:
            values |= header
            data = self._framed(name, values)
            if len(data) > room:
                self._encoder.reset()
                data, room = self._framed(name, values), MOST_BYTES
                packets.append([])
            packets[-1].append(data)
            room -= len(data)
        primary, secondary = self._marks
        return [
            (b"".join(packet), b"".join(data.replace(primary, secondary, 1) for data in packet))
            for packet in packets
            if packet
        ]

    def _framed(self, name: str, values: dict[str, object]) -> bytes:
        data = self._encoder.encode(name, values)
        return wire.unsigned(len(data)) + data
