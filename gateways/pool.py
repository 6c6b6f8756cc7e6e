"""A gateway's open connections, served in turn."""

import logging
from abc import ABC, abstractmethod
from collections import deque
from time import time
from typing import Generic, TypeVar

from gateways.sockets import BrokenLineError, Socket

S = TypeVar("S", bound=Socket)

MOST_CONNECTIONS = 200
LOGON_SECONDS = 10

log = logging.getLogger(__name__)


class Pool(ABC, Generic[S]):
    def __init__(self) -> None:
        self.connections: deque[S] = deque()

    @abstractmethod
    def _step(self, connection: S, now: float) -> bool:
        """One piece of its work. False if it has none. `BrokenLineError` closes it."""

    @abstractmethod
    def _refuse(self, connection: S, why: str) -> None:
        """Close it, and keep the cause for the operator."""

    def serve(self) -> bool:
        connections = self.connections
        for _ in range(len(connections)):
            connections.rotate()
            if not connections[0].done and self._guarded(connections[0]):
                return True
        return False

    def hang_up_all(self) -> None:
        while self.connections:
            self.connections.pop().hang_up()

    def _admit(self, connection: S, others: int) -> None:
        if others < MOST_CONNECTIONS:
            self.connections.append(connection)
        else:
            self._refuse(connection, f"{others} connections are open already.")
            connection.hang_up()

    def _check_time(self, connection: S, now: float) -> None:
        """For one that has not logged on."""
        if now - connection.opened_at >= LOGON_SECONDS:
            raise BrokenLineError(f"No well-formed Logon came within {LOGON_SECONDS} seconds.")

    def _flush(self) -> list[S]:
        """Write what has committed, and hang up where that was the last. Returns those."""
        now, ended = time(), []
        for connection in self.connections:
            if not connection.flush(now):
                self._refuse(connection, "It stopped reading its messages.")
            if connection.done:
                ended.append(connection)
        for connection in ended:
            self.connections.remove(connection)
            (connection.see_out if connection.sent_away else connection.hang_up)()
        return ended

    def _guarded(self, connection: S) -> bool:
        try:
            return self._step(connection, time())
        except BrokenLineError as error:
            self._refuse(connection, str(error))
        except Exception as error:
            # One client's message must never stop the market for the rest.
            log.exception("A client's message could not be handled")
            self._refuse(connection, f"A fault in Sandown: {error!r}")
        return True
