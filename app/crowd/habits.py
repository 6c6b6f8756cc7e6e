"""The crowd's settings. `resources/markets/crowd.toml` explains each."""

from typing import Annotated

from msgspec import Meta

from engine.reference.profile import Positive, Settings


class Activity(Settings):
    pace_ms: Positive
    half_spread_bp: Positive
    daily_move_bp: Positive
    clip_cents: Positive


class Story(Settings):
    headline: str
    text: str
    move_bp: Annotated[int, Meta(gt=-10_000, le=100_000)]


Firms = Annotated[tuple[str, ...], Meta(min_length=1)]
Stories = Annotated[tuple[Story, ...], Meta(min_length=1)]


class Habits(Settings):
    makers: Firms
    small_traders: Firms
    trend_followers: Firms
    value_traders: Firms
    news_seconds: Positive
    big_story_seconds: Positive
    elsewhere: Activity
    segments: dict[str, Activity]
    big_stories: Stories
    stories: Stories
