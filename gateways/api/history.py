"""What a desk is given of the day so far: each instrument's tape, and the News."""

from engine.model.events import (
    IndicativeChanged,
    Printed,
    PrintRevised,
    ReferencesChanged,
    SessionChanged,
    kinds_of,
)

TapeEvent = Printed | PrintRevised | IndicativeChanged | ReferencesChanged | SessionChanged
"""What a chart is drawn from."""
TAPE_EVENTS = kinds_of(TapeEvent)
MAX_NEWS = 1_000
