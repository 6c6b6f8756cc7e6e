"""An instrument's Security Definition, and the Security Status of each of its two books.

The two are the order book ("on book") and trade reporting ("off book").
"""

from engine.model.listing import Listing
from engine.model.sessions import UNSCHEDULED_CALLS, Cause, Extension, Reporting, Session, Slot
from engine.model.times import Instant, clock_text
from gateways.fast.entries import OFF_BOOK
from gateways.fast.templates import Message

STATUSES = {
    Session.HALT: 2,
    Session.HALT_AND_CLOSE: 2,
    Session.CONTINUOUS: 17,
    Session.CLOSED: 18,
    Session.OPENING_AUCTION: 21,
    Session.POST_CLOSE: 26,
    Session.START_OF_TRADING: 100,
    Session.CLOSING_AUCTION: 102,
    Session.VOLATILITY_AUCTION: 104,
    Session.REOPENING_AUCTION: 105,
    # Vol 06 has no status for a break.
    Session.BREAK: 111,
    Session.PAUSE: 111,
    Session.CLOSING_PRICE_CROSS: 120,
    Session.FCO_AUCTION: 121,
    Session.INTRADAY_AUCTION: 122,
    Session.CLOSING_PRICE_PUBLICATION: 125,
    Session.EOD_VOLUME_AUCTION: 135,
}
"""The SecurityTradingStatus (326) of each session."""
END_OF_POST_CLOSE, END_OF_REPORTING, NO_SESSION = 103, 130, 199
_EVENTS = {Cause.EXTENDED: 101, Cause.SHORTENED: 102, Cause.BREAKER: 103}
"""The SecurityTradingEvent (1174) for each cause of a change that has one."""
_EXTENSIONS = {Extension.MARKET_ORDER: 1, Extension.PRICE_MONITORING: 100, None: None}


def definition(listing: Listing) -> Message:
    instrument = listing.instrument
    names = {"4": instrument.isin or None, "8": instrument.symbol, "M": instrument.symbol}
    markers = (
        f"{marker.code:2}{marker.first:%Y%m%d}{marker.last:%Y%m%d}" for marker in listing.markers
    )
    return "SecurityDefinition", {
        "MsgType": "d",
        "SecurityID": str(instrument.id),
        "SecurityIDSource": "8",
        "SecurityStatus": "9" if listing.suspensions else "1",
        "SecurityAltIDs": [
            {"SecurityAltID": name, "SecurityAltIDSource": source} for source, name in names.items()
        ],
        "PriceType": 2,
        "MarketSegments": [{"MarketSegmentID": instrument.segment}],
        "CorporateAction": " ".join(markers) or None,
    }


def on_book(listing: Listing, cause: Cause | None = None) -> Message:
    """Returns the order book's Security Status."""
    phase = listing.phase
    event = _EVENTS[cause] if cause in _EVENTS else _EXTENSIONS[phase.extension]
    timed = event or phase.session in UNSCHEDULED_CALLS
    return _status(
        listing,
        STATUSES[phase.session],
        SecurityTradingEvent=event,
        Text=clock_text(phase.ends_at) if timed else None,
        HaltReason=halt_reason(listing),
    )


def halt_reason(listing: Listing) -> int | None:
    """Returns the reason of the latest halt that imposes the present session. A pause has none."""
    halts = [halt for halt in listing.phase.halts if halt.session is listing.session]
    return halts[-1].reason if halts and listing.session is not Session.PAUSE else None


def off_book_status(listing: Listing) -> int:
    """Returns trade reporting's SecurityTradingStatus."""
    if listing.reporting.halts:
        return STATUSES[Session.HALT]
    if listing.reporting.open:
        return STATUSES[Session.CONTINUOUS]
    return STATUSES[Session.CLOSED] if listing.session is Session.CLOSED else NO_SESSION


def off_book(listing: Listing, status: int | None = None) -> Message:
    """Returns trade reporting's Security Status, with its present status unless one is given."""
    halts = listing.reporting.halts
    status = status or off_book_status(listing)
    return _status(
        listing,
        END_OF_REPORTING if status == NO_SESSION else status,
        MDSubBookType=OFF_BOOK,
        HaltReason=halts[-1].reason if halts else None,
    )


def each_book(listing: Listing) -> list[Message]:
    """Returns the order book's status, and trade reporting's too once its session has begun."""
    if _reporting_has_begun(listing):
        return [on_book(listing), off_book(listing)]
    return [on_book(listing)]


def session_moved(listing: Listing, before: tuple[Slot, ...]) -> list[Message]:
    """Returns the order book's present status, with the new end of the first session that moved."""
    moved = ((old, new) for old, new in zip(before, listing.slots, strict=True) if old != new)
    old, new = next(moved)
    return [_with_new_end(on_book(listing), old.end, new.end)]


def reporting_moved(listing: Listing, before: tuple[Slot, ...]) -> list[Message]:
    """Returns trade reporting's status with its new end, if that has moved.

    Trade reporting ends when the market closes, so its end moves with the end of post close.
    """
    old, new = before[-1].start, listing.slots[-1].start
    return (
        [_with_new_end(off_book(listing), old, new)]
        if old != new and _reporting_has_begun(listing)
        else []
    )


def day_end(listing: Listing) -> list[Message]:
    closed = STATUSES[Session.CLOSED]
    return [_status(listing, END_OF_POST_CLOSE), on_book(listing), off_book(listing, closed)]


def _reporting_has_begun(listing: Listing) -> bool:
    """Until trade reporting begins it gets no status, since tag 326 has no value for that."""
    return listing.reporting != Reporting()


def _with_new_end(status: Message, old: Instant, new: Instant) -> Message:
    """Add "extended" or "shortened", and the session's new end, to a status (Vol 06 §3.3.9.2)."""
    event = _EVENTS[Cause.EXTENDED if new > old else Cause.SHORTENED]
    return status[0], status[1] | {"SecurityTradingEvent": event, "Text": clock_text(new)}


def _status(listing: Listing, status: int, **more: object) -> Message:
    security = str(listing.instrument.id)
    return "SecurityStatus", {
        "MsgType": "f",
        "SecurityID": security,
        "SecurityTradingStatus": status,
        **more,
    }
