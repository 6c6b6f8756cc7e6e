"""Writes a security's record (U4), and its attributes (U5), which are its quote and prices."""

from datetime import date
from typing import NamedTuple

from engine.model.descriptions.halts import reason_text
from engine.model.listing import Listing
from engine.model.orders import PEGS, OrderType, TimeInForce
from engine.model.prices import Price, nearest_tick, price_text
from engine.model.reference.calendar import previous_trading_day
from engine.model.reference.instruments import Instrument
from engine.model.reference.profile import Profile, Segment
from engine.model.sessions import CALLS, HELD, Session
from engine.state.state import State
from gateways.fix.application.fields import Pairs
from gateways.fix.wire.codec import render
from gateways.fix.wire.message import Outgoing
from gateways.qri import values
from gateways.qri.values import BLANK, EQUITY, REGULAR

_HALTED, _PRE_OPENING, _TRADING, _CLOSED, _PRE_CLOSING, _POST_TRADING = 2, 14, 17, 18, 24, 25
"""Values of SecurityTradingStatus (326)."""
_STATUSES = {
    **dict.fromkeys(HELD, _HALTED),
    **dict.fromkeys(CALLS, _PRE_OPENING),
    Session.CONTINUOUS: _TRADING,
    Session.CLOSING_AUCTION: _PRE_CLOSING,
    Session.CLOSING_PRICE_CROSS: _POST_TRADING,
    Session.EOD_VOLUME_AUCTION: _POST_TRADING,
}
_KINDS = {"ETF": "MUTI", "WR": "WARI", "NL": "RGHI"}
"""QRI's instrument code (6010) for each sub-type that is not an ordinary share."""
# The places of the order types, times in force and other methods in OrderMethods (6013).
_TYPE_BITS = {
    OrderType.MARKET: (0,),
    OrderType.LIMIT: (1, 7),
    OrderType.PEGGED: (11,),
    OrderType.STOP: (12,),
}
_TIF_BITS = {
    TimeInForce.FOK: 16,
    TimeInForce.GTT: 22,
    TimeInForce.SESSION: 23,
    TimeInForce.DAY: 24,
    TimeInForce.GTD: 25,
    TimeInForce.GTC: 26,
    TimeInForce.IOC: 27,
}
_NEGOTIATED, _CROSS, _PART_FILLS, _MANUAL, _AUTOMATIC, _BITS = 3, 4, 18, 29, 30, 35

_INDEX_BASE, _MAX_INDEX = 100_00000, 9999_99999
"""An individual index has four digits and five decimal places, and is sent without its point."""
_SECTOR_LENGTH = 4

Attributes = dict[str, object]


class SecurityState(NamedTuple):
    """The parts of a security's record that can change. A change sends the record again."""

    day: date
    suspended: bool
    status: int
    previous_close: Price
    remarks: str
    causes: str


def security_state_of(listing: Listing, board: str, today: date) -> SecurityState:
    if board == REGULAR:
        halts = listing.phase.halts
        status = _STATUSES.get(listing.session, _CLOSED)
    else:
        halts = listing.reporting.halts
        status = _HALTED if halts else _TRADING if listing.reporting.open else _CLOSED
    return SecurityState(
        today,
        bool(listing.suspensions),
        _HALTED if listing.suspensions else status,
        listing.statistics.previous_close,
        " ".join(marker.code for marker in listing.markers if marker.first <= today),
        "; ".join(reason_text(cause) for cause in (*listing.suspensions, *halts)),
    )


def security(
    state: State, listing: Listing, board: str, now: SecurityState, last: bool
) -> Outgoing:
    """Write a security's record (section 11). `last` marks the end of a run of records.

    A field that the specification calls not applicable, or that Sandown lacks, is zero.
    """
    listed = listing.instrument
    profile = state.profile
    zeros = 6015, 6020, 6025, 6028, 6029, 6030, 158, 6034, 6035, 6037, 6048
    decimals = len(price_text(listing.ticks.at(0)).partition(".")[2])
    new = listed.listed_on is not None and listed.listed_on >= now.day
    body: Pairs = [
        (6005, 1),
        (48, listed.id),
        (55, listed.symbol),
        (6006, values.text(now.remarks)),
        (6071, values.text(now.causes)),
        (6007, values.text(listed.name, 21)),
        (6008, "S" if now.suspended else "A"),
        (326, now.status),
        (6009, EQUITY),
        (6010, _instrument_code(listing, profile)),
        (65, board),
        (6012, _sector_code(listed.sector, profile)),
        (6013, _order_methods(listing.segment, board)),
        (6014, listed.lot if board == REGULAR else 1),
        (6018, values.price(listed.face_value)),
        (6019, profile.units.code),
        (6021, BLANK if new else values.day(previous_trading_day(profile.calendar, now.day))),
        (6022, BLANK if new else values.price(now.previous_close)),
        (6023, "DECIMAL"),
        (6024, decimals),
        (6032, "N"),
        (6033, 100),
        (6036, individual_index(listing)),
        (6038, listed.shares or 0),
        (6039, listed.shares or 0),
        (6040, values.price(now.previous_close)),
        (6041, values.day(listed.listed_on)),
        (6070, BLANK),
        *((tag, 0) for tag in zeros),
        (6042, int(last)),
    ]
    return Outgoing("U4", render(body))


def individual_index(listing: Listing) -> int:
    """Return a security's mark as an index, which is 100 at its close before the first day."""
    first_close = listing.instrument.previous_close
    return min(nearest_tick(listing.statistics.mark * _INDEX_BASE, first_close, 1), _MAX_INDEX)


def attributes_of(listing: Listing) -> Attributes:
    """Return a security's attributes by code. Sizes are in lots, and a missing value is zero."""
    bid, offer = listing.quote.bid, listing.quote.offer
    today = listing.statistics
    lot = listing.instrument.lot
    return {
        "B": "S" if listing.suspensions else "A",
        "C": values.price(bid.price if bid else None),
        "D": bid.size // lot if bid else 0,
        "G": values.price(offer.price if offer else None),
        "H": offer.size // lot if offer else 0,
        "K": values.price(today.open),
        "L": values.price(today.high),
        "M": values.price(today.low),
        "N": values.price(today.last),
        "e": individual_index(listing),
    }


def by_message(changed: Attributes) -> list[Attributes]:
    """Divide changed attributes between messages, so that the individual index goes by itself.

    The specification's table of attributes lacks the index's code. A client that checks codes
    against that table then rejects only the index.
    """
    listed = {code: data for code, data in changed.items() if code != "e"}
    index = {code: data for code, data in changed.items() if code == "e"}
    return [part for part in (listed, index) if part]


def attribute_report(number: int, index: int, listed: Instrument, changed: Attributes) -> Outgoing:
    """Write the attributes that have changed (section 15)."""
    body: Pairs = [(6051, number), (6044, index), (48, listed.id), (65, REGULAR)]
    body += [(6045, len(changed))]
    body += [pair for code, data in changed.items() for pair in ((6046, code), (6047, data))]
    return Outgoing("U5", render(body))


def _sector_code(sector: str, profile: Profile) -> str:
    """Return SectorCode (6012). A sector with a longer name is given its code, or else is cut."""
    if len(sector) > _SECTOR_LENGTH:
        sector = profile.index.code_of(sector, default=sector).upper()
    return values.text(sector, _SECTOR_LENGTH)


def _instrument_code(listing: Listing, profile: Profile) -> str:
    opens = Session.OPENING_AUCTION in profile.schedules[listing.segment.schedule].normal.values()
    ordinary = listing.segment.instrument_code or ("ORDI_PREOPEN" if opens else "ORDI")
    return _KINDS.get(listing.instrument.sub_type, ordinary)


def _order_methods(segment: Segment, board: str) -> str:
    """Return OrderMethods (6013): a 1 or a 0 for each of the specification's methods, in order."""
    bits = {_NEGOTIATED, _CROSS, _MANUAL}
    if board == REGULAR:
        bits = {_CROSS, _PART_FILLS, _AUTOMATIC}
        types = (kind for kind in segment.order_types if segment.mrs or kind not in PEGS)
        bits |= {bit for kind in types for bit in _TYPE_BITS.get(kind, ())}
        bits |= {_TIF_BITS[tif] for tif in segment.times_in_force if tif in _TIF_BITS}
    return "".join(str(int(bit in bits)) for bit in range(_BITS))
