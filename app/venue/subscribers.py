"""Those who follow a market. Each is called only for the parts of a turn that it has."""

import logging
from collections.abc import Callable
from operator import call

from engine.model.events import Event
from gateways.port import Record, Step, Subscriber

log = logging.getLogger(__name__)


class Subscribers:
    def __init__(self) -> None:
        self._sort([])

    def add(self, subscriber: Subscriber) -> None:
        self._sort([*self._all, subscriber])

    def remove(self, subscriber: Subscriber) -> None:
        self._sort([each for each in self._all if each is not subscriber])

    def serve(self, out_of_time: Callable[[], bool]) -> bool:
        """One piece of work from each in turn. True if some is left."""
        sources = self._serving
        while sources := [source for source in sources if source.serve()]:
            if out_of_time():
                return True
        return False

    def stage(self, events: list[Event], kinds: set[type], *, crowds: bool) -> None:
        for subscriber in self._hearing_crowd if crowds else self._staging:
            if not subscriber.staged_kinds.isdisjoint(kinds):
                try:
                    subscriber.stage(events)
                except Exception:
                    # The command stands, so the others must still see it.
                    log.exception("%s failed to follow a command", type(subscriber).__name__)

    def add_unsaved(self, records: list[Record]) -> None:
        for subscriber in self._saving:
            records += subscriber.take_unsaved()

    def publish(self, steps: list[Step]) -> None:
        for subscriber in self._publishing:
            try:
                subscriber.publish(steps)
            except Exception:
                # The others must still hear what has committed.
                log.exception("%s failed to publish", type(subscriber).__name__)

    def on_frozen(self) -> None:
        for subscriber in self._all:
            subscriber.on_frozen()

    def hold_clock(self) -> bool:
        return any(map(call, self._holding))

    def _sort(self, subscribers: list[Subscriber]) -> None:
        """The lists are new, so one can come or go while they are being called."""

        def having(method: str) -> list[Subscriber]:
            idle = getattr(Subscriber, method)
            return [each for each in subscribers if getattr(type(each), method) is not idle]

        self._all = subscribers
        self._serving, self._staging = having("serve"), having("stage")
        self._saving, self._publishing = having("take_unsaved"), having("publish")
        self._hearing_crowd = [each for each in self._staging if each.stages_crowd_steps]
        self._holding = [each.holds_clock for each in having("holds_clock")]
