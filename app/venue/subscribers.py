"""Those who follow a market. Each is called only for the parts of a turn that it has."""

import logging
from collections.abc import Callable
from operator import call

from engine.model.events import Event
from gateways.port import Follower, Record

log = logging.getLogger(__name__)


class Followers:
    def __init__(self) -> None:
        self._sort([])

    def add(self, follower: Follower) -> None:
        self._sort([*self._all, follower])

    def remove(self, follower: Follower) -> None:
        self._sort([each for each in self._all if each is not follower])

    def serve(self, out_of_time: Callable[[], bool]) -> bool:
        """One piece of work from each in turn. True if some is left."""
        sources = self._serving
        while sources := [source for source in sources if source.serve()]:
            if out_of_time():
                return True
        return False

    def stage(self, events: list[Event], kinds: set[type], *, crowds: bool) -> None:
        for follower in self._hearing_crowd if crowds else self._staging:
            if not follower.staged.isdisjoint(kinds):
                try:
                    follower.stage(events)
                except Exception:
                    # The command stands, so the others must still see it.
                    log.exception("%s failed to follow a command", type(follower).__name__)

    def add_unsaved(self, records: list[Record]) -> None:
        for follower in self._saving:
            records += follower.unsaved()

    def publish(self, events: list[Event]) -> None:
        for follower in self._publishing:
            try:
                follower.publish(events)
            except Exception:
                # The others must still hear what has committed.
                log.exception("%s failed to publish", type(follower).__name__)

    def frozen(self) -> None:
        for follower in self._all:
            follower.frozen()

    def hold_clock(self) -> bool:
        return any(map(call, self._holding))

    def _sort(self, followers: list[Follower]) -> None:
        """The lists are new, so one can come or go while they are being called."""

        def having(method: str) -> list[Follower]:
            idle = getattr(Follower, method)
            return [each for each in followers if getattr(type(each), method) is not idle]

        self._all = followers
        self._serving, self._staging = having("serve"), having("stage")
        self._saving, self._publishing = having("unsaved"), having("publish")
        self._hearing_crowd = [each for each in self._staging if each.hears_crowd]
        self._holding = [each.holds_clock for each in having("holds_clock")]
