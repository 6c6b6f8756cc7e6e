"""The base of every command."""

from engine.model.times import Instant
from engine.model.value import Value


class BaseCommand(Value, tag=True, tag_field="kind", kw_only=True):
    at: Instant = 0
    """The venue sets this. Whatever falls due up to then happens before the command does."""
