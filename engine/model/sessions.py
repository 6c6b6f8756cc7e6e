"""The sessions, and where one instrument stands among them."""

from enum import StrEnum, auto

from engine.model.breakers import Breach
from engine.model.times import Instant
from engine.model.value import Value


class Session(StrEnum):
    CLOSED = auto()
    START_OF_TRADING = auto()
    OPENING_AUCTION = auto()
    CONTINUOUS = auto()
    VOLATILITY_AUCTION = auto()
    INTRADAY_AUCTION = auto()
    FCO_AUCTION = auto()
    REOPENING_AUCTION = auto()
    CLOSING_AUCTION = auto()
    CLOSING_PRICE_PUBLICATION = auto()
    CLOSING_PRICE_CROSS = auto()
    EOD_VOLUME_AUCTION = auto()
    POST_CLOSE = auto()
    BREAK = auto()
    PAUSE = auto()
    HALT = auto()
    HALT_AND_CLOSE = auto()


HELD = Session.PAUSE, Session.HALT, Session.HALT_AND_CLOSE
"""The sessions in which the timetable waits for Market Operations, the strictest last."""

UNSCHEDULED_CALLS = frozenset({Session.VOLATILITY_AUCTION, Session.REOPENING_AUCTION})

# The calls that find a price. The EOD volume auction is dark, and its price is the close.
CALLS = UNSCHEDULED_CALLS | {
    Session.OPENING_AUCTION,
    Session.INTRADAY_AUCTION,
    Session.FCO_AUCTION,
    Session.CLOSING_AUCTION,
}

# The sessions that keep their lengths when the close is late.
AFTER_THE_CLOSE = frozenset(
    {Session.CLOSING_PRICE_PUBLICATION, Session.CLOSING_PRICE_CROSS, Session.EOD_VOLUME_AUCTION}
)


class Extension(StrEnum):
    MARKET_ORDER = auto()
    PRICE_MONITORING = auto()


class Cause(StrEnum):
    """Why a session began or changed."""

    SCHEDULE = auto()
    BREAKER = auto()
    EXTENSION = auto()
    UNCROSSING = auto()
    OVERTAKEN = auto()
    HALT = auto()
    RESUME = auto()
    EXTENDED = auto()
    SHORTENED = auto()


class Scope(StrEnum):
    SYMBOL = auto()
    SEGMENT = auto()
    MARKET = auto()


class Halt(Value):
    scope: Scope
    name: str
    reason: int
    session: Session = Session.HALT


class Reporting(Value):
    """The state of the off-book session."""

    open: bool = False
    halts: tuple[Halt, ...] = ()


class Slot(Value):
    """One session of a day's timetable."""

    session: Session
    start: Instant
    end: Instant


class Phase(Value):
    session: Session
    started_at: Instant
    ends_at: Instant
    """As published. A call goes on past this, to its random end; a halt lasts to the day's end."""
    slot: int
    """The place in the timetable, which an unscheduled session borrows."""
    extensions: tuple[Extension, ...] = ()
    halts: tuple[Halt, ...] = ()
    breach: Breach | None = None
    """The breach behind a volatility auction or the latest price monitoring extension."""
    unfilled: int = 0
    """The shares of market orders behind the latest market order extension."""

    @property
    def extension(self) -> Extension | None:
        return self.extensions[-1] if self.extensions else None
