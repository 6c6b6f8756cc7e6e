"""A step as the journal stores it."""

from enum import IntEnum
from typing import NamedTuple

import msgspec

from engine.commands import Command, Request
from engine.events import (
    Audited,
    ChangeRejected,
    DayStarted,
    Event,
    MassCancelled,
    OrderEvent,
    QuoteChanged,
    TradeEvent,
)
from engine.exchange import Step

encode = msgspec.json.Encoder().encode
_decode_command = msgspec.json.Decoder(Command).decode
_decode_events = msgspec.json.Decoder(list[Event]).decode


class Weight(IntEnum):
    """How much a step matters once a snapshot has passed it."""

    QUOTE = 0
    """The crowd moved an order. Only `verify` reads it again."""
    TAPE = 1
    """The crowd traded, or moved an indicative price. It is part of its day's history."""
    LASTING = 2
    """A member, Market Operations or the clock had a part in it. It is never pruned."""


class Entry(NamedTuple):
    command: bytes
    events: bytes
    weight: Weight
    starts_day: bool
    audited: bytes | None


def entry_of(command: Command, events: list[Event], simulated: frozenset[str]) -> Entry:
    by_crowd = isinstance(command, Request) and command.owner.firm in simulated
    weight, starts_day = Weight.QUOTE if by_crowd else Weight.LASTING, False
    for event in events:
        if isinstance(event, OrderEvent):
            weight = weight if event.order.owner.firm in simulated else Weight.LASTING
        elif isinstance(event, TradeEvent):
            firms = {event.trade.buyer.owner.firm, event.trade.seller.owner.firm}
            weight = max(weight, Weight.TAPE) if firms <= simulated else Weight.LASTING
        elif not isinstance(event, QuoteChanged | ChangeRejected | MassCancelled):
            weight = max(weight, Weight.TAPE)
            starts_day |= isinstance(event, DayStarted)
    audited = encode(events[-1]) if events and isinstance(events[-1], Audited) else None
    return Entry(encode(command), encode(events), weight, starts_day, audited)


def step_from(command: bytes, events: bytes) -> Step:
    return _decode_command(command), events_from(events)


def events_from(data: bytes) -> list[Event]:
    return _decode_events(data)
