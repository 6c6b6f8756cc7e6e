"""What the FIX gateways share."""

from dataclasses import dataclass

from gateways.auth.authenticator import Authenticator
from gateways.auth.directory import Directory
from gateways.fix.wire.dictionary import Dictionary
from gateways.net.wiretap import Wiretap
from gateways.port import VenuePort


@dataclass(frozen=True)
class AcceptorSetup:
    venue: VenuePort
    dictionary: Dictionary
    directory: Directory
    wiretap: Wiretap
    authenticator: Authenticator
    throttle: int
    downloads: int
    """For each login, each day."""
    keep_numbers: bool
    """Sequence numbers run on from one market day to the next."""
