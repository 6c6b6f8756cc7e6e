"""Messages to framed bytes and back, as one venue frames them."""

from collections.abc import Iterable

from gateways.fast import wire
from gateways.fast.decoder import Decoder
from gateways.fast.encoder import Encoder
from gateways.fast.templates import RESET, Message, Template, Values
from gateways.fix.wire.codec import timestamp

MAX_BYTES = 1_400


class Codec:
    """Whatever it packs gives each field's first value in full.

    So a packet decodes alone, and also after any others on a stream that keeps its dictionary.
    """

    def __init__(self, templates: list[Template], length_prefix: bool = True) -> None:
        self.length_prefix, self._templates = length_prefix, templates
        # The feeds differ in their ApplID alone. It is always sent, so that B is A with it changed.
        self._encoder = Encoder(templates, always_sent=["ApplID"])

    def decoder(self) -> Decoder:
        return Decoder(self._templates, self.length_prefix)

    def has_field(self, template: str, field: str) -> bool:
        return self._encoder.has_field(template, field)

    def pack(self, messages: Iterable[Message]) -> list[list[bytes]]:
        """Packets that each fit a datagram, as their messages' bytes."""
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
        if name == RESET.name:
            return self._framed(wire.presence_map(1, 1) + wire.unsigned(RESET.id))
        return self.pack([(name, values)])[0][0]

    def unpack(self, packet: bytes) -> list[Message]:
        decoder = self.decoder()
        return [(decoder.template.name, each) for each in decoder.iter_datagram(packet) if decoder.template]

    def _framed(self, data: bytes) -> bytes:
        return wire.unsigned(len(data)) + data if self.length_prefix else data


def sending_time(now: float) -> Values:
    return {"SendingTime": timestamp(int(now * 1000))}
