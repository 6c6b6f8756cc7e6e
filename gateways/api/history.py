"""What a desk is given of the day so far: each instrument's tape, and the News."""

from engine.model.events import (
    IndicativeChanged,
    Printed,
    PrintRevised,
    ReferencesChanged,
    SessionChanged,
    event_types,
)

TapeEvent = Printed | PrintRevised | IndicativeChanged | ReferencesChanged | SessionChanged
"""What a chart is drawn from."""
TAPE_EVENTS = event_types(TapeEvent)
MAX_NEWS = 1_000
