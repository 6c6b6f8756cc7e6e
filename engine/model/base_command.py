"""The base class of every command."""

from engine.model.times import Instant
from engine.model.value import Value


class BaseCommand(Value, tag=True, tag_field="kind", kw_only=True):
    at: Instant = 0
    """The market time, which the venue sets. Anything due by then happens before the command."""
