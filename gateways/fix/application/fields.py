"""The parts that every gateway's messages are made of: instruments, times and parties."""

from zoneinfo import ZoneInfo

from engine.model.firms import Owner
from engine.model.times import Instant
from engine.state.state import State
from gateways.fix.application import values
from gateways.fix.session.setup import FixSessionState
from gateways.fix.wire.codec import timestamp
from gateways.fix.wire.dictionary import Dictionary
from gateways.fix.wire.message import Message

Pairs = list[tuple[int, object]]

PARTITION = 1180, 1
"""ApplID. Sandown has one matching partition."""
NORMAL_BOOK = 30001, 1
"""OrderBook."""


class BusinessRejectError(Exception):
    """A well-formed request cannot be given to the engine, and gets a business reject."""

    def __init__(self, text: str, tag: int | None = None, reason: int = 0) -> None:
        super().__init__(text)
        self.tag = tag
        self.reason = reason


class FieldMapper:
    """Turns one market's symbols and times into FIX fields."""

    def __init__(self, state: State, dictionary: Dictionary) -> None:
        self.zone = ZoneInfo(state.profile.timezone)
        self.echo = dictionary.echo
        self._ids = {
            symbol: str(listing.instrument.id) for symbol, listing in state.listings.items()
        }
        self.symbols = {number: symbol for symbol, number in self._ids.items()}
        """Each symbol, by its SecurityID (48)."""

    def instrument(self, symbol: str) -> Pairs:
        return [(48, self._ids[symbol]), (22, 8)] if symbol in self._ids else []

    def time(self, at: Instant) -> str:
        return timestamp(at, self.zone)

    def second(self, at: Instant) -> str:
        """Return a UTC timestamp with no milliseconds."""
        return self.time(at).partition(".")[0]


def next_report_id(session_state: FixSessionState) -> str:
    """Return a new ID, for a report that has none from the engine."""
    return f"{session_state.login.comp_id}-{session_state.store.next_serial()}"


def parties_of(message: Message) -> dict[int, str]:
    """Return each party's ID by role. If a role is repeated, the last counts (Vol 02 §3.10.1.8)."""
    return {int(party[452]): party[448] for party in message.groups.get(453, [])}


def parties(by_role: dict[int, str]) -> Pairs:
    """Return the Parties group (453), leaving out each role that has no name."""
    named = {role: name for role, name in by_role.items() if name}
    fields: Pairs = [(453, len(named) or None)]
    for role, name in named.items():
        fields += [(448, name), (447, "D"), (452, role)]
    return fields


def roles_of(owner: Owner) -> dict[int, str]:
    return {values.TRADER: owner.trader, values.TRADER_GROUP: owner.group, values.FIRM: owner.firm}
