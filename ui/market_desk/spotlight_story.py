"""Chooses which auction or halt to bring forward, and for how long.

The choice is made from the listings at each frame, and not from events, so it is the same after a
rewind or a jump. Its periods are in real seconds, so that a room can read it at any speed, and they
pass only while the clock runs, so that a presenter can stop and talk.

| Story | Stays |
|---|---|
| A volatility or re-opening auction | Until it uncrosses, and then for `RESULT_SECONDS` |
| A halt of an instrument or a segment | For `HALT_SECONDS`, since it may last for hours |
| A halt of the whole market | Until it ends. Its re-opening follows as one auction |
"""

from collections.abc import Mapping
from math import inf
from typing import NamedTuple

from engine.model.listing import Listing
from engine.model.sessions import HELD, UNSCHEDULED_CALLS, Scope, Session
from engine.model.times import SECOND, Instant
from gateways.api.clock import ClockState

RESULT_SECONDS = 6
HALT_SECONDS = 10
MAP_SECONDS = 3
"""How long the map is left clear between two stories."""
TURN_SECONDS = 10
"""A later story waits until an auction has had this long, and for one that ends within it."""
_FRESH_SECONDS = 30
"""A halt of less than the whole market is brought forward only if it began this recently."""


class Story(NamedTuple):
    """One auction or halt, of the instrument, segment or market that is called `name`.

    The market-wide breaker's halt, and a re-opening of the whole market, have no name.
    """

    scope: Scope
    name: str
    session: Session
    started_at: Instant

    @property
    def is_call(self) -> bool:
        return self.session in UNSCHEDULED_CALLS

    @property
    def is_brief(self) -> bool:
        return not self.is_call and self.scope is not Scope.MARKET


def stories_in(listings: Mapping[str, Listing]) -> dict[Story, list[Listing]]:
    """Returns the stories that are under way, each with its instruments."""
    grouped: dict[tuple[Scope, str, Session], list[Listing]] = {}
    for listing in listings.values():
        phase = listing.phase
        if phase.session in HELD or phase.session in UNSCHEDULED_CALLS:
            scopes = {halt.scope: "" if halt.fall else halt.name for halt in phase.halts}
            scope = next((x for x in (Scope.MARKET, Scope.SEGMENT) if x in scopes), Scope.SYMBOL)
            name = scopes.get(scope, listing.symbol)
            grouped.setdefault((scope, name, phase.session), []).append(listing)
    reopening = [key for key in grouped if key[2] is Session.REOPENING_AUCTION]
    if len(reopening) > max(len(listings) / 2, 1):
        members = [listing for key in reopening for listing in grouped.pop(key)]
        grouped[Scope.MARKET, "", Session.REOPENING_AUCTION] = members
    return {
        Story(*key, max(listing.phase.started_at for listing in members)): members
        for key, members in grouped.items()
    }


class StoryPicker:
    def __init__(self) -> None:
        self.shown: Story | None = None
        self.members: list[Listing] = []
        """The instruments of the story that is shown."""
        self.has_ended = False
        """Whether the auction that is shown is over, so that its result is shown."""
        self._live: dict[Story, list[Listing]] = {}
        self._age = inf
        """How many seconds the story, its result or the clear map has been shown."""
        self._told: set[Story] = set()

    def advance(
        self, listings: Mapping[str, Listing], clock: ClockState, selected: str, seconds: float
    ) -> None:
        """Moves on by some real seconds. A story of the `selected` instrument is preferred."""
        before, self._live = self._live, stories_in(listings)
        self._told &= self._live.keys()
        self._age += seconds if clock.speed else 0
        had_ended = self.has_ended
        self._end_or_expire()

        def rank(story: Story) -> tuple[bool, bool, Instant]:
            is_selected = story.scope is Scope.SYMBOL and story.name == selected
            return story.scope is Scope.MARKET, is_selected, story.started_at

        fresh = clock.now - _FRESH_SECONDS * SECOND * max(clock.speed, 1)
        waiting = [
            story
            for story in self._live.keys() - self._told
            if not story.is_brief or story.started_at >= fresh
        ]
        best, shown = max(sorted(waiting), key=rank, default=None), self.shown
        if best is None or best == shown:
            return
        is_wanted_now = not clock.speed and best not in before
        if shown is None:
            takes_over = self._age >= MAP_SECONDS or not clock.speed or any(rank(best)[:2])
        elif self.has_ended:
            takes_over = best.scope is Scope.MARKET or (had_ended and is_wanted_now)
        else:
            left = (self.members[0].phase.ends_at - clock.now) / SECOND
            has_had_turn = self._age >= TURN_SECONDS and left > TURN_SECONDS * clock.speed
            takes_over = rank(best)[:2] > rank(shown)[:2] or (
                rank(best) > rank(shown) and (is_wanted_now or has_had_turn)
            )
        if takes_over:
            self._show(best, 0)

    def _end_or_expire(self) -> None:
        shown = self.shown
        if shown is None:
            return
        if self.has_ended:
            if self._age >= RESULT_SECONDS:
                self._show(None, 0)
        elif shown in self._live:
            self.members = self._live[shown]
            if shown.is_brief and self._age >= HALT_SECONDS:
                self._told.add(shown)
                self._show(None, 0)
        elif shown.is_call and not all(listing.session in HELD for listing in self.members):
            self.has_ended, self._age = True, 0
        else:
            self._show(None, inf)

    def _show(self, story: Story | None, age: float) -> None:
        self.shown, self.has_ended, self._age = story, False, age
        self.members = self._live[story] if story else []
