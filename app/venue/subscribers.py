"""A market's subscribers, called as a group at each stage of a turn."""

import logging
from collections.abc import Callable
from operator import call

from engine.model.events import Event
from gateways.port import Record, Step, Subscriber

log = logging.getLogger(__name__)


class Subscribers:
    """Calls subscribers in the order of their attachment, skipping methods they do not override."""

    def __init__(self) -> None:
        self._set_subscribers([])

    def add(self, subscriber: Subscriber) -> None:
        self._set_subscribers([*self._all, subscriber])

    def remove(self, subscriber: Subscriber) -> None:
        self._set_subscribers([other for other in self._all if other is not subscriber])

    def serve(self, out_of_time: Callable[[], bool]) -> bool:
        """Serve one piece of work from each subscriber in rotation, until all is done.

        Returns True if time ran out first.
        """
        sources = self._serving
        while sources := [source for source in sources if source.serve()]:
            if out_of_time():
                return True
        return False

    def stage(self, events: list[Event], kinds: set[type], *, crowd_only: bool) -> None:
        """Show a command's uncommitted events to the subscribers that asked for their `kinds`."""
        for subscriber in self._staging_crowd if crowd_only else self._staging:
            if not subscriber.staged_kinds.isdisjoint(kinds):
                try:
                    subscriber.stage(events)
                except Exception:
                    # The command has been applied, so the other subscribers must still see it.
                    log.exception("%s failed to follow a command", type(subscriber).__name__)

    def add_unsaved(self, records: list[Record]) -> None:
        """Append each subscriber's changed records to `records`."""
        for subscriber in self._saving:
            records += subscriber.take_unsaved()

    def publish(self, steps: list[Step]) -> None:
        for subscriber in self._publishing:
            try:
                subscriber.publish(steps)
            except Exception:
                # The other subscribers must still see what has committed.
                log.exception("%s failed to publish", type(subscriber).__name__)

    def on_frozen(self) -> None:
        for subscriber in self._all:
            subscriber.on_frozen()

    def holds_clock(self) -> bool:
        return any(map(call, self._clock_holds))

    def _set_subscribers(self, subscribers: list[Subscriber]) -> None:
        """Build new lists, so that a subscriber can come or go while the old ones are iterated."""

        def overriding(method: str) -> list[Subscriber]:
            default = getattr(Subscriber, method)
            return [
                subscriber
                for subscriber in subscribers
                if getattr(type(subscriber), method) is not default
            ]

        self._all = subscribers
        self._serving = overriding("serve")
        self._staging = overriding("stage")
        self._saving = overriding("take_unsaved")
        self._publishing = overriding("publish")
        self._staging_crowd = [
            subscriber for subscriber in self._staging if subscriber.stages_crowd_steps
        ]
        self._clock_holds = [subscriber.holds_clock for subscriber in overriding("holds_clock")]
