"""A gateway's open connections, served in turn.

A connection is *silent* until it has sent one whole message. Silent connections share a small part
of the process's file descriptors, and a newcomer takes the place of the oldest. So however many of
them there are, a client that sends its Logon when it connects gets in.
"""

import logging
import os
import sys
from abc import ABC, abstractmethod
from collections import deque
from time import time
from typing import Any, ClassVar, Generic, TypeVar
from weakref import WeakSet

from gateways.net.sockets import DisconnectError, Socket

S = TypeVar("S", bound=Socket)

MAX_CONNECTIONS = 200
MAX_SILENT = 160
"""The most silent connections over all gateways, if that is within a fifth of the open files."""
LOGON_SECONDS = 10

log = logging.getLogger(__name__)


class Pool(ABC, Generic[S]):
    _all: ClassVar[WeakSet["Pool[Any]"]] = WeakSet()
    """Every pool of this process, since they draw on the same file descriptors."""

    def __init__(self) -> None:
        self.connections: deque[S] = deque()
        self._silent: dict[S, None] = {}
        """The connections that have not yet sent a whole message, oldest first."""
        Pool._all.add(self)

    @abstractmethod
    def _serve_one(self, connection: S, now: float) -> bool:
        """Do one piece of a connection's work. Returns False if it has none.

        Raise `DisconnectError` to close the connection.
        """

    @abstractmethod
    def _refuse(self, connection: S, why: str) -> None:
        """Close a connection, and keep the cause for the operator."""

    def serve(self) -> bool:
        """Do one piece of work for the next connection that has any. Returns False if none has."""
        connections = self.connections
        for _ in range(len(connections)):
            connections.rotate()
            if not (connection := connections[0]).done and self._serve_safely(connection):
                if self._silent:
                    self._silent.pop(connection, None)
                return True
        return False

    def disconnect_all(self) -> None:
        self._silent.clear()
        while self.connections:
            self.connections.pop().disconnect()

    def _admit(self, connection: S, others: int) -> None:
        """Add a new connection, closing a silent one if it needs the place.

        `others` is how many connections are already open on the same port.
        """
        if others >= MAX_CONNECTIONS and not self._silent:
            self._refuse(connection, f"{others} connections are open already.")
            connection.disconnect()
            return
        if others >= MAX_CONNECTIONS:
            self._close_oldest_silent()
        elif sum(len(pool._silent) for pool in Pool._all) >= _silent_limit():
            max(Pool._all, key=lambda pool: len(pool._silent))._close_oldest_silent()
        self.connections.append(connection)
        self._silent[connection] = None

    def _close_oldest_silent(self) -> None:
        """Close the oldest silent connection, sparing if possible any whose bytes await a turn."""
        oldest = min(self._silent, key=lambda connection: bool(connection.unread))
        del self._silent[oldest]
        self.connections.remove(oldest)
        self._refuse(oldest, "It had sent no Logon, and a newer connection needed its place.")
        oldest.disconnect()

    def _check_logon_deadline(self, connection: S, now: float) -> None:
        """Raise DisconnectError if a connection that has not logged on has run out of time."""
        if now - connection.opened_at >= LOGON_SECONDS:
            raise DisconnectError(f"No well-formed Logon came within {LOGON_SECONDS} seconds.")

    def _flush(self) -> list[S]:
        """Write the committed messages, then close and return the connections that are done."""
        now, ended = time(), []
        for connection in self.connections:
            if not connection.flush(now):
                self._refuse(connection, "It stopped reading its messages.")
            if connection.done:
                ended.append(connection)
        for connection in ended:
            self.connections.remove(connection)
            self._silent.pop(connection, None)
            if connection.should_linger:
                connection.disconnect_gracefully()
            else:
                connection.disconnect()
        return ended

    def _serve_safely(self, connection: S) -> bool:
        try:
            return self._serve_one(connection, time())
        except Exception as error:
            self.close_on_error(connection, error)
        return True

    def close_on_error(self, connection: S, error: Exception) -> None:
        """Close the connection whose work raised an error, so that the market carries on."""
        if isinstance(error, DisconnectError):
            self._refuse(connection, str(error))
        else:
            log.error("A client's message could not be handled", exc_info=error)
            self._refuse(connection, f"A fault in Sandown: {error!r}")


def _silent_limit() -> int:
    """Returns how many silent connections may be open. Windows has no limit on open files."""
    open_files = -1
    if sys.platform != "win32":
        open_files = os.sysconf("SC_OPEN_MAX")
    return MAX_SILENT if open_files < 0 else min(MAX_SILENT, open_files // 5)
