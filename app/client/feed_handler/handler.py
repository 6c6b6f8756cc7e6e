"""Keeps one market group's board whole: it joins by recovery, and fills gaps by replay."""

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
"""Seconds for the other feed to fill a gap. They double with each `_REQUESTS_TO_DOUBLE` requests."""
_REQUESTS_TO_DOUBLE = {"replay": 100, "recovery": 50}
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
        """`on_message` gets each message once, in order, and `on_note` what was done about gaps."""
        self.level_one, self.sequencer = LevelOne(), Sequencer()
        self.requests: Counter[str] = Counter()
        """Since the numbers last started at 1."""
        self._appl_id, self._ports, self._client = appl_id, ports, client
        self._on_message, self._on_note = on_message, on_note
        self._decoder, self._out_of_sync = client.codec.decoder(), asyncio.Event()
        self._replay_used_up = False
        self._resets = self._failures = 0
        self._needs_recovery, self._recovering = True, False

    @property
    def in_sync(self) -> bool:
        """It has recovered, and has all that it knows to have been sent since."""
        return not self._needs_recovery and (self.sequencer.expected or 0) > self.sequencer.known

    def datagram_received(self, data: bytes, address: object) -> None:
        try:
            # Both feeds are cut into the same datagrams, so one that starts with old news is old.
            all(map(self._offer, self._decoder.iter_datagram(data)))
        except (FastError, KeyError) as error:
            self._on_note(f"{self._appl_id}: passed over a datagram that is no message ({error}).")
        self._release()

    async def run(self) -> None:
        """The longer it has to wait, the more gaps one request covers."""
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
        """After a restart, only a recovery has the trades that came before it."""
        stranded, self.sequencer.stranded = self.sequencer.stranded, []
        for message in stranded:
            self._apply(message)
        self._resets, self.level_one, self._needs_recovery = self.sequencer.resets, LevelOne(), True
        self.requests.clear()
        self._replay_used_up = False
        lost = " Some messages from before that can no longer be replayed." * bool(stranded)
        self._on_note(f"{self._appl_id}: the numbers have started again at 1.{lost}")

    def _release(self) -> None:
        """Nothing is applied during a recovery, so its snapshots are never older than the board."""
        for message in () if self._recovering else self.sequencer.release():
            self._apply(message)
        if not self.in_sync:
            self._out_of_sync.set()

    def _apply(self, message: Values) -> None:
        if self.level_one.apply(message):
            self._on_message(message)

    async def _catch_up(self, gap: tuple[int, int] | None) -> None:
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
            (first, last), self._needs_recovery = self.sequencer.skip(), True
            self._on_note(f"{self._appl_id}: going on without messages {first} to {last} for now.")
        return self._release()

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
        """Definitions are read again last, so that they are no older than the snapshots."""
        resets, level_one = self._resets, self.level_one
        entries: list[Values] = [{"MDEntryType": "0"}, {"MDEntryType": "4"}]
        for kind, last in ("2", level_one.last_trade_time), ("w", level_one.last_news_time):
            entries.append({"MDEntryType": kind, "MDEntryTime": _just_before(last)})
        self.requests["recovery"] += 2 if level_one.instruments else 3
        async with self._client.session("recovery", self._ports["recovery"]) as session:
            segments = {each.segment for each in level_one.instruments.values()} - {""} or {
                each["MarketSegments"][0]["MarketSegmentID"] for each in await session.definitions()
            }
            related = [{"ProductComplex": x, "MDSubBookType": n} for x in segments for n in (1, 2)]
            data = await session.market_data(entries, related) if segments else []
            definitions = await session.definitions()
        if resets == self._resets:
            self._apply_recovery(definitions, data)

    def _apply_recovery(self, definitions: list[Values], data: list[Values]) -> None:
        processed = (each["LastMsgSeqNumProcessed"] for each in data if each["MsgType"] == "W")
        gap = self.sequencer.gap(number := min(processed, default=self.sequencer.known))
        held = self.sequencer.go_on_from(number + 1)
        # Definitions come first for their symbols, and so replace any that were held.
        for message in (*definitions, *(x for x in held if x["MsgType"] != "d"), *data):
            self._apply(message)
        self._needs_recovery = False
        lost = gap and f" Of {gap[0]} to {gap[1]}, it has only the News and the last hour's trades."
        self._on_note(f"{self._appl_id}: recovered up to {number}.{lost or ''}")


def _just_before(clock: str) -> str:
    """Several trades can share a millisecond, and a request is for what came after its time."""
    if clock <= _MIDNIGHT:
        return _MIDNIGHT
    moment = datetime.fromisoformat(f"2000-01-01T{clock}") - timedelta(milliseconds=1)
    return moment.time().isoformat("milliseconds")
