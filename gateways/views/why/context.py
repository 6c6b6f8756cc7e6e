"""What the explanations share: one instrument's day, who is asking, and common wording."""

from collections.abc import Iterable
from decimal import Decimal

from engine.model.auction import AuctionTable
from engine.model.breakers import Breach
from engine.model.descriptions.sessions import session_names
from engine.model.descriptions.sizes import size_text
from engine.model.events import SessionChanged, Uncrossed
from engine.model.prices import readable
from engine.model.sessions import Session
from engine.model.times import Instant
from engine.state.state import State
from gateways.api.why import Answer
from gateways.views.history import History
from gateways.views.why.depth import sees_depth


class Context:
    """The instrument that a question is about, and the firm that asks it."""

    def __init__(self, state: State, history: History, symbol: str, firm: str | None) -> None:
        self.state = state
        self.history = history
        self.symbol = symbol
        self.firm = firm
        """The asking firm, or None if Market Operations is asking."""
        self.listing = state.listings[symbol]
        self.book = state.books[symbol]
        self.sees_depth = sees_depth(state, firm)

    def answer(
        self, title: str, reasons: Iterable[str], table: AuctionTable | None = None
    ) -> Answer:
        """Builds the answer, leaving out empty reasons and any table that the asker may not see."""
        lot = self.listing.instrument.lot if self.state.profile.units.lots else 1
        return Answer(title, tuple(filter(None, reasons)), table if self.sees_depth else None, lot)

    def size(self, shares: int) -> str:
        return size_text(self.state.profile, self.listing.instrument, shares)

    def session(self, session: Session) -> str:
        """Returns a session's name for the middle of a sentence, such as "the opening auction"."""
        name = session_names(self.listing, session)[0]
        plain = name if name[1].isupper() else name[0].lower() + name[1:]
        no_article = session in (Session.CONTINUOUS, Session.POST_CLOSE) or plain.startswith(
            "trading"
        )
        return plain if no_article else f"the {plain}"

    def session_changes(self) -> list[SessionChanged]:
        tape = self.history.tapes.get(self.symbol, [])
        return [event for event in tape if isinstance(event, SessionChanged)]

    def uncrossing_at(self, at: Instant) -> Uncrossed | None:
        uncrossings = self.history.uncrossings.get(self.symbol, [])
        return next((event for event in uncrossings if event.at == at), None)


def breach_reason(breach: Breach, noun: str = "breaker") -> str:
    """Says how far a price was from its reference, and how wide the breached band is."""
    band = breach.band
    price = breach.price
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
        f"{readable(price)} is {move:.2f}% {way} that, and the {band.kind} {noun} "
        f"is {band.percent}%, which is {readable(band.width)} either way. "
        "To reach it is to breach it."
    )
