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
    a: bytes
    b: bytes
    messages: int


class Channel:
    def __init__(self, market: str, translator: Translator, codec: Codec, cache_size: int) -> None:
        self.market, self.translator, self.codec = market, translator, codec
        self.appl_ids = {FeedName.A: f"{market}LVL1P", FeedName.B: f"{market}LVL1S"}
        self.appl_id = self.appl_ids[FeedName.A]
        self.replay_cache, self.recovery_cache = ReplayCache(cache_size), RecoveryCache()
        self.next_number = 1
        self._cache_size = cache_size
        self._encoded_appl_ids = [wire.encode("string", each, False) for each in self.appl_ids.values()]
        self._last_sent = self._last_snapshots = 0.0

    def refresh(self, earlier: Iterable[Event], now: float) -> list[Datagram]:
        """Start the feed. The trades and News that came `earlier` today can be recovered."""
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
        self.next_number, self.replay_cache, self.recovery_cache = 1, ReplayCache(self._cache_size), RecoveryCache()
        self.translator.start_day()

    def _send(self, messages: list[Message], now: float) -> list[Datagram]:
        for number, (_, values) in enumerate(messages, self.next_number):
            values["ApplSeqNum"] = number
        datagrams = self._pack(messages, now) if messages else []
        self.next_number += len(messages)
        for datagram in datagrams:
            self.replay_cache.add(datagram.messages, datagram.a)
        return datagrams

    def _pack(self, messages: list[Message], now: float) -> list[Datagram]:
        header, self._last_sent = sending_time(now) | {"ApplID": self.appl_id}, now
        primary, secondary = self._encoded_appl_ids
        return [
            Datagram(b"".join(x), b"".join([y.replace(primary, secondary, 1) for y in x]), len(x))
            for x in self.codec.pack((name, values | header) for name, values in messages)
        ]
