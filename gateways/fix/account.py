"""One CompID's standing at a gateway."""

from dataclasses import dataclass

from msgspec.structs import replace

from gateways.fix.ledger import Ledger
from gateways.fix.throttle import Throttle
from gateways.logins import Login, LoginView
from gateways.wiretap import Tap


@dataclass
class Account:
    login: Login
    ledger: Ledger
    throttle: Throttle
    tap: Tap
    logged_on: bool = False

    def next_id(self) -> str:
        """For a report that has no ID of the engine's."""
        return f"{self.login.comp_id}-{self.ledger.next_serial()}"

    def view(self) -> LoginView:
        ledger, view = self.ledger, self.login.view(self.logged_on, self.tap)
        return replace(
            view, next_in=ledger.next_in, next_out=ledger.next_out, held=len(ledger.held)
        )
