"""News stories that move fair prices. Each day's first is big enough to trip a breaker."""

from collections.abc import Iterator
from typing import NamedTuple

from msgspec import Struct, field

from app.crowd.config import CrowdConfig, Story
from app.crowd.seeded_random import SeededRandom
from engine.model.listing import Listing
from engine.model.operations.news import News, Urgency
from engine.model.sessions import HELD, Session
from engine.model.times import SECOND, Instant
from engine.rules.operations.stories import invented_news
from engine.state.state import State

_RETRY = 20 * SECOND
_MIN_GAP = 60 * SECOND
"""The least time between stories, so that the crowd acts on one before the next."""


class StorySubject(NamedTuple):
    """A company, a sector or the whole market."""

    name: str
    symbols: tuple[str, ...]
    """The instruments whose prices the story moves."""
    named: tuple[str, ...]
    """The instruments that the announcement names: all of a sector's, and none for the market."""

    @classmethod
    def company(cls, listing: Listing) -> "StorySubject":
        return cls(listing.instrument.name, (listing.symbol,), (listing.symbol,))


class PublishedStory(NamedTuple):
    """A story as it is published, and its move in the fair price of each of the symbols."""

    news: News
    symbols: tuple[str, ...]
    move_bp: int


class Newsroom(Struct):
    """The schedule of the crowd's news. It is saved with the market."""

    wake_at: Instant | None = None
    big_story_due: bool = False
    big_stories: int = 0
    """How many big stories this market has had. The configured ones are told in turn."""
    told: dict[int, list[str]] = field(default_factory=dict)
    """The names of the subjects of which each story has been told today, by its place in the file.
    """

    def start_day(self, state: State, config: CrowdConfig) -> None:
        slots = [slot for listing in state.listings.values() for slot in listing.slots]
        opens = [slot.start for slot in slots if slot.session is Session.CONTINUOUS]
        self.wake_at = min(opens) + config.big_story_seconds * SECOND if opens else None
        self.big_story_due = True
        self.told.clear()

    def next_story(
        self, state: State, config: CrowdConfig, rng: SeededRandom, listings: list[Listing]
    ) -> PublishedStory | None:
        """Return the story that is due about some of these listings, and schedule the next.

        Returns None if no story suits the instruments that are in continuous trading. The newsroom
        then tries again, unless continuous trading is over for the day.
        """
        assert self.wake_at is not None
        now = self.wake_at
        if not any(_trades_after(listing, now) for listing in listings):
            self.wake_at = None
            return None
        write = self._big_story if self.big_story_due else self._ordinary_story
        story = write(state, config, rng, listings)
        gap = _MIN_GAP + rng.skewed(config.news_seconds * SECOND)
        self.wake_at = now + (_RETRY if self.big_story_due else gap)
        return story

    def _big_story(
        self, state: State, config: CrowdConfig, rng: SeededRandom, listings: list[Listing]
    ) -> PublishedStory | None:
        """Write the day's big story, about an instrument that has breakers if there is one.

        A market's first big story is about the first such instrument, which the window opens on.
        """
        with_breakers = [listing for listing in listings if listing.bands(Session.CONTINUOUS)]
        candidates = with_breakers or _companies(listings)
        is_first = not self.big_stories and _is_worth_waiting_for(state, candidates[0])
        listing = candidates[0] if is_first else rng.pick(candidates)
        if listing.session is not Session.CONTINUOUS:
            return None
        story = config.big_stories[self.big_stories % len(config.big_stories)]
        self.big_story_due = False
        self.big_stories += 1
        subject = StorySubject.company(listing)
        return PublishedStory(
            _news(state, story, subject, Urgency.FLASH), subject.symbols, story.move_bp
        )

    def _ordinary_story(
        self, state: State, config: CrowdConfig, rng: SeededRandom, listings: list[Listing]
    ) -> PublishedStory | None:
        """Write one of the stories that have been told least today, about a new subject.

        The same story never moves a price by quite the same amount.
        """
        if not any(listing.session is Session.CONTINUOUS for listing in listings):
            return None
        untried = list(range(len(config.stories)))
        while untried:
            fewest = min(len(self.told.get(number, ())) for number in untried)
            number = rng.pick([n for n in untried if len(self.told.get(n, ())) == fewest])
            untried.remove(number)
            story, told_of = config.stories[number], self.told.get(number, [])
            if told_of and "{name}" not in story.headline:
                continue
            if subjects := [s for s in _subjects(state, story, listings) if s.name not in told_of]:
                subject = rng.pick(subjects)
                self.told[number] = [*told_of, subject.name]
                move_bp = max(story.move_bp * rng.between(70, 130) // 100, -9_999)
                return PublishedStory(
                    _news(state, story, subject, Urgency.NORMAL), subject.symbols, move_bp
                )
        return None


def _subjects(state: State, story: Story, listings: list[Listing]) -> Iterator[StorySubject]:
    """Yield what a story could be about, among these listings."""
    suited = [index for word in story.sectors if (index := state.indices.sector(word))]
    if story.about == "market":
        yield StorySubject(state.profile.name, tuple(listing.symbol for listing in listings), ())
    elif story.about == "sector":
        free = {listing.symbol for listing in listings}
        for index in suited if story.sectors else state.indices.sectors:
            if members := tuple(symbol for symbol in index.members if symbol in free):
                yield StorySubject(index.name, members, index.members)
    else:
        for listing in _companies(listings):
            in_sector = any(index in suited for index in state.indices.containing(listing.symbol))
            if listing.session is Session.CONTINUOUS and (in_sector or not story.sectors):
                yield StorySubject.company(listing)


def _companies(listings: list[Listing]) -> list[Listing]:
    return [listing for listing in listings if listing.instrument.is_share] or listings


def _is_worth_waiting_for(state: State, listing: Listing) -> bool:
    return (
        listing.session not in HELD
        and not listing.suspensions
        and _trades_after(listing, state.now)
    )


def _trades_after(listing: Listing, now: Instant) -> bool:
    return any(slot.session is Session.CONTINUOUS and slot.end > now for slot in listing.slots)


def _news(state: State, story: Story, subject: StorySubject, urgency: Urgency) -> News:
    headline, text = (part.replace("{name}", subject.name) for part in (story.headline, story.text))
    return invented_news(state, headline, text, urgency, subject.named)
