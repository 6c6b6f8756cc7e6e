"""One market's real-time channel: numbered messages, packed into datagrams. It has no socket."""

from collections.abc import Iterable
from itertools import chain, zip_longest
from typing import NamedTuple

from engine.model.events import Announced, DayStarted, Event, Printed, PrintRevised
from engine.model.operations.feed_faults import FeedName
from gateways.fast import wire
from gateways.fast.caches import RecoveryCache, ReplayCache
from gateways.fast.codec import Codec, sending_time
from gateways.fast.templates import Message
from gateways.fast.translator import Translator

HEARTBEAT_SECONDS = 2
SNAPSHOT_SECONDS = 0.5
_RECOVERABLE = Printed, PrintRevised, Announced


class Datagram(NamedTuple):
    """The same messages, encoded for feed A and for feed B."""

    a: bytes
    b: bytes
    messages: int


class Channel:
    def __init__(self, market: str, translator: Translator, codec: Codec, cache_size: int) -> None:
        self.market = market
        self.translator = translator
        self.codec = codec
        self.appl_ids = {FeedName.A: f"{market}LVL1P", FeedName.B: f"{market}LVL1S"}
        self.appl_id = self.appl_ids[FeedName.A]
        self.replay_cache = ReplayCache(cache_size)
        self.recovery_cache = RecoveryCache()
        self.next_number = 1
        """The ApplSeqNum of the next message."""
        self._cache_size = cache_size
        self._encoded_appl_ids = [
            wire.encode("string", appl_id, nullable=False) for appl_id in self.appl_ids.values()
        ]
        self._last_sent = self._last_snapshots = 0.0

    def refresh(self, earlier: Iterable[Event], now: float) -> list[Datagram]:
        """Returns the datagrams that start the feed, which give every instrument's state.

        The trades and News among today's `earlier` events are kept for recovery, and are not sent.
        """
        for event in earlier:
            for message in self.translator.recall(event):
                self.recovery_cache.add(event.at, message)
        return self._send([*self.translator.refresh(), *self.translator.snapshots()], now)

    def publish(self, steps: Iterable[list[Event]], now: float) -> list[Datagram]:
        """Returns the datagrams for a turn, or a heartbeat if the channel has been quiet.

        `steps` has a list of events for each command.
        """
        datagrams: list[Datagram] = []
        messages: list[Message] = []
        pairs = chain.from_iterable(zip_longest(events, events[1:]) for events in steps)
        for event, following in pairs:
            if isinstance(event, DayStarted):
                datagrams += self._send([*messages, *self.translator.snapshots()], now)
                messages = []
                self._start_day()
            for message in self.translator.translate(event, following):
                messages.append(message)
                if isinstance(event, _RECOVERABLE):
                    self.recovery_cache.add(event.at, message)
        if abs(now - self._last_snapshots) >= SNAPSHOT_SECONDS:
            self._last_snapshots = now
            messages += self.translator.snapshots()
        datagrams += self._send(messages, now)
        if abs(now - self._last_sent) < HEARTBEAT_SECONDS:
            return datagrams
        return self._pack([("Heartbeat", {"MsgType": "0", "ApplNewSeqNum": self.next_number})], now)

    def _start_day(self) -> None:
        self.next_number = 1
        self.replay_cache = ReplayCache(self._cache_size)
        self.recovery_cache = RecoveryCache()
        self.translator.start_day()

    def _send(self, messages: list[Message], now: float) -> list[Datagram]:
        """Number the messages, pack them, and keep the datagrams for replay."""
        for number, (_, values) in enumerate(messages, self.next_number):
            values["ApplSeqNum"] = number
        datagrams = self._pack(messages, now) if messages else []
        self.next_number += len(messages)
        for datagram in datagrams:
            self.replay_cache.add(datagram.messages, datagram.a)
        return datagrams

    def _pack(self, messages: list[Message], now: float) -> list[Datagram]:
        self._last_sent = now
        header = sending_time(now) | {"ApplID": self.appl_id}
        id_on_a, id_on_b = self._encoded_appl_ids
        datagrams = []
        for packet in self.codec.pack((name, values | header) for name, values in messages):
            # The feeds differ only in their ApplID, so B's bytes are made from A's.
            on_b = [message.replace(id_on_a, id_on_b, 1) for message in packet]
            datagrams.append(Datagram(b"".join(packet), b"".join(on_b), len(packet)))
        return datagrams
