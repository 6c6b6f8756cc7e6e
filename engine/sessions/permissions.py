"""What each session permits, in one table."""

from dataclasses import dataclass
from typing import Literal

from engine.book.orders import TimeInForce
from engine.refusals import Code, Refusal
from engine.sessions.session import CALLS, Session

Field = Literal["price", "size", "account"]


@dataclass(frozen=True)
class Permits:
    tifs: frozenset[TimeInForce] = frozenset()
    amend: frozenset[Field] = frozenset()
    cancel: bool = True
    otherwise: Refusal = Refusal(Code.TIF_NOT_IN_SESSION, "This session does not take that order.")


_EVERY_TIF = frozenset(TimeInForce)
_EVERY_FIELD: frozenset[Field] = frozenset({"price", "size", "account"})
_CALL = Permits(
    tifs=frozenset({TimeInForce.DAY}),
    amend=_EVERY_FIELD,
    otherwise=Refusal(
        Code.IMMEDIATE_IN_CALL,
        "Nothing trades at once in an auction call, so it takes no IOC or FOK orders.",
    ),
)

PERMITS: dict[Session, Permits] = {
    Session.CLOSED: Permits(cancel=False, otherwise=Refusal(Code.CLOSED, "The market is closed.")),
    Session.START_OF_TRADING: Permits(
        cancel=False,
        otherwise=Refusal(Code.START_OF_TRADING, "Order entry begins with the opening call."),
    ),
    **dict.fromkeys(CALLS, _CALL),
    Session.CONTINUOUS: Permits(tifs=_EVERY_TIF, amend=_EVERY_FIELD),
    Session.CLOSING_PRICE_PUBLICATION: Permits(
        otherwise=Refusal(
            Code.CLOSING_PRICE_PUBLICATION,
            "While the closing price is published, orders can only be cancelled.",
        )
    ),
    Session.CLOSING_PRICE_CROSS: Permits(tifs=_EVERY_TIF, amend=_EVERY_FIELD - {"price"}),
    Session.EOD_VOLUME_AUCTION: Permits(
        amend=frozenset({"size"}),
        otherwise=Refusal(
            Code.TIF_NOT_IN_SESSION, "The EOD volume auction takes no DAY, IOC or FOK orders."
        ),
    ),
    Session.POST_CLOSE: Permits(
        otherwise=Refusal(Code.POST_CLOSE, "After the close, orders can only be cancelled.")
    ),
    Session.HALT: Permits(
        otherwise=Refusal(Code.HALTED, "The instrument is halted, so orders can only be cancelled.")
    ),
}
