"""A trial load of a stored market, which tells `sandown verify` whether a venue could open it."""

from contextlib import ExitStack

from app.host.loading import damage_explained
from app.host.logins import configured_logins
from app.runtime.addresses import Addresses
from app.runtime.runtime import VenueRuntime
from app.setup.options import Options
from app.store import rewind_points
from app.store.journal import Journal
from app.venue.market import Market
from gateways.fix.session.message_store import MessageStore

_MESSAGE_STORE_KEY = "numbers"
"""A space of records with this key belongs to a FIX `MessageStore`."""


async def check_opens(journal: Journal) -> None:
    """Raise UserError if a venue would refuse the market. Commit nothing, and open no port."""
    options = Options()
    with damage_explained():
        market = Market(journal)
        VenueRuntime(
            market, ExitStack(), options, Addresses(options), configured_logins(options.config)
        )
        market.begin_branch()
        # A venue reads the rest only when a configured login, a rewind or a desk needs it.
        for space in journal.spaces():
            if _MESSAGE_STORE_KEY in journal.read_records(space):
                MessageStore(space, journal.read_records, market.state.day)
        rewind_points.check_readable(journal)
        journal.audit()
