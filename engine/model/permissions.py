"""Which orders, amendments and cancellations each session permits.

The engine, the order ticket and the crowd all consult this module, so they always agree.
"""

from dataclasses import dataclass
from typing import Literal

from engine.model.listing import Listing
from engine.model.orders import IMMEDIATE, PEGS, PLAIN, STOPS, OrderType, TimeInForce
from engine.model.reference.profile import Profile, Segment
from engine.model.refusals import Code, Refusal
from engine.model.sessions import CALLS, Session
from engine.model.times import Instant
from engine.model.trades.trade import TradeType
from engine.model.value import Value

AmendableField = Literal[
    "price", "size", "account", "stop_price", "min_size", "expires_at", "expires_on"
]
AMENDABLE_FIELDS: dict[AmendableField, str] = {
    "price": "price",
    "size": "size",
    "account": "account",
    "stop_price": "stop price or hard limit",
    "min_size": "minimum execution size",
    "expires_at": "expiry time",
    "expires_on": "expiry date",
}
"""The fields that an amendment may change, with the name that messages give each."""

SESSIONS_OF_TIF: dict[TimeInForce, frozenset[Session]] = {
    TimeInForce.OPG: frozenset({Session.OPENING_AUCTION}),
    TimeInForce.GFX: frozenset({Session.INTRADAY_AUCTION}),
    TimeInForce.GFA: CALLS,
    TimeInForce.ATC: frozenset({Session.CLOSING_AUCTION}),
    TimeInForce.CPX: frozenset({Session.CLOSING_PRICE_CROSS}),
    TimeInForce.GDX: frozenset({Session.EOD_VOLUME_AUCTION}),
}
"""The sessions that each session-bound time in force is for. Its orders are parked until then."""


class OrderKind(Value):
    """The terms of an order that decide whether a session takes it, whatever its size and price."""

    type: OrderType
    tif: TimeInForce = TimeInForce.DAY
    exclude_hidden: bool = False
    cross: bool = False


@dataclass(frozen=True)
class Permissions:
    """The new orders, amendments and cancellations that one session accepts."""

    types: frozenset[OrderType] = frozenset()
    tifs: frozenset[TimeInForce] = frozenset(TimeInForce)
    crosses: bool = False
    amend: frozenset[AmendableField] = frozenset()
    amend_pegs: bool = True
    cancel: bool = True
    refusal: Refusal = Refusal(Code.BAD_TYPE, "This session does not take that order.")
    """The answer to a request that the session does not accept."""


_EVERY_FIELD = frozenset(AMENDABLE_FIELDS)

PERMISSIONS: dict[Session, Permissions] = {
    Session.CLOSED: Permissions(
        cancel=False, refusal=Refusal(Code.CLOSED, "The market is closed.")
    ),
    Session.START_OF_TRADING: Permissions(
        cancel=False,
        refusal=Refusal(
            Code.START_OF_TRADING, "Orders can be managed once the opening call begins."
        ),
    ),
    **dict.fromkeys(
        CALLS,
        Permissions(
            types=PLAIN | STOPS,
            amend=_EVERY_FIELD,
            amend_pegs=False,
            refusal=Refusal(Code.BAD_TYPE, "Pegged and cross orders sit out every auction call."),
        ),
    ),
    Session.CONTINUOUS: Permissions(types=frozenset(OrderType), crosses=True, amend=_EVERY_FIELD),
    Session.CLOSING_PRICE_PUBLICATION: Permissions(
        refusal=Refusal(
            Code.CLOSING_PRICE_PUBLICATION,
            "While the closing price is published, orders can only be cancelled.",
        )
    ),
    Session.CLOSING_PRICE_CROSS: Permissions(
        types=PLAIN,
        amend=_EVERY_FIELD - {"price", "stop_price"},
        refusal=Refusal(
            Code.BAD_TYPE, "The closing price cross takes market and limit orders only."
        ),
    ),
    Session.EOD_VOLUME_AUCTION: Permissions(
        types=PLAIN,
        tifs=frozenset({TimeInForce.GDX}),
        amend=frozenset({"size"}),
        refusal=Refusal(Code.TIF_NOT_IN_SESSION, "The EOD volume auction takes GDX orders only."),
    ),
    Session.POST_CLOSE: Permissions(
        refusal=Refusal(Code.POST_CLOSE, "After the close, orders can only be cancelled.")
    ),
    Session.BREAK: Permissions(
        refusal=Refusal(Code.BREAK, "During the break, orders can only be cancelled.")
    ),
    **dict.fromkeys(
        (Session.HALT, Session.HALT_AND_CLOSE),
        Permissions(
            refusal=Refusal(
                Code.HALTED, "The instrument is halted, so orders can only be cancelled."
            )
        ),
    ),
    Session.PAUSE: Permissions(
        types=STOPS | {OrderType.LIMIT},
        amend=_EVERY_FIELD,
        amend_pegs=False,
        refusal=Refusal(
            Code.NOT_IN_PAUSE, "Nothing trades in a pause, so it takes limit orders and stops only."
        ),
    ),
}


def refusal_of(listing: Listing, kind: OrderKind, now: Instant = 0) -> Refusal | None:
    """Return the reason that the instrument does not take this kind of order now, or None.

    `now` matters only in a pause, where it decides which sessions are still to come.
    """
    permissions = PERMISSIONS[listing.phase.session]
    if listing.suspensions:
        return Refusal(Code.SUSPENDED, "The instrument is suspended, and takes no orders.")
    if kind.exclude_hidden:
        return _ehl_refusal(listing, kind) or not_offered(listing.segment, kind)
    if unknown := not_offered(listing.segment, kind):
        return unknown
    if not permissions.types:
        return permissions.refusal
    plain = kind.type in PLAIN and not kind.cross
    if not plain and (mismatch := _combination_refusal(listing, kind)):
        return mismatch
    taken = kind.type in permissions.types and kind.tif in permissions.tifs
    if not taken or (kind.cross and not permissions.crosses):
        return permissions.refusal
    if kind.tif in IMMEDIATE and kind.type not in STOPS:
        return _immediate_refusal(listing.session)
    if kind.tif in SESSIONS_OF_TIF:
        return _own_session_refusal(listing, kind.tif, now)
    return None


def not_offered(segment: Segment, kind: OrderKind) -> Refusal | None:
    """Return a refusal if the segment takes this type or time in force in no session at all."""
    if kind.type not in segment.order_types:
        return Refusal(Code.BAD_TYPE, f"This market has no {kind.type.replace('_', ' ')} orders.")
    if kind.tif not in segment.times_in_force:
        return Refusal(Code.BAD_TIF, f"This market has no {kind.tif} orders.")
    return None


def _ehl_refusal(listing: Listing, kind: OrderKind) -> Refusal | None:
    if kind.type in PEGS:
        return Refusal(Code.EHL_HIDDEN, "An EHL order is visible, so it cannot be pegged.")
    if kind.type is not OrderType.LIMIT:
        return Refusal(Code.EHL_BAD_TYPE, "An EHL order must be a limit order.")
    if kind.tif is not TimeInForce.GTT:
        return Refusal(Code.EHL_BAD_TIF, "An EHL order must be good till a time (GTT).")
    if listing.segment.mrs is None:
        segment = listing.instrument.segment
        return Refusal(
            Code.EHL_DISABLED, f"{segment} has no hidden orders, so it takes no EHL orders."
        )
    if listing.session is not Session.CONTINUOUS:
        return Refusal(Code.EHL_NOT_IN_SESSION, "EHL orders are for continuous trading only.")
    return None


def _combination_refusal(listing: Listing, kind: OrderKind) -> Refusal | None:
    """Return a refusal if a stop, peg or cross does not suit its time in force or segment."""
    if kind.type in STOPS and (kind.tif in SESSIONS_OF_TIF or kind.tif is TimeInForce.SESSION):
        text = f"Stops are elected in continuous trading, so they cannot be {kind.tif}."
        return Refusal(Code.TIF_NOT_FOR_STOPS, text)
    if (kind.type in PEGS or kind.cross) and kind.tif is not TimeInForce.DAY:
        return Refusal(Code.BAD_TIF, "Pegged and cross orders must be DAY orders.")
    if kind.type in PEGS and listing.segment.mrs is None:
        return Refusal(Code.BAD_TYPE, f"{listing.instrument.segment} takes no pegged orders.")
    return None


def _immediate_refusal(session: Session) -> Refusal | None:
    """Return the refusal of an IOC or FOK order, if nothing trades at once in this session."""
    if session in CALLS:
        text = "Nothing trades at once in an auction call, so it takes no IOC or FOK orders."
        return Refusal(Code.IMMEDIATE_IN_CALL, text)
    if session is Session.PAUSE:
        text = "Nothing trades in a pause, so it takes no IOC or FOK orders."
        return Refusal(Code.NOT_IN_PAUSE, text)
    return None


def _own_session_refusal(listing: Listing, tif: TimeInForce, now: Instant) -> Refusal | None:
    """Return a refusal if the session that a time in force is for is neither on nor to come."""
    own_sessions = SESSIONS_OF_TIF[tif]
    if listing.session in own_sessions:
        return None
    if tif is TimeInForce.OPG:
        return Refusal(Code.OPG_OUTSIDE_OPENING, "OPG orders are taken in the opening call only.")
    if not any(slot.session in own_sessions for slot in listing.slots_to_come(now)):
        text = f"{listing.symbol} has no session left today for {tif} orders."
        return Refusal(Code.TIF_NOT_IN_SESSION, text)
    return None


def matches_now(profile: Profile, listing: Listing, kind: TradeType) -> bool:
    """Whether a confirmed off-book deal of this type becomes a trade now, and need not wait."""
    sessions = profile.reporting.types[kind].matches_in
    held = listing.suspensions or listing.reporting.halts
    return not sessions or (listing.session in sessions and not held)
