"""What the FIX gateways share."""

from dataclasses import dataclass

from gateways.directory import Directory
from gateways.fix.dictionary import Dictionary
from gateways.guard import Guard
from gateways.port import VenuePort
from gateways.wiretap import Wiretap


@dataclass(frozen=True)
class Setup:
    venue: VenuePort
    dictionary: Dictionary
    directory: Directory
    wiretap: Wiretap
    guard: Guard
    throttle: int
    downloads: int
    """For each login, each day."""
    keep_numbers: bool
    """Sequence numbers run on from one market day to the next."""
