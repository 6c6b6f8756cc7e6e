"""`sandown feed listen`."""

import json
import selectors
import signal
import socket
import sys
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from itertools import islice
from pathlib import Path
from typing import Any

from app.client.control import ask
from app.errors import UserError
from app.setup.config import address_of
from app.store.folder import DataFolder
from app.system import feed_receiver
from gateways.fast.decoder import Decoder
from gateways.fast.display import describe
from gateways.fast.templates import Values, read_templates
from gateways.fast.wire import FastError

_SILENCE = 5
"""Seconds. Heartbeats come more often than this."""


def run(data: Path | None, as_json: bool, count: int | None) -> None:
    folder = DataFolder(data)
    endpoints = folder.read_endpoints()
    feeds = dict(endpoints["fast"])
    decoder = Decoder(read_templates(Path(feeds.pop("templates"))))
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with ExitStack() as stack, suppress(KeyboardInterrupt):
        selector = stack.enter_context(selectors.DefaultSelector())
        for feed in feeds.values():
            receiver = stack.enter_context(_join(feed["a"], endpoints["host"]))
            selector.register(receiver, selectors.EVENT_READ, receiver)
        symbols = {} if as_json else _symbols(endpoints)
        _note(f"Listening to {', '.join(feed['a'] for feed in feeds.values())}. Ctrl+C stops.")
        for message in islice(_noting_gaps(_messages(selector, decoder, folder)), count):
            line = json.dumps(message, default=str) if as_json else describe(message, symbols)
            print(line, flush=True)


def _join(address: str, interface: str) -> socket.socket:
    try:
        return feed_receiver(*address_of(address), interface)
    except OSError as error:
        raise UserError(
            f"Cannot listen to {address}: {error.strerror}. Where multicast is not available, "
            "give the venue a unicast address for the A feed in a --config file."
        ) from error


def _messages(
    selector: selectors.BaseSelector, decoder: Decoder, folder: DataFolder
) -> Iterator[Values]:
    while True:
        ready = selector.select(_SILENCE)
        if not ready:
            # This ends the command if the silence is because the venue has stopped.
            folder.read_endpoints()
        for key, _ in ready:
            try:
                yield from decoder.datagram(key.data.recv(65_536))
            except FastError as error:
                _note(f"Passed over a datagram: {error}.")


def _noting_gaps(messages: Iterator[Values]) -> Iterator[Values]:
    expected: dict[str, int] = {}
    for message in messages:
        channel, number = message["ApplID"], message.get("ApplSeqNum")
        seen = message.get("ApplNewSeqNum", 0) if number is None else number
        if seen > expected.get(channel, seen):
            _note(f"{channel} lost messages {expected[channel]} to {seen - 1}.")
        expected[channel] = seen + (number is not None)
        yield message


def _symbols(endpoints: dict[str, Any]) -> dict[str, str]:
    """Definitions go out at the start of the day, so a late listener asks the control API."""
    try:
        return {str(each["id"]): each["symbol"] for each in ask(endpoints, "instruments")}
    except UserError:
        return {}


def _note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
