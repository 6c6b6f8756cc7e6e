"""The real-time feed: a subscriber that sends each market's datagrams on feeds A and B."""

import errno
import logging
import socket
from collections import defaultdict
from collections.abc import Mapping, Sequence
from time import monotonic, time
from typing import NamedTuple
from zoneinfo import ZoneInfo

from engine.model.events import Announced, DayStarted, Event, FeedFaultsSet, MarketData
from engine.model.operations.feed_faults import FeedName
from engine.model.times import MINUTE
from gateways.api.wiretap import Direction
from gateways.fast.caches import TRADE_MINUTES
from gateways.fast.channel import Channel, Datagram
from gateways.fast.codec import Codec
from gateways.fast.dissection import Dissector
from gateways.fast.outlet import Address, Outlet
from gateways.fast.settings import FeedSettings
from gateways.fast.translator import Translator
from gateways.net.wiretap import Tap, Wiretap
from gateways.port import Step, Subscriber, VenuePort

DATAGRAMS_A_SECOND = 2_000
"""The rate above which the market's clock waits, so that a jump does not flood a listener."""

_POLL_SECONDS = 0.02
"""How often a market with no events is checked for heartbeats, snapshots and delayed datagrams."""

log = logging.getLogger(__name__)


class Targets(NamedTuple):
    """The addresses of a market's two feeds."""

    a: Sequence[Address]
    b: Sequence[Address]


class MarketGroup(NamedTuple):
    """One market's channel, its two outlets and its wiretap.

    Vol 06 calls this a market data group.
    """

    channel: Channel
    outlets: dict[FeedName, Outlet]
    tap: Tap


class Feed(Subscriber):
    def __init__(
        self,
        venue: VenuePort,
        codec: Codec,
        settings: FeedSettings,
        targets: Mapping[str, Targets],
        sender: socket.socket,
        wiretap: Wiretap,
    ) -> None:
        state, history = venue.state, venue.history
        self._problems: dict[Address, str] = {}
        """Why the latest datagram to an address could not be sent."""
        self._logged: set[str] = set()
        """The causes of failure that have been logged."""
        self.codec = codec
        self.settings = settings
        self.dissect = Dissector(codec, state)
        self.groups: dict[str, MarketGroup] = {}
        self._markets = {
            symbol: listing.segment.market for symbol, listing in state.listings.items()
        }
        self._sender = sender
        self._paced_until = 0.0
        """When the datagrams sent so far would have ended, had they gone at the highest rate."""
        self._polled_at = 0.0
        since = state.now - TRADE_MINUTES * MINUTE
        tapes = (event for tape in history.tapes.values() for event in tape if event.at >= since)
        earlier = sorted((*tapes, *history.news), key=lambda event: event.at)
        for market, addresses in targets.items():
            listings = (
                listing for listing in state.listings.values() if listing.segment.market == market
            )
            translator = Translator(listings, ZoneInfo(state.profile.timezone), settings)
            self.groups[market] = group = MarketGroup(
                Channel(market, translator, codec, settings.replay_cache),
                {
                    name: Outlet(getattr(addresses, name), f"{state.seed} {market} {name}")
                    for name in FeedName
                },
                wiretap.tap(f"{market} feed", self.dissect, busy=True),
            )
            self._send(group, group.channel.refresh(earlier, time()))

    @property
    def problem(self) -> str | None:
        """Why the feed cannot reach one of its addresses, for as long as that lasts."""
        return next(iter(self._problems.values()), None)

    def publish(self, steps: list[Step]) -> None:
        by_market: defaultdict[str, list[list[Event]]] = defaultdict(list)
        for step in steps:
            for market, events in self._route(step.events).items():
                by_market[market].append(events)
        now = time()
        polling = abs(now - self._polled_at) >= _POLL_SECONDS
        if polling:
            self._polled_at = now
        for market in self.groups if polling else by_market:
            group = self.groups[market]
            self._send(group, group.channel.publish(by_market[market], now))

    def _route(self, events: list[Event]) -> dict[str, list[Event]]:
        """Sort one command's public events by market, and apply any change of faults."""
        by_market: defaultdict[str, list[Event]] = defaultdict(list)
        for event in events:
            match event:
                case MarketData():
                    by_market[self._markets[event.symbol]].append(event)
                case Announced() | DayStarted() | FeedFaultsSet():
                    for market in self.groups:
                        by_market[market].append(event)
                    if isinstance(event, FeedFaultsSet):
                        self._set_faults(event)
        return by_market

    def _set_faults(self, event: FeedFaultsSet) -> None:
        for market, group in self.groups.items():
            if event.market in (None, market):
                for name in event.feeds:
                    group.outlets[name].faults = event.faults

    def holds_clock(self) -> bool:
        return monotonic() < self._paced_until - 0.02

    def _send(self, group: MarketGroup, datagrams: list[Datagram]) -> None:
        self._paced_until = (
            max(self._paced_until, monotonic()) + len(datagrams) / DATAGRAMS_A_SECOND
        )
        for datagram in datagrams:
            group.tap.add_all(Direction.OUT, [(datagram.a, n) for n in range(datagram.messages)])
        for name, outlet in group.outlets.items():
            copies = [(getattr(datagram, name), datagram.messages) for datagram in datagrams]
            for data in outlet.release(copies, monotonic()):
                for address in outlet.addresses:
                    self._send_to(data, address)

    def _send_to(self, data: bytes, address: Address) -> None:
        try:
            self._sender.sendto(data, address)
        except OSError as error:
            # A full buffer loses the datagram, as any network may. Its number shows the gap.
            if not isinstance(error, BlockingIOError) and error.errno != errno.ENOBUFS:
                self._note_problem(address, error)
        else:
            self._problems.pop(address, None)

    def _note_problem(self, address: Address, error: OSError) -> None:
        self._problems[address] = problem = (
            f"The feed cannot reach {address[0]}:{address[1]}: {error.strerror}. "
            "Where multicast is not available, set unicast targets in a --config file."
        )
        # A cause is logged once, however many addresses it affects and however often it returns.
        if (cause := str(error)) not in self._logged:
            self._logged.add(cause)
            log.warning(problem)
