"""One CompID's standing at a gateway."""

from collections import deque
from dataclasses import dataclass, field

from engine.operations.logins import Switch
from gateways.fix.ledger import Ledger
from gateways.fix.throttle import Throttle
from gateways.logins import Login, LoginView
from gateways.wiretap import Tap, Way

MOST_FAILED_LOGONS = 5
FAILED_LOGON_SECONDS = 60
_MOST_REMEMBERED = 100


@dataclass
class Account:
    login: Login
    ledger: Ledger
    throttle: Throttle
    tap: Tap
    logged_on: bool = False
    wrong_passwords: deque[tuple[str, float]] = field(
        default_factory=lambda: deque(maxlen=_MOST_REMEMBERED)
    )
    """Where each came from, and when."""

    def shuts_out(self, address: str, now: float) -> bool:
        """It goes by address, so that a stranger's guesses cannot keep the owner out."""
        times = (at for source, at in self.wrong_passwords if source == address)
        return sum(abs(now - at) < FAILED_LOGON_SECONDS for at in times) >= MOST_FAILED_LOGONS

    def next_id(self) -> str:
        """For a report that has no ID of the engine's."""
        return f"{self.login.comp_id}-{self.ledger.next_serial()}"

    def view(self) -> LoginView:
        login, ledger, meters = self.login, self.ledger, self.tap.meters
        return LoginView(
            gateway=login.grant.gateway,
            comp_id=login.comp_id,
            who=login.member.who,
            locked=login.standing.locked,
            logged_on=self.logged_on,
            next_in=ledger.next_in,
            next_out=ledger.next_out,
            last_refusal=self.tap.last_refusal,
            switches=tuple(filter(login.has, Switch)),
            rate_in=meters[Way.IN].rate,
            rate_out=meters[Way.OUT].rate,
            held=ledger.holding,
        )
