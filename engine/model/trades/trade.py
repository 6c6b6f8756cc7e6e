"""A `Trade`, which names its parties, and a `Print`, which is what the market sees of it."""

from enum import StrEnum, auto

from msgspec.structs import replace

from engine.model.firms import Owner
from engine.model.orders import Capacity, Side
from engine.model.prices import Price
from engine.model.sessions import Session
from engine.model.times import Instant
from engine.model.value import Value


class TradeType(StrEnum):
    AUTOMATIC = "AT"
    UNCROSSING = "UT"
    CROSS = "XT"
    VOLUME_AUCTION = "VT"
    # Off book. The profile has each one's rules.
    BLOCK = "BT"
    BOOK_BUILD = "BK"
    CORPORATE_FINANCE = "CF"
    DELTA = "OD"
    GIVE_UP = "GU"
    LATE = "LT"
    NAMIBIA = "NX"
    PRINCIPAL = "OP"
    OPTION_EXERCISED = "OX"
    PORTFOLIO = "PF"
    TRADED_OPTION_EXERCISED = "TX"
    WARRANT_EXERCISED = "WX"
    ON_BOOK_CONTRA = "PC"
    PUBLISHED_CONTRA = "LC"
    UNPUBLISHED_CONTRA = "NC"
    NEGOTIATED = "ND"


PRICE_FORMING = frozenset({TradeType.AUTOMATIC, TradeType.UNCROSSING})
"""The types of trade that can set the opening and closing prices, and that elect stops."""
ON_BOOK = PRICE_FORMING | {TradeType.CROSS, TradeType.VOLUME_AUCTION}


class TradeStatus(StrEnum):
    LIVE = auto()
    CANCELLED = auto()
    # A dual-sided report is no trade until its counterparty accepts it.
    PENDING = auto()
    CONFIRMED = auto()
    """Both sides have agreed, and the deal waits for a session in which its type matches."""
    DECLINED = auto()
    WITHDRAWN = auto()
    LAPSED = auto()


class Party(Value):
    """The buyer or the seller in a trade."""

    owner: Owner
    account: str = ""
    capacity: Capacity = Capacity.PRINCIPAL
    client_id: str = ""
    order: int = 0
    """The ID of the order that was filled, or 0 off the book. `execution` is the fill's ID."""
    execution: int = 0


class Trade(Value):
    """A trade, on or off the book, or a trade report that has not yet become a trade."""

    id: int
    symbol: str
    at: Instant
    session: Session
    type: TradeType
    price: Price
    size: int
    buyer: Party
    seller: Party
    print_id: int = 0
    """The ID under which the trade is published, or 0. All the trades of an auction share one."""
    status: TradeStatus = TradeStatus.LIVE
    asking_side: Side | None = None
    """The side that awaits an answer to its report or, for a live trade, to its request to cancel.
    """
    agreed_at: Instant | None = None
    """The time at which the parties struck an off-book trade."""
    by_operations: bool = False
    """Whether Market Operations made the trade's latest revision."""
    confirmed_at: Instant | None = None
    """The time at which the last party agreed to an off-book trade."""
    free_of_payment: bool = False
    """Whether the trade settles by delivery of the shares alone."""
    book_price: Price | None = None
    """The book's last price when an off-book trade was reported or, once matched, when it matched.
    """
    incoming: bool | None = None
    """Whether one of the orders traded as it arrived. None if that was not recorded."""

    @property
    def aggressor(self) -> Side | None:
        """The side whose order met a waiting one as it was entered, amended or elected.

        An auction's trade, a cross and an off-book trade have none. Nor has a trade between two
        waiting orders: pegs that a move of the mid brings together, or orders that meet as the
        closing price cross begins. Where `incoming` was not recorded, two such pegs show a buy.
        """
        if self.type is not TradeType.AUTOMATIC or self.incoming is False:
            return None
        # The incoming order is filled first. Of two waiting orders, the buy is.
        if self.seller.execution < self.buyer.execution:
            return Side.SELL
        in_doubt = self.incoming is None and self.session is Session.CLOSING_PRICE_CROSS
        return None if in_doubt else Side.BUY

    @property
    def on_book(self) -> bool:
        return self.type in ON_BOOK

    @property
    def live(self) -> bool:
        return self.status is TradeStatus.LIVE

    @property
    def confirmed(self) -> bool:
        return self.status is TradeStatus.CONFIRMED

    @property
    def executed(self) -> bool:
        """Whether this is or was a trade, as opposed to a report that has not matched."""
        return self.status in (TradeStatus.LIVE, TradeStatus.CANCELLED)

    def party(self, side: Side) -> Party:
        return self.buyer if side is Side.BUY else self.seller

    def with_party(self, side: Side, party: Party) -> "Trade":
        return replace(self, buyer=party) if side is Side.BUY else replace(self, seller=party)

    def sides_of(self, firm: str) -> list[Side]:
        return [side for side in Side if self.party(side).owner.firm == firm]

    def sides_in_order(self, firm: str) -> list[Side]:
        """Return a firm's sides of the trade, in the order in which they were filled."""
        return sorted(self.sides_of(firm), key=lambda side: self.party(side).execution)

    def awaits(self, firm: str) -> bool:
        """Whether a report or a request to cancel is waiting for this firm's answer."""
        return (
            self.asking_side is not None
            and self.party(self.asking_side.opposite).owner.firm == firm
        )

    def seen_by(self, firm: str) -> "Trade":
        """Return the trade as a firm may see it.

        An on-book counterparty is anonymous. An off-book counterparty shows only its firm's name.
        """
        shown = self
        for side in Side:
            if (other := self.party(side).owner.firm) != firm:
                shown = shown.with_party(side, Party(Owner("" if self.on_book else other, "", "")))
        return shown


class Print(Value):
    """A trade as it is published, with no parties. An auction's trades make one print."""

    id: int
    type: TradeType
    price: Price
    size: int
    session: Session
    agreed_at: Instant | None = None
