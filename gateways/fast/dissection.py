"""A FAST message with each field's value beside its bytes, and its passwords masked."""

from functools import lru_cache

from engine.state.state import State
from gateways.api.wiretap import DissectedMessage, Field
from gateways.fast import display
from gateways.fast.codec import Codec
from gateways.fast.decoder import TracedField

_SECRET = frozenset({554, 925})
"""The tags of Password and NewPassword."""
_MEANINGS: dict[int, dict[str, str] | dict[int, str]] = {
    269: display.KINDS,
    279: {0: "new", 1: "change", 2: "delete"},
    326: display.SESSIONS,
    829: {code: kind.value for code, kind in display.TYPES.items()},
    1173: {1: "on book", 2: "off book"},
    1174: display.EVENTS,
    1682: display.SESSIONS,
}


class Dissector:
    def __init__(self, codec: Codec, state: State) -> None:
        self._decoder = codec.decoder()
        self._symbols = {
            str(listing.instrument.id): symbol for symbol, listing in state.listings.items()
        }
        self._packet = lru_cache(maxsize=4)(self._dissect)

    def __call__(self, place: tuple[bytes, int]) -> DissectedMessage:
        """Dissect one message. `place` is a packet, and the message's index in that packet."""
        return self._packet(place[0])[place[1]]

    def _dissect(self, packet: bytes) -> list[DissectedMessage]:
        decoder = self._decoder
        messages = []
        trace: list[TracedField] = []
        decoder.trace = trace
        for message in decoder.iter_datagram(packet):
            fields = tuple(map(self._field, trace))
            trace.clear()
            messages.append(
                DissectedMessage(
                    title=decoder.template.name if decoder.template else "",
                    sequence=message.get("ApplSeqNum"),
                    summary=display.summary(message, self._symbols).strip() if message else "",
                    raw=" ".join(field.data for field in fields if field.data),
                    fields=fields,
                    refusal=message.get("MsgType") in ("j", "Y")
                    or bool(message.get("ApplResponseType")),
                )
            )
        return messages

    def _field(self, traced: TracedField) -> Field:
        tag, name, value, data = traced
        if tag in _SECRET and value is not None:
            return Field(tag, name, "********", "", "** **")
        meaning = (self._symbols if tag == 48 else _MEANINGS.get(tag, {})).get(value, "")
        return Field(
            tag, name, "NULL" if value is None else str(value), meaning, data.hex(" ").upper()
        )
