"""The crowd's settings. `resources/markets/crowd.toml` explains each.

Their ranges are in `app/setup/ranges.py`.
"""

from engine.model.reference.profile import Settings


class Activity(Settings):
    pace_ms: int
    half_spread_bp: int
    daily_move_bp: int
    clip_cents: int


class Story(Settings):
    headline: str
    text: str
    move_bp: int


class CrowdConfig(Settings):
    makers: tuple[str, ...]
    small_traders: tuple[str, ...]
    trend_followers: tuple[str, ...]
    value_traders: tuple[str, ...]
    news_seconds: int
    big_story_seconds: int
    elsewhere: Activity
    segments: dict[str, Activity]
    big_stories: tuple[Story, ...]
    stories: tuple[Story, ...]
