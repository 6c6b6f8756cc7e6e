"""The crowd's settings. `resources/markets/crowd.toml` explains each key.

The range of each setting is in `app/setup/ranges.py`. A market stores its settings, so a key that
an earlier release lacked has a default.
"""

from typing import Literal

from msgspec import field

from engine.model.reference.profile import Settings


class Activity(Settings):
    """How the crowd trades the instruments of one segment."""

    pace_ms: int
    half_spread_bp: int
    daily_move_bp: int
    clip_cents: int


class Moves(Settings):
    """What moves the fair prices, besides News."""

    market_percent: int = 22
    sector_percent: int = 63
    overnight_percent: int = 35
    bursts_per_thousand: int = 2


class Shape(Settings):
    """How volatility and activity vary with the percentage of the trading day that has passed."""

    volatility: dict[int, int] = field(
        default_factory=lambda: {0: 920, 2: 450, 6: 250, 8: 130, 20: 100, 70: 100, 100: 120}
    )
    activity: dict[int, int] = field(
        default_factory=lambda: {0: 220, 6: 150, 20: 115, 40: 100, 65: 100, 85: 165, 100: 255}
    )


class Flow(Settings):
    """How a day's volume is shared out, and what trading does to the price."""

    closing_percent: int = 16
    parent_bp: int = 150
    impact_percent: int = 170
    lasting_percent: int = 230


class Story(Settings):
    """A news item, and how far it moves the fair prices of the instruments that it is about."""

    headline: str
    text: str
    move_bp: int
    about: Literal["company", "sector", "market"] = "company"
    sectors: tuple[str, ...] = ()
    """The sectors that a company or sector story suits. With none, it suits them all."""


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
    institutions: tuple[str, ...] = ()
    """The firms that work large orders. With none, the value traders do."""
    moves: Moves = Moves()
    shape: Shape = field(default_factory=Shape)
    flow: Flow = Flow()

    @property
    def firms(self) -> list[str]:
        """The firms that play any role."""
        traders = *self.small_traders, *self.trend_followers, *self.value_traders
        return list(dict.fromkeys((*self.makers, *traders, *self.institutions)))
