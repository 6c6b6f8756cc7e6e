"""The feed's settings. The defaults are Vol 06's."""

from typing import Annotated, Literal

from msgspec import Meta

from engine.model.reference.profile import Settings

Mode = Literal["incremental", "snapshot"]
Count = Annotated[int, Meta(ge=0, le=1_000_000)]


class FeedSettings(Settings):
    length_prefix: bool = True
    book_updates: Mode = "incremental"
    statistics_updates: Mode = "incremental"
    replay_cache: Count = 250_000
    """How many of the day's latest messages can be replayed."""
    replay_limit: Count = 1_000
    """A login's daily limit of logons to each market's replay channel, and also of requests."""
    recovery_limit: Count = 500
    """The same limit for the recovery channel."""
