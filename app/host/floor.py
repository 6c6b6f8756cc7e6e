"""One market, open for business: its venue and its gateways."""

from contextlib import ExitStack

from app.host.addresses import Addresses
from app.host.links import Links
from app.setup.options import Options
from app.system import feed_sender
from app.venue.market import Market
from app.venue.venue import Venue
from gateways.desk.local import LocalControlDesk, LocalTradingDesk
from gateways.directory import SPACE, Directory
from gateways.fast.feed import Feed
from gateways.fast.templates import read_templates
from gateways.fix.dictionary import Dictionary
from gateways.fix.trading import TradingGateway
from gateways.logins import Grant, LoginView
from gateways.operator import Operator
from resources import path_of

TEMPLATES = path_of("fast/templates.xml")
DICTIONARIES = path_of("fix/FIXT11.xml"), path_of("fix/FIX50SP2.xml")


class Floor:
    feed: Feed

    def __init__(
        self, market: Market, held: ExitStack, options: Options, grants: list[Grant]
    ) -> None:
        """`held` is what the market has open, and is closed with the floor.

        FIX follows the market from here on, so its clients hear what happens before `start`.
        """
        limits, self._held = options.config.limits, held
        self.venue = Venue(market, limits.crowd_history_days)
        self.directory = Directory(grants, self.venue.recall(SPACE))
        dictionary = Dictionary(*DICTIONARIES)
        self.fix = TradingGateway(self.venue, dictionary, self.directory, limits.throttle)
        self.operator = Operator(self.venue, self.directory, self.logins)
        self.venue.attach(self.directory)
        self.venue.attach(self.fix)

    def logins(self) -> list[LoginView]:
        return [account.view() for account in self.fix.accounts.values()]

    def start(self, options: Options, addresses: Addresses) -> None:
        state = self.venue.state
        markets = dict.fromkeys(segment.market for segment in state.profile.segments.values())
        self.feed = Feed(
            state,
            read_templates(TEMPLATES),
            addresses.feeds(list(markets)),
            self._held.enter_context(feed_sender(options.bind)),
        )
        self.venue.attach(self.feed)
        self._links = Links(self.venue, self.fix, self.feed, addresses)
        self.venue.start(options.speed)

    def desks(self) -> tuple[LocalTradingDesk, LocalControlDesk]:
        """The first firm's trader's, and Market Operations'."""
        first = next(iter(self.venue.state.members.values()))
        return LocalTradingDesk(self.venue, first, self._links), LocalControlDesk(
            self.operator, self._links
        )

    def close(self, farewell: str | None = None) -> None:
        """At a shutdown Vol 02 §5.3 sends no Logout. A change of market needs one."""
        with self._held:
            self._held.callback(self.fix.hang_up_all)
            if farewell:
                self.fix.log_out_all(farewell)
            self.venue.stop()
