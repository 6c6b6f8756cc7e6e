"""The text for prices, percentages and durations, and for an instrument's state."""

from collections.abc import Iterator
from decimal import ROUND_DOWN, Context, Decimal
from typing import NamedTuple

from engine.model.breakers import Breach
from engine.model.descriptions.halts import reason_text
from engine.model.descriptions.sessions import session_names
from engine.model.listing import Listing
from engine.model.orders import Side
from engine.model.prices import Price, as_decimal, change_bp, readable
from engine.model.sessions import CALLS, HELD, Extension, Halt, Scope, Session
from engine.model.times import DAY, SECOND, Instant, clock_text, local
from ui.tables.formats import NumberFormat

SIDES = {Side.BUY: "Buy", Side.SELL: "Sell"}
NOTHING = "–"


class StateLabel(NamedTuple):
    """How an instrument's session or suspension is shown."""

    full: str
    short: str
    tone: str


def price(value: Price | None) -> str:
    return NOTHING if value is None else readable(value)


def average(value: Price) -> str:
    return readable(_round_average(value))


def _round_average(value: Price) -> Price:
    """Round an average price to one decimal place, since three would be noise."""
    return (value + 50) // 100 * 100


def percent(hundredths: int) -> str:
    sign = "+" if hundredths > 0 else "−" if hundredths else ""
    return f"{sign}{abs(hundredths) // 100:,}.{abs(hundredths) % 100:02}%"


def direction(number: int | None) -> str:
    """Return the tone for a rise, a fall or no change."""
    return "muted" if not number else "up" if number > 0 else "down"


def state(listing: Listing) -> StateLabel:
    if listing.suspensions:
        return StateLabel("Suspended", "Suspended", "suspended")
    return StateLabel(*session_names(listing, listing.session), listing.session)


def time_left(listing: Listing, now: Instant) -> str:
    """Return how long the session has left, or "" if it is closed or has no known end."""
    if until := resumes_at(listing):
        return duration(until - now)
    if listing.suspensions or listing.session in (*HELD, Session.CLOSED):
        return ""
    return duration(listing.phase.ends_at - now) if now < listing.phase.ends_at else "soon"


def resumes_at(listing: Listing) -> Instant | None:
    """Return when an instrument's last halt ends today, if each of its halts has a set end."""
    phase = listing.phase
    last = max((halt.until or phase.ends_at for halt in phase.halts), default=phase.ends_at)
    return last if last < phase.ends_at and not listing.suspensions else None


def duration(milliseconds: int) -> str:
    """Return a duration as minutes and seconds, with any hours, rounded up to a whole second."""
    minutes, seconds = divmod(-(-max(milliseconds, 0) // SECOND), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{seconds:02}" if hours else f"{minutes:02}:{seconds:02}"


def countdown(listing: Listing, now: Instant) -> str:
    """Return a phrase on when the instrument's state ends or, if that is unknown, when it began."""
    phase = listing.phase
    if listing.suspensions:
        return "until reinstated"
    if until := resumes_at(listing):
        return f"ends in {duration(until - now)}"
    if phase.session in HELD:
        return f"since {clock_text(phase.started_at)}"
    if phase.session in CALLS:
        return (
            f"uncrosses in {duration(phase.ends_at - now)}"
            if now < phase.ends_at
            else "uncrosses any moment"
        )
    if phase.session is Session.CLOSED:
        later = phase.ends_at % DAY == 0
        return (
            f"until {local(phase.ends_at):%A}"
            if later
            else f"until {clock_text(phase.ends_at, 'minutes')}"
        )
    return f"ends in {duration(phase.ends_at - now)}"


def size_texts(number: Decimal) -> Iterator[str]:
    """Yield a size in full and then ever shorter, never rounded up: 12,399, 12.3k and 12k."""
    yield f"{number:,}"
    for power, suffix in (9, "bn"), (6, "m"), (3, "k"):
        if number >= 10**power:
            scaled = number.scaleb(-power)
            yield f"{Context(3, ROUND_DOWN).normalize(scaled):f}{suffix}"
            yield f"{int(scaled)}{suffix}"
            return


def halts(listing: Listing) -> str:
    """Return the reasons for all of an instrument's suspensions and halts."""
    return "; ".join(map(halt_reason, (*listing.suspensions, *listing.phase.halts)))


def halt_reason(halt: Halt) -> str:
    names_no_scope = halt.fall or halt.scope is Scope.SYMBOL
    scope = "" if names_no_scope else f" (all {halt.name})"
    resumption = f", resumes at {clock_text(halt.resumes_at)}" if halt.resumes_at else ""
    return reason_text(halt) + scope + resumption


def breaker(breach: Breach) -> str:
    return f"the {breach.band.percent}% {breach.band.kind} breaker"


def call_reason(listing: Listing) -> str:
    """Return a sentence on why an instrument is in an auction call."""
    phase = listing.phase
    breach = listing.phase.breach
    if phase.extension is Extension.MARKET_ORDER:
        return "Market order extension: market orders would have been left unfilled."
    if breach is None:
        return "Orders gather, then all trade at the one price that matches the most shares."
    band = breach.band
    move = percent(change_bp(breach.price, breach.band.reference))
    distance = f"{readable(breach.price)} is {move} from {readable(band.reference)}"
    if phase.extension is Extension.PRICE_MONITORING:
        tolerance = f"the {band.percent}% {band.kind} tolerance"
        return f"Price monitoring extension: {distance}, past {tolerance}."
    return f"A trade would have tripped {breaker(breach)}: {distance}."


AVERAGE = NumberFormat(average, lambda value: as_decimal(_round_average(value)))
CHANGE = NumberFormat(percent, lambda hundredths: Decimal(hundredths).scaleb(-2), unit="%")
