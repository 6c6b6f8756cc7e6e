"""Listens to one multicast group of a venue."""

from datetime import UTC
from pathlib import Path

from app.setup.config import address_of
from app.setup.protocols import TEMPLATES
from app.system import feed_receiver
from gateways.fast.channel import Channel
from gateways.fast.codec import Codec
from gateways.fast.decoder import Decoder
from gateways.fast.settings import FeedSettings
from gateways.fast.templates import read_templates
from gateways.fast.translator import Translator


def channel_of(listings, market="JSE", **settings):
    translator = Translator(listings, UTC, FeedSettings(**settings))
    return Channel(market, translator, Codec(read_templates(TEMPLATES)), 1_000)


def published(market, act):
    """The messages that a feed sends for the events that `act` returns."""
    channel = channel_of([market.listing])
    sent = channel.publish([act()], 0)
    return [message for datagrams in sent for _, message in channel.codec.unpack(datagrams.a)]


class FeedListener:
    def __init__(self, endpoints, market="JSE", feed="a"):
        self.socket = feed_receiver(*address_of(endpoints["fast"][market][feed]), "127.0.0.1")
        self.decoder = Decoder(
            read_templates(Path(endpoints["fast"]["templates"])),
            endpoints["fast"][market]["length_prefix"],
        )
        self.datagrams = []
        self._seen = []

    def until(self, wanted):
        """Return the messages up to the first that is `wanted`, without heartbeats.

        This blocks the event loop, so the venue must have sent that message or be in another
        process.
        """
        self.socket.settimeout(20)
        while not any(map(wanted, self._seen)):
            self.datagrams.append(self.socket.recv(65_536))
            self._seen += [
                message
                for message in self.decoder.datagram(self.datagrams[-1])
                if message["MsgType"] != "0"
            ]
        count = next(i for i, message in enumerate(self._seen, 1) if wanted(message))
        messages, self._seen = self._seen[:count], self._seen[count:]
        return messages

    async def drain(self, script):
        """Return all that has been published so far. An announcement is sent to mark the end."""
        await script.announce("end")
        return self.until(lambda message: message.get("Headline") == "end")[:-1]

    def close(self):
        self.socket.close()


def entries(messages, kinds=None):
    """The MDEntries of these messages, of the given types or of all."""
    found = [entry for message in messages for entry in message.get("MDEntries", [])]
    return [entry for entry in found if kinds is None or entry["MDEntryType"] in kinds]


def brief(md_entries):
    """Each entry as (action, type, price, size)."""
    names = "MDUpdateAction", "MDEntryType", "MDEntryPx", "MDEntrySize"
    return [tuple(entry.get(name) for name in names) for entry in md_entries]


def statuses(messages, security="1001", off_book=False):
    """One instrument's Security Status messages, as (status, event, text, halt reason)."""
    fields = "SecurityTradingStatus", "SecurityTradingEvent", "Text", "HaltReason"
    own = [
        message
        for message in messages
        if message["MsgType"] == "f" and message["SecurityID"] == security
    ]
    own = [message for message in own if (message.get("MDSubBookType") == 2) == off_book]
    return [tuple(message.get(name) for name in fields) for message in own]
