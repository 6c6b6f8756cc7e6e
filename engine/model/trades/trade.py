"""A trade as its parties know it, and as the market sees it."""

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
"""The trades that open and close the day, and elect stops."""
ON_BOOK = PRICE_FORMING | {TradeType.CROSS, TradeType.VOLUME_AUCTION}


class TradeStatus(StrEnum):
    LIVE = auto()
    CANCELLED = auto()
    # A dual-sided report is no trade until its counterparty accepts it.
    PENDING = auto()
    CONFIRMED = auto()
    """Both sides are bound, and it waits for a session in which its type matches."""
    DECLINED = auto()
    WITHDRAWN = auto()
    LAPSED = auto()


class Party(Value):
    owner: Owner
    account: str = ""
    capacity: Capacity = Capacity.PRINCIPAL
    client_id: str = ""
    order: int = 0
    """With `execution`, the fill that made an on-book trade."""
    execution: int = 0


class Trade(Value):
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
    """What the market knows it by, if it is published. An auction's fills share one."""
    status: TradeStatus = TradeStatus.LIVE
    asking_side: Side | None = None
    """The side that awaits the other's answer: to its report or, once live, to a cancellation."""
    agreed_at: Instant | None = None
    """Off book, when the parties struck it."""
    by_operations: bool = False
    """Market Operations made its last revision."""
    confirmed_at: Instant | None = None
    """Off book, when the last party agreed."""
    free_of_payment: bool = False
    """It settles by delivery alone."""
    book_price: Price | None = None
    """Off book, the book's last price when it was reported, and then when it matched."""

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
        """Whether it ever became a trade."""
        return self.status in (TradeStatus.LIVE, TradeStatus.CANCELLED)

    def party(self, side: Side) -> Party:
        return self.buyer if side is Side.BUY else self.seller

    def with_party(self, side: Side, party: Party) -> "Trade":
        return replace(self, buyer=party) if side is Side.BUY else replace(self, seller=party)

    def sides_of(self, firm: str) -> list[Side]:
        return [side for side in Side if self.party(side).owner.firm == firm]

    def awaits(self, firm: str) -> bool:
        return (
            self.asking_side is not None
            and self.party(self.asking_side.opposite).owner.firm == firm
        )

    def seen_by(self, firm: str) -> "Trade":
        """The book is anonymous. Off it, a party knows the other firm's name and no more."""
        shown = self
        for side in Side:
            if (other := self.party(side).owner.firm) != firm:
                shown = shown.with_party(side, Party(Owner("" if self.on_book else other, "", "")))
        return shown


class Print(Value):
    id: int
    type: TradeType
    price: Price
    size: int
    session: Session
    agreed_at: Instant | None = None
