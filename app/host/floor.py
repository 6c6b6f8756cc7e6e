"""One market, open for business: its venue and its gateways."""

from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

from app.host.addresses import Addresses
from app.host.links import Links
from app.host.switchboard import Switchboard
from app.setup.options import Options
from app.setup.protocols import DICTIONARIES, TEMPLATES
from app.system import feed_sender
from app.venue.market import Market
from app.venue.venue import Venue
from gateways.desk.local import LocalControlDesk, LocalTradingDesk
from gateways.directory import SPACE, Directory
from gateways.fast.feed import Feed
from gateways.fast.templates import read_templates
from gateways.fix.acceptor import Acceptor
from gateways.fix.dictionary import Dictionary
from gateways.fix.drop_copy import DropCopyGateway
from gateways.fix.post_trade.gateway import PostTradeGateway
from gateways.fix.setup import Setup
from gateways.fix.trading.gateway import TradingGateway
from gateways.logins import Gateway, Grant, LoginView
from gateways.operator import Operator
from gateways.wiretap import Wiretap


class Floor:
    feed: Feed

    def __init__(
        self, market: Market, held: ExitStack, options: Options, grants: list[Grant]
    ) -> None:
        """`held` is what the market has open, and is closed with the floor.

        FIX follows the market from here on, so its clients hear what happens before `start`.
        """
        config, self._held = options.config, held
        self.venue = venue = Venue(market, config.limits.crowd_history_days)
        self.directory, self.wiretap = Directory(grants, venue.recall(SPACE)), Wiretap()
        setup = Setup(
            venue,
            Dictionary(*DICTIONARIES),
            self.directory,
            self.wiretap,
            config.passwords,
            config.limits.throttle,
            config.limits.downloads,
            config.keep_sequence_numbers,
        )
        drop_copy = DropCopyGateway(setup)
        acceptors = TradingGateway(setup, drop_copy.copy), drop_copy, PostTradeGateway(setup)
        self.acceptors: dict[Gateway, Acceptor] = {each.gateway: each for each in acceptors}
        self.operator = Operator(venue, self.directory, self.logins)
        for follower in self.directory, *acceptors:
            venue.attach(follower)

    def logins(self) -> list[LoginView]:
        return [x.view() for each in self.acceptors.values() for x in each.accounts.values()]

    def start(
        self, options: Options, addresses: Addresses, endpoints: Callable[[], dict[str, Any]]
    ) -> None:
        state = self.venue.state
        markets = dict.fromkeys(segment.market for segment in state.profile.segments.values())
        self.feed = Feed(
            state,
            read_templates(TEMPLATES),
            addresses.feeds(list(markets)),
            self._held.enter_context(feed_sender(options.bind)),
        )
        self.venue.attach(self.feed)
        self._links = Links(self.venue, list(self.acceptors.values()), self.feed, addresses)
        self._switchboard = Switchboard(self._links, self.wiretap, endpoints)
        self.venue.start(options.speed)

    def desks(self) -> tuple[LocalTradingDesk, LocalControlDesk]:
        """The first firm's trader's, and Market Operations'."""
        first = next(iter(self.venue.state.members.values()))
        trader = LocalTradingDesk(self.venue, first, self._links)
        return trader, LocalControlDesk(self.operator, self._links, self._switchboard)

    def close(self, farewell: str | None = None) -> None:
        """At a shutdown Vol 02 §5.3 sends no Logout. A change of market needs one."""
        with self._held:
            for acceptor in self.acceptors.values():
                self._held.callback(acceptor.door.hang_up_all)
                if farewell:
                    acceptor.log_out_all(farewell)
            self.venue.stop()
