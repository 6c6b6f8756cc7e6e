"""The parts of today's history that a desk can read: each instrument's tape, and the news."""

from engine.model.events import (
    IndicativeChanged,
    Printed,
    PrintRevised,
    ReferencesChanged,
    SessionChanged,
    TolerancesChanged,
    event_types,
)

TapeEvent = (
    Printed
    | PrintRevised
    | IndicativeChanged
    | ReferencesChanged
    | SessionChanged
    | TolerancesChanged
)
"""The events on an instrument's tape, which time and sales and the chart's lines show."""
TAPE_EVENTS = event_types(TapeEvent)
MAX_NEWS = 1_000
