"""The queue in which commands from the desks and the control API wait for the venue's next turn."""

import asyncio
from collections import deque
from collections.abc import Callable

from engine.model.commands import Command
from engine.model.events import Event
from gateways.port import Step, Subscriber, UnavailableError

MAX_WAITING = 10_000

Reply = asyncio.Future[list[Event]]


class Requests(Subscriber):
    """Executes queued commands in order, and resolves each one's reply after the commit."""

    def __init__(self, execute: Callable[[Command], list[Event]]) -> None:
        self._execute = execute
        self._waiting: deque[tuple[Command, Reply]] = deque()
        self._uncommitted: list[tuple[list[Event], Reply]] = []

    def add(self, command: Command) -> Reply:
        if len(self._waiting) >= MAX_WAITING:
            raise UnavailableError(f"{MAX_WAITING:,} requests are waiting already.")
        reply: Reply = asyncio.get_running_loop().create_future()
        self._waiting.append((command, reply))
        return reply

    def serve(self) -> bool:
        if not self._waiting:
            return False
        command, reply = self._waiting.popleft()
        try:
            self._uncommitted.append((self._execute(command), reply))
        except UnavailableError as error:
            _fail(reply, str(error))
        return True

    def publish(self, steps: list[Step]) -> None:
        for own_events, reply in self._uncommitted:
            if not reply.done():
                reply.set_result(own_events)
        self._uncommitted.clear()

    def fail(self, reason: str) -> None:
        """Raise UnavailableError in everyone who awaits a reply."""
        for _, reply in self._waiting:
            _fail(reply, reason)
        for _, reply in self._uncommitted:
            _fail(reply, f"{reason} The request takes effect only if that is mended.")
        self._waiting.clear()
        self._uncommitted.clear()


def _fail(reply: Reply, reason: str) -> None:
    if not reply.done():
        reply.set_exception(UnavailableError(reason))
