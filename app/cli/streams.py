"""Standard output and standard error, whose reader may go away at any time.

A pipe closes when `head` has had enough, and a terminal closes with its window. Neither is an
error. What is written from then on is dropped, so a command still finishes its work and gives its
own exit status. A command that does nothing but print asks `output_has_closed`, and stops.
"""

import io
import os
import sys
from typing import TextIO

from app.system import reader_has_gone
from gateways.api.errors import UserError


class _Stream(io.TextIOWrapper):
    has_reader = True

    def write(self, text: str) -> int:
        try:
            return super().write(text)
        except OSError as error:
            self._give_up(error)
            return len(text)

    def flush(self) -> None:
        try:
            super().flush()
        except OSError as error:
            self._give_up(error)

    def _give_up(self, error: OSError) -> None:
        """Discard all further output, and raise the error unless the reader has merely gone.

        A real error, such as a full disk, is thus raised once, and not again when Python exits.
        """
        gone = reader_has_gone(error, self.fileno())
        self.has_reader = False
        discard(self)
        if not gone:
            raise error


def prepare_streams() -> None:
    """Make both streams UTF-8, whatever the locale, and safe to write when nobody reads them."""
    for name in "stdout", "stderr":
        if isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            prepared = _Stream(
                stream.buffer,
                encoding="utf-8",
                errors="backslashreplace",
                line_buffering=stream.line_buffering,
                write_through=stream.write_through,
            )
            setattr(sys, name, prepared)


def output_has_closed() -> bool:
    return isinstance(sys.stdout, _Stream) and not sys.stdout.has_reader


def discard(stream: TextIO) -> None:
    """Send what the stream still holds, and all that follows, to the null device."""
    null = os.open(os.devnull, os.O_WRONLY)
    os.dup2(null, stream.fileno())
    os.close(null)


def warn(text: str) -> None:
    print(f"sandown: {' '.join(text.splitlines())}", file=sys.stderr)


def raise_faults(faults: list[str]) -> None:
    """Prints each fault on a line of its own. The last is raised, so that the command fails."""
    for fault in faults[:-1]:
        warn(fault)
    if faults:
        raise UserError(faults[-1])
