"""Framing: messages to packets of bytes and back, with or without a length before each message."""

from collections.abc import Iterable

from gateways.fast import wire
from gateways.fast.decoder import Decoder
from gateways.fast.encoder import Encoder
from gateways.fast.templates import RESET, Message, Template, Values
from gateways.fix.wire.codec import timestamp

MAX_BYTES = 1_400
"""The largest packet, chosen to fit one datagram."""


class Codec:
    """Encodes and decodes messages by one set of templates.

    Each packet gives every field's first value in full. So a packet decodes alone, and also after
    other packets on a stream whose decoder keeps its dictionary.
    """

    def __init__(self, templates: list[Template], length_prefix: bool = True) -> None:
        self.length_prefix = length_prefix
        self._templates = templates
        # ApplID is always sent, so that `Channel` can make feed B by replacing it in A's bytes.
        self._encoder = Encoder(templates, always_sent=["ApplID"])

    def decoder(self) -> Decoder:
        return Decoder(self._templates, self.length_prefix)

    def has_field(self, template: str, field: str) -> bool:
        return self._encoder.has_field(template, field)

    def pack(self, messages: Iterable[Message]) -> list[list[bytes]]:
        """Encode messages into packets of up to `MAX_BYTES`. A packet is a list of messages."""
        packets: list[list[bytes]] = []
        room = 0
        self._encoder.reset()
        for name, values in messages:
            data = self._framed(self._encoder.encode(name, values))
            if len(data) > room:
                if packets:
                    self._encoder.reset()
                    data = self._framed(self._encoder.encode(name, values))
                room = MAX_BYTES
                packets.append([])
            packets[-1].append(data)
            room -= len(data)
        return packets

    def encode_alone(self, name: str, values: Values) -> bytes:
        """Encode one message as a packet of its own."""
        if name == RESET.name:
            return self._framed(wire.presence_map(1, 1) + wire.unsigned(RESET.id))
        return self.pack([(name, values)])[0][0]

    def unpack(self, packet: bytes) -> list[Message]:
        decoder = self.decoder()
        return [
            (decoder.template.name, values)
            for values in decoder.iter_datagram(packet)
            if decoder.template
        ]

    def _framed(self, data: bytes) -> bytes:
        return wire.unsigned(len(data)) + data if self.length_prefix else data


def sending_time(now: float) -> Values:
    return {"SendingTime": timestamp(int(now * 1000))}
