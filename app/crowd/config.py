"""The crowd's settings. `resources/markets/crowd.toml` explains each key.

The range of each setting is in `app/setup/ranges.py`.
"""

from engine.model.reference.profile import Settings


class Activity(Settings):
    """How the crowd trades the instruments of one segment."""

    pace_ms: int
    half_spread_bp: int
    daily_move_bp: int
    clip_cents: int


class Story(Settings):
    """A news item, and how far it moves the fair price."""

    headline: str
    text: str
    move_bp: int


class CrowdConfig(Settings):
    """A crowd file: which simulated firms play each role, how busy they are, and the news."""

    makers: tuple[str, ...]
    small_traders: tuple[str, ...]
    trend_followers: tuple[str, ...]
    value_traders: tuple[str, ...]
    news_seconds: int
    big_story_seconds: int
    elsewhere: Activity
    """The activity in every segment that `segments` does not name."""
    segments: dict[str, Activity]
    big_stories: tuple[Story, ...]
    stories: tuple[Story, ...]
