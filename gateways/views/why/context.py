"""One instrument's record, as one asker may know it."""

from collections.abc import Iterable
from decimal import Decimal

from engine.model.auction import AuctionTable
from engine.model.breakers import Breach
from engine.model.descriptions.sessions import session_names
from engine.model.events import SessionChanged, Uncrossed
from engine.model.prices import readable
from engine.model.sessions import Session
from engine.model.times import Instant
from engine.model.wording import count
from engine.state.state import State
from gateways.api.why import Answer
from gateways.views.history import History


class Context:
    def __init__(self, state: State, history: History, symbol: str, firm: str | None) -> None:
        """With no firm it is Market Operations that asks."""
        self.state, self.history, self.symbol, self.firm = state, history, symbol, firm
        self.listing, self.book = state.listings[symbol], state.books[symbol]
        self.sees_depth = firm is None or state.instructor_settings.revealed

    def answer(
        self, title: str, reasons: Iterable[str], working: AuctionTable | None = None
    ) -> Answer:
        lot = self.listing.instrument.lot if self.state.profile.units.lots else 1
        return Answer(
            title, tuple(filter(None, reasons)), working if self.sees_depth else None, lot
        )

    def size(self, shares: int) -> str:
        lot = self.listing.instrument.lot
        if self.state.profile.units.lots and not shares % lot:
            return count(shares // lot, "lot")
        return count(shares, "share")

    def session(self, session: Session) -> str:
        """For the middle of a sentence."""
        name = session_names(self.listing, session)[0]
        plain = name if name[1].isupper() else name[0].lower() + name[1:]
        bare = session in (Session.CONTINUOUS, Session.POST_CLOSE) or plain.startswith("trading")
        return plain if bare else f"the {plain}"

    def changes(self) -> list[SessionChanged]:
        tape = self.history.tapes.get(self.symbol, [])
        return [event for event in tape if isinstance(event, SessionChanged)]

    def uncrossing_at(self, at: Instant) -> Uncrossed | None:
        return next((x for x in self.history.uncrossings.get(self.symbol, []) if x.at == at), None)


def breach_reason(breach: Breach, what: str = "breaker") -> str:
    band, price = breach.band, breach.price
    source = (
        "the last automatic or uncrossing price, or else the previous close"
        if band.kind == "dynamic"
        else "the previous close or the last auction's price or, if that auction had no trade, "
        "the price of the first trade after it"
    )
    move = Decimal(abs(price - band.reference) * 100) / band.reference
    way = "above" if price > band.reference else "below"
    return (
        f"The {band.kind} reference was {readable(band.reference)}: {source}. "
        f"{readable(price)} is {move:.2f}% {way} that, and the {band.kind} {what} "
        f"is {band.percent}%, which is {readable(band.width)} either way. "
        "To reach it is to breach it."
    )
