"""The replay channel: real-time messages again, by their numbers (Vol 06 §5.1.2)."""

from itertools import count

from gateways.fast.caches import Packet
from gateways.fast.channel import Channel
from gateways.fast.tcp.service import Answer, Service, invalid, missing
from gateways.fast.templates import Message, Values
from gateways.port import VenuePort

_RETRANSMIT, _CANCEL = 0, 5
"""Values of ApplReqType (1347)."""
_SUCCESSFUL, _UNKNOWN_APPL_ID, _NOT_AVAILABLE = 0, 1, 2
"""Values of ApplResponseType (1348)."""
_COMPLETED = 3
_GROUP_IDS = {"JSE": ("1", "2"), "NSX": ("3", "4")}
"""Other names for a market's group. Vol 06 uses these in §4.3, and the ApplID in §6.3.3."""


class Replay(Service):
    kind, cancellable_midway = "replay", False
    requests = ("BW",)

    def __init__(self, venue: VenuePort, channel: Channel, daily_limit: int) -> None:
        super().__init__(venue, channel, daily_limit)
        self._names = *channel.appl_ids.values(), *_GROUP_IDS.get(channel.market, ())
        self._ids = map(str, count(1))

    def cancels(self, request: Values) -> bool:
        return bool(request["ApplReqType"] == _CANCEL)

    def confirm_cancellation(self, request: Values) -> list[Message]:
        return [self._acknowledgement(request, _SUCCESSFUL)]

    def answer(self, request: Values) -> Answer:
        wanted, cache = _requested_range(request), self.channel.replay_cache
        first, last = wanted["ApplBegSeqNum"], wanted["ApplEndSeqNum"]
        # A range from 1 to 0 asks for the whole cache, even after message 1 has left it.
        if (first, last) == (1, 0):
            first = cache.first
        last = last or cache.last
        if wanted["RefApplID"] not in self._names:
            yield self._acknowledgement(request, _UNKNOWN_APPL_ID)
        elif not cache.first <= first <= last <= cache.last:
            yield self._acknowledgement(request, _NOT_AVAILABLE)
        else:
            packets = cache.covering(first, last)
            yield self._acknowledgement(request, _SUCCESSFUL)
            for packet in packets:
                yield from self._within(packet, first, last)
            report = {"ApplReportID": next(self._ids), "ApplReportType": _COMPLETED}
            yield (
                "ApplicationMessageReport",
                {"MsgType": "BY", "ApplReqID": request["ApplReqID"], **report},
            )

    def _within(self, packet: Packet, first: int, last: int) -> Answer:
        """Yield the packet as it was sent, or only those of its messages that are in the range."""
        if first <= packet.first and packet.last <= last:
            yield packet
        else:
            messages = self.channel.codec.unpack(packet.data)
            yield from (
                message for message in messages if first <= message[1]["ApplSeqNum"] <= last
            )

    def _acknowledgement(self, request: Values, outcome: int) -> Message:
        return "ApplicationMessageRequestAck", {
            "MsgType": "BX",
            "ApplResponseID": next(self._ids),
            "ApplReqID": request["ApplReqID"],
            "ApplReqType": request["ApplReqType"],
            "ApplResponseType": outcome,
        }


def _requested_range(request: Values) -> Values:
    if request["ApplReqType"] != _RETRANSMIT:
        raise invalid("ApplReqType", 1347)
    if not (ranges := request.get("ApplIDs")):
        raise missing("NoApplIDs", 1351)
    if len(ranges) > 1:
        raise invalid("NoApplIDs", 1351)
    wanted: Values = ranges[0]
    return wanted
