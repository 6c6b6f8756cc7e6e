"""The health of the endpoints, for the status bar."""

from time import monotonic

from app.host.addresses import Addresses
from app.venue.venue import Venue
from gateways.desk.protocol import Link
from gateways.fast.feed import Feed
from gateways.fix.account import Account
from gateways.fix.trading import TradingGateway

_PERIOD = 1.0


class Links:
    def __init__(self, venue: Venue, fix: TradingGateway, feed: Feed, addresses: Addresses) -> None:
        self._venue, self._fix, self._feed, self._addresses = venue, fix, feed, addresses
        self._counted_at, self._count, self._rate = monotonic(), 0, 0

    def __call__(self) -> tuple[Link, ...]:
        host, fault = self._addresses.host, self._venue.clock.fault
        control, path = self._addresses.port("control"), self._venue.market.journal.path
        return (
            self._fix_link(),
            self._feed_link(),
            Link("Control", f":{control}", True, f"http://{host}:{control}/v1/"),
            Link(
                "Journal", "" if path else "temporary", not fault, fault or str(path or "Not kept")
            ),
        )

    def _fix_link(self) -> Link:
        accounts, port = self._fix.accounts.values(), self._addresses.port("fix")
        clients = sum(account.logged_on for account in accounts)
        lines = [f"{self._fix.comp_id} at {self._addresses.host}:{port}", *map(_standing, accounts)]
        lines += filter(None, [self._fix.last_refusal])
        return Link(
            "FIX", f":{port}  {clients} client{'s' * (clients != 1)}", True, "\n".join(lines)
        )

    def _feed_link(self) -> Link:
        feed, now = self._feed, monotonic()
        if (elapsed := now - self._counted_at) >= _PERIOD:
            self._rate = round((feed.messages_sent - self._count) / elapsed)
            self._counted_at, self._count = now, feed.messages_sent
        lines = [
            f"{market} {name}: {host}:{port}"
            for market, targets in feed.targets.items()
            for name, addresses in zip("AB", targets, strict=True)
            for host, port in addresses
        ]
        return Link(
            "FAST", f"{self._rate:,} msg/s", not feed.problem, feed.problem or "\n".join(lines)
        )


def _standing(account: Account) -> str:
    state = "logged on" if account.logged_on else "not connected"
    refusal = f". Last refusal: {account.last_refusal}" if account.last_refusal else ""
    return f"{account.login.comp_id} is {state}{refusal}"
