"""News stories that move fair prices. Each day's first is big enough to trip a breaker."""

from msgspec import Struct

from app.crowd.config import CrowdConfig, Story
from app.crowd.seeded_random import SeededRandom
from engine.model.listing import Listing
from engine.model.operations.news import News, Urgency
from engine.model.sessions import HELD, Session
from engine.model.times import SECOND, Instant
from engine.state.state import State

_RETRY = 20 * SECOND
_MIN_GAP = 60 * SECOND
"""The least time between stories, so that the crowd acts on one before the next."""


class Newsroom(Struct):
    """The schedule of the crowd's news. It is saved with the market."""

    wake_at: Instant | None = None
    big_story_due: bool = False
    big_stories: int = 0
    """How many big stories this market has had. The configured ones are told in turn."""

    def start_day(self, state: State, config: CrowdConfig) -> None:
        slots = [slot for listing in state.listings.values() for slot in listing.slots]
        opens = [slot.start for slot in slots if slot.session is Session.CONTINUOUS]
        self.wake_at = min(opens) + config.big_story_seconds * SECOND if opens else None
        self.big_story_due = True

    def next_story(
        self, state: State, config: CrowdConfig, rng: SeededRandom
    ) -> tuple[Listing, Story, News] | None:
        """Return the story that is due, and schedule the next.

        Returns None if the chosen instrument is not in continuous trading. The newsroom then tries
        again soon, unless continuous trading is over for the day.
        """
        assert self.wake_at is not None
        now = self.wake_at
        big = self.big_story_due
        if not any(_trades_after(listing, now) for listing in state.listings.values()):
            self.wake_at = None
            return None
        listing = self._choose_instrument(state, rng)
        if listing.session is not Session.CONTINUOUS:
            self.wake_at = now + _RETRY
            return None
        stories = config.big_stories if big else config.stories
        story = stories[self.big_stories % len(stories)] if big else rng.pick(stories)
        self.wake_at = now + _MIN_GAP + rng.skewed(config.news_seconds * SECOND)
        if big:
            self.big_story_due = False
            self.big_stories += 1
        urgency = Urgency.FLASH if big else Urgency.NORMAL
        return listing, story, _news(state, listing, story, urgency)

    def _choose_instrument(self, state: State, rng: SeededRandom) -> Listing:
        """Choose a story's subject: a company, or for a big story an instrument with breakers.

        A market's first big story is about the first such instrument, which the window opens on.
        """
        listings = list(state.listings.values())
        # No field marks a company, so a segment that can close on a VWAP is taken to list them.
        companies = (
            [listing for listing in listings if "vwap" in listing.segment.closing_price]
            or [listing for listing in listings if not listing.instrument.sub_type]
            or listings
        )
        if not self.big_story_due:
            return rng.pick(companies)
        with_breakers = [listing for listing in listings if listing.bands(Session.CONTINUOUS)]
        candidates = with_breakers or companies
        if not self.big_stories and self._is_worth_waiting_for(state, candidates[0]):
            return candidates[0]
        return rng.pick(candidates)

    @staticmethod
    def _is_worth_waiting_for(state: State, listing: Listing) -> bool:
        return (
            listing.session not in HELD
            and not listing.suspensions
            and _trades_after(listing, state.now)
        )


def _trades_after(listing: Listing, now: Instant) -> bool:
    return any(slot.session is Session.CONTINUOUS and slot.end > now for slot in listing.slots)


def _news(state: State, listing: Listing, story: Story, urgency: Urgency) -> News:
    name = listing.instrument.name
    max_bytes = state.profile.limits.headline_bytes
    headline = story.headline.replace("{name}", name).encode()[:max_bytes].decode(errors="ignore")
    return News(headline, story.text.replace("{name}", name), urgency, (listing.symbol,))
