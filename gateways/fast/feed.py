"""Sends each market's channel to its A and B addresses."""

import logging
import socket
from collections.abc import Mapping, Sequence
from time import monotonic, time
from typing import NamedTuple
from zoneinfo import ZoneInfo

from engine.events import Event
from engine.state import State
from gateways.fast.channel import Channel, Datagrams
from gateways.fast.messages import Translator
from gateways.fast.templates import Template
from gateways.port import Follower

DATAGRAMS_A_SECOND = 2_000
"""Beyond this the clock waits, so that a jump does not flood a listener."""

Address = tuple[str, int]

log = logging.getLogger(__name__)


class Targets(NamedTuple):
    a: Sequence[Address]
    b: Sequence[Address]


class Feed(Follower):
    def __init__(
        self,
        state: State,
        templates: list[Template],
        targets: Mapping[str, Targets],
        sender: socket.socket,
    ) -> None:
        self.problem: str | None = None
        self.messages_sent = 0
        self._sender, self.targets = sender, targets
        self._rest_until = 0.0
        zone = ZoneInfo(state.profile.timezone)
        self._channels = {
            market: Channel(
                market,
                Translator(
                    (x for x in state.listings.values() if x.segment.market == market), zone
                ),
                templates,
            )
            for market in targets
        }
        for market, channel in self._channels.items():
            self._send(market, channel.refresh(time()))

    def publish(self, events: list[Event]) -> None:
        for market, channel in self._channels.items():
            first = channel.next_number
            self._send(market, channel.publish(events, time()))
            self.messages_sent += max(channel.next_number - first, 0)

    def holds_clock(self) -> bool:
        return monotonic() < self._rest_until - 0.02

    def _send(self, market: str, datagrams: list[Datagrams]) -> None:
        self._rest_until = max(self._rest_until, monotonic()) + len(datagrams) / DATAGRAMS_A_SECOND
        for pair in datagrams:
            for data, addresses in zip(pair, self.targets[market], strict=True):
                for address in addresses:
                    try:
                        self._sender.sendto(data, address)
                    except BlockingIOError:
                        continue  # Like any datagram, it may be lost. Its number shows the gap.
                    except OSError as error:
                        self._cannot_reach(address, error)

    def _cannot_reach(self, address: Address, error: OSError) -> None:
        if self.problem is None:
            self.problem = (
                f"The feed cannot reach {address[0]}:{address[1]}: {error.strerror}. "
                "Where multicast is not available, set unicast targets in a --config file."
            )
            log.warning(self.problem)
