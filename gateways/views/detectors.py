"""The interface between the surveillance and the detectors of abusive patterns."""

from collections.abc import Callable, Mapping
from typing import Any, Protocol

from engine.state.state import State
from gateways.api.alerts import Alert

RaiseAlert = Callable[[Alert], None]
"""Takes an alert whose `id` is 0, and gives it an ID.

An alert with the kind, firm, symbol and `since` of an earlier one reports the same pattern. It
brings the earlier one's text, evidence and links up to date, unless that one is closed.
"""


class Detector(Protocol):
    """Finds a pattern in today's events, which it gets in order and with no gaps.

    A new detector is made for each day, and after a restart or a rewind. It is then shown the
    latest steps again, and what it raises from those is ignored. So its first event may be from
    the middle of a day, and may be about an order whose entry it has not seen.
    """

    @property
    def handlers(self) -> Mapping[type, Callable[[Any], None]]:
        """The method that examines each class of event. The surveillance reads this once."""

    def resume(self, state: State) -> None:
        """Takes the market's state, once the latest steps have been shown again."""
