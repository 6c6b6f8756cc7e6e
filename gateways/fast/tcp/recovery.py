"""The recovery channel: instruments, snapshots, missed trades and missed News (Vol 06 §5.1.1)."""

from collections.abc import Iterator
from datetime import UTC, datetime, time
from itertools import chain
from zoneinfo import ZoneInfo

from engine.model.listing import Listing
from engine.model.times import Instant, instant
from gateways.fast import statuses
from gateways.fast.entries import CLOSING, OFF_BOOK, ON_BOOK
from gateways.fast.snapshots import Part, snapshot
from gateways.fast.tcp.service import Answer, BusinessRejectError, Service, invalid, missing
from gateways.fast.templates import Message, Values

_SNAPSHOT, _UNSUBSCRIBE = 0, 2
"""Values of SubscriptionRequestType (263)."""
_ALL, _OF_SEGMENT = 8, 9
"""Values of SecurityRequestType (321)."""
_LISTED, _NO_MATCH = 4, 6
"""Values of SecurityResponseType (323)."""
_TRADE, _NEWS = "2", "w"
_PARTS = dict.fromkeys("01", Part.BOOK) | dict.fromkeys("45789Bdef", Part.STATISTICS)
"""The Snapshot that each MDEntryType (269) asks for."""

_Books = dict[tuple[str, int | None], Listing]
"""The listings that a request names, by SecurityID and by MDSubBookType if it gives one."""


class _RejectError(Exception):
    """A Market Data Request is refused. The arguments are a reason and any text of Vol 06 §9.1."""


class Recovery(Service):
    kind, cancellable_midway = "recovery", True
    requests = ("c", "V")

    def cancels(self, request: Values) -> bool:
        return request.get("SubscriptionRequestType") == _UNSUBSCRIBE

    def answer(self, request: Values) -> Answer:
        if request["MsgType"] == "c":
            return _label(self._definitions(request), {"SecurityReqID": request["SecurityReqID"]})
        return self._market_data(request)

    def _definitions(self, request: Values) -> Iterator[Message]:
        kind, segment = request.get("SecurityRequestType"), request.get("MarketSegmentID")
        if kind is None:
            raise missing("SecurityRequestType", 321)
        if kind == _OF_SEGMENT and segment is None:
            raise missing("MarketSegmentID", 1300)
        valid = kind in (_ALL, _OF_SEGMENT) and not request.get("SubscriptionRequestType")
        listings = self.channel.translator.listings.values() if valid else ()
        matching = [
            listing for listing in listings if kind == _ALL or listing.instrument.segment == segment
        ]
        for name, values in map(statuses.definition, matching):
            yield name, values | {"SecurityResponseType": _LISTED}
        if not matching:
            yield "SecurityDefinition", {"MsgType": "d", "SecurityResponseType": _NO_MATCH}

    def _market_data(self, request: Values) -> Answer:
        """Yield the answer to a Market Data Request, or a reject if it is bad or finds nothing."""
        request_id = {"MDReqID": request["MDReqID"]}
        try:
            answer = _label(self._gather(request), request_id)
            if (first := next(answer, None)) is None:
                raise _RejectError("Z", "102")
        except _RejectError as error:
            why = dict(zip(("MDReqRejReason", "Text"), error.args, strict=False))
            yield "MarketDataRequestReject", {"MsgType": "Y", **request_id, **why}
        else:
            yield from chain([first], answer)

    def _gather(self, request: Values) -> Iterator[Message]:
        """Check a Market Data Request, and yield its Snapshots, then its trades, then its News."""
        if request["SubscriptionRequestType"] != _SNAPSHOT:
            raise _RejectError("4")
        if not (entries := request.get("MDEntryTypes")):
            raise missing("NoMDEntryTypes", 267)
        if any(entry["MDEntryType"] not in (*_PARTS, _TRADE, _NEWS) for entry in entries):
            raise _RejectError("8")
        since = {
            entry["MDEntryType"]: self._since(entry)
            for entry in entries
            if entry["MDEntryType"] not in _PARTS
        }
        parts = {_part(entry) for entry in entries if entry["MDEntryType"] in _PARTS}
        named = self._named_books(request) if parts or _TRADE in since else {}
        # With no book named, snapshots are of the order book, and trades are of both books.
        books = {
            (security, book or ON_BOOK): listing for (security, book), listing in named.items()
        }
        for (_, book), listing in books.items():
            for part in Part.BOOK, Part.STATISTICS:
                if part in parts:
                    yield self._snapshot(listing, part, book)
        if _TRADE in since:
            yield from self._trades(since[_TRADE], named)
        if _NEWS in since:
            for name, values in self.channel.recovery_cache.news(since[_NEWS]):
                yield name, values | {"ApplSeqNum": 0}

    def _named_books(self, request: Values) -> _Books:
        """Returns the books that a request names. An entry that is repeated is looked up once."""
        if not (related := request.get("RelatedSym")):
            raise missing("NoRelatedSym", 146)
        listed = {
            str(listing.instrument.id): listing
            for listing in self.channel.translator.listings.values()
        }
        books: _Books = {}
        for entry in {tuple(entry.items()): entry for entry in related}.values():
            if (book := entry.get("MDSubBookType")) not in (None, ON_BOOK, OFF_BOOK):
                raise invalid("MDSubBookType", 1173)
            books |= {(security, book): listed[security] for security in self._named(entry, listed)}
        return books

    def _named(self, related: Values, listed: dict[str, Listing]) -> list[str]:
        """Returns the SecurityIDs that one entry of a request stands for."""
        if "SecurityID" in related:
            if related.get("SecurityIDSource") != "8":
                fault = invalid if "SecurityIDSource" in related else missing
                raise fault("SecurityIDSource", 22)
            if related["SecurityID"] in listed:
                return [related["SecurityID"]]
            raise _RejectError("0")
        if (name := related.get("ProductComplex")) is None:
            raise missing("ProductComplex", 1227)
        segment = self.venue.state.profile.segments.get(name)
        if segment is None or segment.market != self.channel.market:
            raise _RejectError("Z", "101")
        return [
            security for security, listing in listed.items() if listing.instrument.segment == name
        ]

    def _snapshot(self, listing: Listing, part: Part, book: int) -> Message:
        channel = self.channel
        name, values = snapshot(listing, part, book, channel.translator.updates[listing.symbol])
        return name, values | {"LastMsgSeqNumProcessed": channel.next_number - 1}

    def _trades(self, since: Instant, books: _Books) -> Iterator[Message]:
        for message in self.channel.recovery_cache.trades(since, self.venue.clock.now):
            [entry] = message[1]["MDEntries"]
            security = entry["SecurityID"]
            if (security, None) in books or (security, entry["MDSubBookType"]) in books:
                yield message

    def _since(self, entry: Values) -> Instant:
        """Returns an entry's MDEntryTime, which is a time of today in UTC, as market time."""
        if "MDEntryTime" not in entry:
            raise missing("MDEntryTime", 273)
        text, state = entry["MDEntryTime"], self.venue.state
        try:
            clock = datetime.strptime(text, "%H:%M:%S.%f" if "." in text else "%H:%M:%S").time()
        except ValueError:
            raise BusinessRejectError(
                "MDEntryTime (273) must be HH:MM:SS.sss.", 0, "403", 273
            ) from None
        moment = datetime.combine(state.day, clock, UTC).astimezone(
            ZoneInfo(state.profile.timezone)
        )
        # UTC's midnight stands for the start of the day, wherever the market is.
        return instant(state.day) - 1 if clock == time() else instant(state.day, moment.time())


def _part(entry: Values) -> Part:
    return (
        Part.STATISTICS if entry.get("QuoteCondition") == CLOSING else _PARTS[entry["MDEntryType"]]
    )


def _label(messages: Iterator[Message], request_id: Values) -> Iterator[Message]:
    """Yield an answer's messages with the request's ID, and with LastRptRequested on the last."""
    message = next(messages, None)
    while message:
        following = next(messages, None)
        template, values = message
        values = values | {"LastRptRequested": None if following else "Y"}
        # News has no field for the request's ID.
        yield template, values if template == "News" else values | request_id
        message = following
