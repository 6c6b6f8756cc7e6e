"""Who takes part in a round, and what each seat has been dealt. These are stored by field name."""

from typing import Any

from msgspec import Struct, field

from engine.model.firms import Member
from engine.model.orders import Side
from engine.model.parents import Benchmark
from engine.model.prices import Price
from engine.model.times import Instant
from gateways.api.cases import PrivateNews, Tender
from gateways.api.scores import Penalty
from gateways.api.training import Role


class Entrant(Struct, frozen=True):
    name: str
    member: Member
    desk: Role = Role.TRADER
    strategy: str = ""
    """How a simulated player plays the seat, or empty for a person's seat."""


def simulated_entrant(number: int, desk: Role, strategy: str, name: str = "") -> Entrant:
    """Returns a simulated player's entry. Each in a round needs a `number` of its own."""
    name, firm, account = name or f"Rival {number}", f"RIVAL{number}", f"98{number:06}"
    return Entrant(name, Member(firm, name, f"{firm}EQ", account[-5:], account), desk, strategy)


class DealtOrder(Struct, frozen=True):
    """A client order, with the terms that the client gave."""

    parent_id: int
    symbol: str
    side: Side
    size: int
    limit: Price | None
    at: Instant
    until: Instant
    benchmark: Benchmark
    at_close: bool
    by_hand: bool


class DealtTender(Struct):
    tender: Tender
    offered: Instant
    reserve: Price | None
    """The worst price that the client takes, if the seat is to name one. No seat is told it."""
    trade_id: int | None = None
    answered: Instant | None = None
    mid: Price = 0
    """The market's price when the tender was offered."""


class DealtQuote(Struct):
    """A duty to quote, and for how many seconds it has applied and has been met."""

    symbol: str
    size: int
    spread_bp: float
    since: Instant
    until: Instant
    in_calls: bool
    due_seconds: int = 0
    met_seconds: int = 0


class DealtDuty(Struct, frozen=True):
    place: str
    title: str
    text: str
    symbol: str


class RoundSeat(Struct):
    name: str
    member: Member
    """The seat's firm. It is the entrant's, unless the round's market has one of that code."""
    desk: Role
    strategy: str
    role: int
    """The index of the seat's role among the case's."""
    number: int
    """How many seats were given the role before this one."""
    symbols: tuple[str, ...]
    """The instruments that the task is about, the main one first."""
    joined: Instant
    briefing: str = ""
    names: dict[str, Any] = field(default_factory=dict)
    """The values that the role's formulas have given to names."""
    orders: list[DealtOrder] = field(default_factory=list)
    tenders: list[DealtTender] = field(default_factory=list)
    position_trades: list[int] = field(default_factory=list)
    """The IDs of the trades that only gave the seat a position."""
    news: list[PrivateNews] = field(default_factory=list)
    quotes: list[DealtQuote] = field(default_factory=list)
    duties: list[DealtDuty] = field(default_factory=list)
    fines: list[Penalty] = field(default_factory=list)
    breaches: dict[int, Instant] = field(default_factory=dict)
    """When the seat was last fined for each limit that it is over now, by the limit's number."""
