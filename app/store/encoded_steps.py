"""Encodes a step, which is a command with its events, for the journal, and decodes it again."""

from datetime import date

import msgspec

from engine.exchange import Step
from engine.model.commands import Command
from engine.model.events import (
    ORDER_EVENTS,
    Audited,
    ChangeRejected,
    DayStarted,
    Event,
    MarketBreakerTripped,
    MassCancelled,
    OrderEvent,
    QuoteChanged,
    TradeEvent,
    event_types,
)
from engine.model.requests import Request
from engine.model.value import Value

encode = msgspec.json.Encoder().encode
_decode_command = msgspec.json.Decoder(Command).decode
_decode_events = msgspec.json.Decoder(list[Event]).decode


# A step's weight says who still needs the step once a later snapshot exists.
CROWD_QUOTE = 0
"""The crowd entered, moved or cancelled an order. Only `verify` and exports read the step again."""
CROWD_TRADE = 1
"""The crowd traded, or moved an indicative price. The step is part of its day's history."""
PERMANENT = 2
"""A member, Market Operations or the clock had a part in the step, so it is never pruned."""

_QUOTING_EVENTS = ORDER_EVENTS | event_types(QuoteChanged, ChangeRejected, MassCancelled)
_MARKET_WIDE_EVENTS = event_types(DayStarted, MarketBreakerTripped)
"""The events that concern every member, even when an order of the crowd brings them about."""


class EncodedStep(Value):
    command: bytes
    events: bytes
    weight: int
    days_started: tuple[date, ...]
    audited: bytes | None

    @property
    def starts_day(self) -> bool:
        return bool(self.days_started)


def encode_step(
    command: Command, events: list[Event], kinds: set[type], simulated: frozenset[str]
) -> EncodedStep:
    """Encode a step, with the weight that says whether the journal may prune it.

    `kinds` has the types of the step's events, and `simulated` has the crowd's firms.
    """
    from_crowd = isinstance(command, Request) and command.owner.firm in simulated
    if not from_crowd or kinds & _MARKET_WIDE_EVENTS or _concern_a_member(events, simulated):
        weight = PERMANENT
    else:
        weight = CROWD_QUOTE if kinds <= _QUOTING_EVENTS else CROWD_TRADE
    audited = encode(events[-1]) if Audited in kinds else None
    days = tuple(e.day for e in events if type(e) is DayStarted) if DayStarted in kinds else ()
    return EncodedStep(encode(command), encode(events), weight, days, audited)


def _concern_a_member(events: list[Event], simulated: frozenset[str]) -> bool:
    """Whether any of the events is about an order or a trade of a firm that is not simulated."""
    for event in events:
        match event:
            case OrderEvent(order=order) if order.owner.firm not in simulated:
                return True
            case TradeEvent(trade=trade):
                if not {trade.buyer.owner.firm, trade.seller.owner.firm} <= simulated:
                    return True
    return False


def decode_step(command: bytes, events: bytes) -> Step:
    return _decode_command(command), decode_events(events)


def decode_events(data: bytes) -> list[Event]:
    return _decode_events(data)
