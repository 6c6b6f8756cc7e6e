"""The trading sessions, an instrument's timetable, and its current phase."""

from enum import StrEnum, auto

from engine.model.breakers import Breach, IndexFall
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
"""The sessions that last until they are lifted, from the mildest to the strictest."""

UNSCHEDULED_CALLS = frozenset({Session.VOLATILITY_AUCTION, Session.REOPENING_AUCTION})

CALLS = UNSCHEDULED_CALLS | {
    Session.OPENING_AUCTION,
    Session.INTRADAY_AUCTION,
    Session.FCO_AUCTION,
    Session.CLOSING_AUCTION,
}
"""The auction calls that find a price. The EOD volume auction is not one: it trades at the close.
"""

TRADING = CALLS | {Session.CONTINUOUS}
"""The sessions in which orders can find a price."""

AFTER_THE_CLOSE = frozenset(
    {Session.CLOSING_PRICE_PUBLICATION, Session.CLOSING_PRICE_CROSS, Session.EOD_VOLUME_AUCTION}
)
"""The sessions that follow the closing call. Each keeps its length when that call ends late."""


class Extension(StrEnum):
    """The reason that an auction call was extended."""

    MARKET_ORDER = auto()
    PRICE_MONITORING = auto()


class Cause(StrEnum):
    """Why a session began or changed."""

    SCHEDULE = auto()
    BREAKER = auto()
    EXTENSION = auto()
    UNCROSSING = auto()
    OVERTAKEN = auto()
    """A scheduled call began while another call was still running, and took over its orders."""
    HALT = auto()
    RESUME = auto()
    EXTENDED = auto()
    SHORTENED = auto()
    RESUMPTION_SET = auto()
    """Market Operations has set the time at which a halt or pause will be lifted."""


class Scope(StrEnum):
    """What an action applies to: one instrument, a segment or a whole market."""

    SYMBOL = auto()
    SEGMENT = auto()
    MARKET = auto()


class Halt(Value):
    """A halt, pause or suspension of the instrument, segment or market that is called `name`."""

    scope: Scope
    name: str
    reason: int
    session: Session = Session.HALT
    fall: IndexFall | None = None
    """The cause of a halt by the market-wide breaker. Any other halt is Market Operations'."""
    resumes_at: Instant | None = None
    """The time for which Market Operations has scheduled the resumption."""

    @property
    def until(self) -> Instant | None:
        """When the halt is lifted with no further action, if it is."""
        return self.resumes_at or (self.fall.until if self.fall else None)


class Reporting(Value):
    """Whether an instrument's off-book trade reporting is open, and any halts of it."""

    open: bool = False
    halts: tuple[Halt, ...] = ()


class Slot(Value):
    """One session of a day's timetable."""

    session: Session
    start: Instant
    end: Instant


class Phase(Value):
    """The session that an instrument is in now, with its times, extensions and halts."""

    session: Session
    started_at: Instant
    ends_at: Instant
    """The published end. A call runs on to its random end, and a halt's is the end of the day."""
    slot: int
    """The index in the timetable. An unscheduled session has that of the slot it interrupts."""
    extensions: tuple[Extension, ...] = ()
    halts: tuple[Halt, ...] = ()
    breach: Breach | None = None
    """The breach that caused a volatility auction, or the latest price monitoring extension."""
    unfilled: int = 0
    """The unmatched shares of market orders that caused the latest market order extension."""

    @property
    def extension(self) -> Extension | None:
        return self.extensions[-1] if self.extensions else None

    @property
    def halted_until(self) -> Instant | None:
        """When the first of the halts is lifted with no further action, if that is today."""
        ends = (halt.until for halt in self.halts if halt.until and halt.until < self.ends_at)
        return min(ends, default=None)
