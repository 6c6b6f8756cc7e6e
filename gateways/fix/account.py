"""One CompID's standing at a gateway."""

from dataclasses import dataclass

from gateways.fix.ledger import Ledger
from gateways.fix.throttle import Throttle
from gateways.logins import Login, LoginView


@dataclass
class Account:
    login: Login
    ledger: Ledger
    throttle: Throttle
    logged_on: bool = False
    last_refusal: str | None = None
    """The exact cause, for the operator. A client is often told less."""

    def view(self) -> LoginView:
        login, ledger = self.login, self.ledger
        return LoginView(
            login.grant.gateway,
            login.comp_id,
            login.member.who,
            login.standing.locked,
            self.logged_on,
            ledger.next_in,
            ledger.next_out,
            self.last_refusal,
        )
