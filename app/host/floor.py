"""One market, open for business: its venue and its gateways."""

from contextlib import ExitStack

from app.host.addresses import Addresses
from app.host.links import Links
from app.setup.options import Options
from app.system import feed_sender
from app.venue.market import Market
from app.venue.venue import Venue
from gateways.desk.local import LocalDesk
from gateways.fast.feed import Feed
from gateways.fast.templates import read_templates
from gateways.fix.dictionary import Dictionary
from gateways.fix.trading import TradingGateway
from gateways.logins import Login
from resources import path_of

TEMPLATES = path_of("fast/templates.xml")
DICTIONARIES = path_of("fix/FIXT11.xml"), path_of("fix/FIX50SP2.xml")


class Floor:
    def __init__(
        self,
        market: Market,
        held: ExitStack,
        options: Options,
        addresses: Addresses,
        logins: list[Login],
    ) -> None:
        """`held` is what the market has open. It is closed with the floor."""
        limits, state = options.config.limits, market.state
        self._held = held
        self.venue = Venue(market, options.speed, limits.crowd_history_days)
        self.fix = TradingGateway(self.venue, Dictionary(*DICTIONARIES), logins, limits.throttle)
        markets = dict.fromkeys(segment.market for segment in state.profile.segments.values())
        self.feed = Feed(
            state,
            read_templates(TEMPLATES),
            {name: addresses.feed(name) for name in markets},
            held.enter_context(feed_sender(options.bind)),
        )
        self.venue.attach(self.fix)
        self.venue.attach(self.feed)
        self._links = Links(self.venue, self.fix, self.feed, addresses)

    def desks(self) -> tuple[LocalDesk, LocalDesk]:
        """The first firm's trader's, and Market Operations'."""
        first = next(iter(self.venue.state.members.values()))
        return LocalDesk(self.venue, first, self._links), LocalDesk(self.venue, None, self._links)

    def close(self, farewell: str | None = None) -> None:
        """At a shutdown Vol 02 §5.3 sends no Logout. A change of market needs one."""
        with self._held:
            self._held.callback(self.fix.hang_up_all)
            if farewell:
                self.fix.log_out_all(farewell)
            self.venue.stop()
