"""Keeps one market's level 1 complete. The handler joins by recovery, and fills gaps by replay."""

import asyncio
from collections import Counter
from collections.abc import Callable
from datetime import datetime, timedelta

from app.client.feed_handler.level_one import LevelOne
from app.client.feed_handler.requests import ChannelClient, RefusedError
from app.client.feed_handler.sequencer import Sequencer
from gateways.fast.templates import Values
from gateways.fast.wire import FastError

GAP_WAIT_SECONDS = 0.3
"""How long the other feed gets to fill a gap, before the handler asks the venue."""
_REQUESTS_TO_DOUBLE = {"replay": 100, "recovery": 50}
"""After how many requests that wait doubles, since the day's requests are limited."""
_MAX_FAILURES, _MAX_WAIT_SECONDS = 3, 30
_MIDNIGHT = "00:00:00.000"


class FeedHandler(asyncio.DatagramProtocol):
    def __init__(
        self,
        appl_id: str,
        ports: dict[str, int],
        client: ChannelClient,
        on_message: Callable[[Values], object] = lambda _: None,
        on_note: Callable[[str], object] = lambda _: None,
    ) -> None:
        """`on_message` gets each message once, in order. `on_note` is told how gaps are handled."""
        self.level_one, self.sequencer = LevelOne(), Sequencer()
        self.requests: Counter[str] = Counter()
        """How many requests each channel has had since the feed's numbers last started at 1."""
        self._appl_id = appl_id
        self._ports = ports
        self._client = client
        self._on_message = on_message
        self._on_note = on_note
        self._decoder = client.codec.decoder()
        self._out_of_sync = asyncio.Event()
        self._replay_used_up = False
        self._resets = self._failures = 0
        self._needs_recovery = True
        self._recovering = False
        self._times_before_skip: tuple[str, str] | None = None
        """The times of the last trade and News before a gap that was skipped and not recovered."""

    @property
    def in_sync(self) -> bool:
        """Whether the handler has recovered, and has every message that it knows was sent since."""
        return not self._needs_recovery and (self.sequencer.expected or 0) > self.sequencer.known

    def datagram_received(self, data: bytes, address: object) -> None:
        try:
            for message in self._decoder.iter_datagram(data):
                # Both feeds have the same datagrams, so the rest of this one is known too.
                if not self._offer(message):
                    break
        except (FastError, KeyError) as error:
            self._on_note(f"{self._appl_id}: passed over a datagram that is no message ({error}).")
        self._release()

    async def run(self) -> None:
        """Recover, and then fill each gap that lasts. A longer wait lets one request cover more."""
        await self._catch_up(None)
        while True:
            if self.in_sync:
                self._out_of_sync.clear()
                await self._out_of_sync.wait()
            resets, upto = self._resets, self.sequencer.known
            kind = "recovery" if self._replay_used_up else "replay"
            wait = GAP_WAIT_SECONDS * 2 ** (self.requests[kind] / _REQUESTS_TO_DOUBLE[kind])
            await asyncio.sleep(
                max(wait, min(GAP_WAIT_SECONDS * 2 ** min(self._failures, 9), _MAX_WAIT_SECONDS))
            )
            gap = self.sequencer.gap(upto)
            if resets == self._resets and (gap or self._needs_recovery):
                await self._catch_up(gap)

    def _offer(self, message: Values) -> bool:
        new = self.sequencer.offer(message)
        if self._resets != self.sequencer.resets:
            self._start_again()
        return new

    def _start_again(self) -> None:
        """Clear level 1 and ask for a recovery, because the feed's numbers have started again.

        After a restart of the venue, only a recovery has the trades from before it.
        """
        stranded, self.sequencer.stranded = self.sequencer.stranded, []
        for message in stranded:
            self._apply(message)
        self._resets = self.sequencer.resets
        self.level_one = LevelOne()
        self._needs_recovery = True
        self._times_before_skip = None
        self.requests.clear()
        self._replay_used_up = False
        lost = " Some messages from before that can no longer be replayed." if stranded else ""
        self._on_note(f"{self._appl_id}: the numbers have started again at 1.{lost}")

    def _release(self) -> None:
        """Apply the messages that are next in order.

        None is applied during a recovery, so that its snapshots are never older than level 1.
        """
        if not self._recovering:
            for message in self.sequencer.release():
                self._apply(message)
        if not self.in_sync:
            self._out_of_sync.set()

    def _apply(self, message: Values) -> None:
        if self.level_one.apply(message):
            self._on_message(message)

    async def _catch_up(self, gap: tuple[int, int] | None) -> None:
        """Fill a gap by replay, or else recover. After repeated failures, skip the gap."""
        for kind in ("replay", "recovery") if gap and not self._replay_used_up else ("recovery",):
            try:
                await (self._replay(*gap) if gap and kind == "replay" else self._recover())
            except RefusedError as error:
                self._replay_used_up |= kind == "replay" and error.for_today
                self._on_note(f"{self._appl_id}: {kind} failed: {error}.")
            else:
                self._failures = 0
                return self._release()
        self._failures += 1
        stuck = gap or self.sequencer.expected is None
        if stuck and self._failures >= _MAX_FAILURES:
            self._times_before_skip = self._complete_until()
            first, last = self.sequencer.skip()
            self._needs_recovery = True
            self._on_note(f"{self._appl_id}: going on without messages {first} to {last} for now.")
        return self._release()

    def _complete_until(self) -> tuple[str, str]:
        """Returns the times up to which no trade, and no News, has been missed."""
        level_one = self.level_one
        return self._times_before_skip or (level_one.last_trade_time, level_one.last_news_time)

    async def _replay(self, first: int, last: int) -> None:
        resets = self._resets
        self.requests["replay"] += 1
        async with self._client.session("replay", self._ports["replay"]) as session:
            async for message in session.replay(self._appl_id, first, last):
                if resets == self._resets:
                    self.sequencer.fill(message)
                    self._release()
        self._on_note(f"{self._appl_id}: replayed {first} to {last}.")

    async def _recover(self) -> None:
        self._recovering = True
        try:
            await self._request_recovery()
        finally:
            self._recovering = False

    async def _request_recovery(self) -> None:
        """Ask for snapshots, missed trades, missed News and definitions, and apply them.

        The definitions are read last, so that they are no older than the snapshots.
        """
        resets, level_one = self._resets, self.level_one
        entries: list[Values] = [{"MDEntryType": "0"}, {"MDEntryType": "4"}]
        last_trade, last_news = self._complete_until()
        for kind, last in ("2", last_trade), ("w", last_news):
            entries.append({"MDEntryType": kind, "MDEntryTime": _just_before(last)})
        self.requests["recovery"] += 2 if level_one.instruments else 3
        async with self._client.session("recovery", self._ports["recovery"]) as session:
            segments = {known.segment for known in level_one.instruments.values()} - {""}
            if not segments:
                listed = await session.definitions()
                segments = {one["MarketSegments"][0]["MarketSegmentID"] for one in listed}
            related = [
                {"ProductComplex": segment, "MDSubBookType": book}
                for segment in segments
                for book in (1, 2)
            ]
            data = await session.market_data(entries, related) if segments else []
            definitions = await session.definitions()
        if resets == self._resets:
            self._apply_recovery(definitions, data)

    def _apply_recovery(self, definitions: list[Values], data: list[Values]) -> None:
        processed = (
            message["LastMsgSeqNumProcessed"] for message in data if message["MsgType"] == "W"
        )
        number = min(processed, default=self.sequencer.known)
        gap = self.sequencer.gap(number)
        held = self.sequencer.go_on_from(number + 1)
        # The recovered definitions go first, to give the symbols. Held ones would be older.
        for message in (*definitions, *(kept for kept in held if kept["MsgType"] != "d"), *data):
            self._apply(message)
        self._needs_recovery = False
        self._times_before_skip = None
        lost = gap and f" Of {gap[0]} to {gap[1]}, it has only the News and the last hour's trades."
        self._on_note(f"{self._appl_id}: recovered up to {number}.{lost or ''}")


def _just_before(clock: str) -> str:
    """Returns the time a millisecond earlier, or midnight if there is none.

    Several trades can share a millisecond, and a request gets only what came after its time.
    """
    if clock <= _MIDNIGHT:
        return _MIDNIGHT
    moment = datetime.fromisoformat(f"2000-01-01T{clock}") - timedelta(milliseconds=1)
    return moment.time().isoformat("milliseconds")
