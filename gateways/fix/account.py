"""One CompID's standing at a gateway."""

from dataclasses import dataclass

from gateways.fix.ledger import Ledger
from gateways.fix.throttle import Throttle
from gateways.logins import Login


@dataclass
class Account:
    login: Login
    ledger: Ledger
    throttle: Throttle
    logged_on: bool = False
    last_refusal: str | None = None
    """The exact cause, for the operator. A client is often told less."""
