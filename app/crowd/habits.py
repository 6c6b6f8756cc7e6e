"""The crowd's settings. `resources/markets/crowd.toml` explains each."""

from engine.reference.profile import Positive, Settings


class Activity(Settings):
    pace_ms: Positive
    half_spread_bp: Positive
    daily_move_bp: Positive
    clip_cents: Positive


class Story(Settings):
    headline: str
    text: str
    move_bp: int


class Habits(Settings):
    makers: tuple[str, ...]
    small_traders: tuple[str, ...]
    trend_followers: tuple[str, ...]
    value_traders: tuple[str, ...]
    news_seconds: Positive
    big_story_seconds: Positive
    elsewhere: Activity
    segments: dict[str, Activity]
    big_stories: tuple[Story, ...]
    stories: tuple[Story, ...]
