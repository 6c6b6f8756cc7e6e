"""A step as the journal stores it."""

from enum import IntEnum
from typing import Any

import msgspec

from engine.commands import Command, Request
from engine.events import (
    ORDER_EVENTS,
    Audited,
    ChangeRejected,
    DayStarted,
    Event,
    MassCancelled,
    QuoteChanged,
    TradeEvent,
    kinds_of,
)
from engine.exchange import Step
from engine.value import Value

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


_TRADE_EVENTS = kinds_of(TradeEvent)
_SLIGHT = kinds_of(QuoteChanged, ChangeRejected, MassCancelled)


class Entry(Value):
    command: bytes
    events: bytes
    weight: Weight
    starts_day: bool
    audited: bytes | None


def entry_of(command: Command, events: list[Event], simulated: frozenset[str]) -> Entry:
    lasting = not (isinstance(command, Request) and command.owner.firm in simulated)
    on_tape = starts_day = False
    event: Any = None
    for event in events:
        if (kind := type(event)) in ORDER_EVENTS:
            lasting |= event.order.owner.firm not in simulated
        elif kind not in _SLIGHT:
            on_tape, starts_day = True, starts_day or kind is DayStarted
            if kind in _TRADE_EVENTS:
                lasting |= (
                    not {event.trade.buyer.owner.firm, event.trade.seller.owner.firm} <= simulated
                )
    weight = Weight.LASTING if lasting else Weight.TAPE if on_tape else Weight.QUOTE
    audited = encode(event) if type(event) is Audited else None
    return Entry(encode(command), encode(events), weight, starts_day, audited)


def step_from(command: bytes, events: bytes) -> Step:
    return _decode_command(command), events_from(events)


def events_from(data: bytes) -> list[Event]:
    return _decode_events(data)
