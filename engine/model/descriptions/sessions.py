"""The display names of the trading sessions, and what each allows."""

from engine.model.listing import Listing
from engine.model.reference.profile import Segment
from engine.model.sessions import CALLS, Session

_NAMES = {
    Session.CLOSED: ("Closed", "Closed"),
    Session.START_OF_TRADING: ("Start of trading", "Start"),
    Session.OPENING_AUCTION: ("Opening auction", "Opening"),
    Session.CONTINUOUS: ("Continuous trading", "Trading"),
    Session.VOLATILITY_AUCTION: ("Volatility auction", "Volatility"),
    Session.INTRADAY_AUCTION: ("Intraday auction", "Intraday"),
    Session.FCO_AUCTION: ("Futures close-out", "FCO"),
    Session.REOPENING_AUCTION: ("Re-opening auction", "Re-open"),
    Session.CLOSING_AUCTION: ("Closing auction", "Closing"),
    Session.CLOSING_PRICE_PUBLICATION: ("Closing price publication", "CPP"),
    Session.CLOSING_PRICE_CROSS: ("Closing price cross", "CPX"),
    Session.EOD_VOLUME_AUCTION: ("EOD volume auction", "EOD"),
    Session.POST_CLOSE: ("Post close", "Post"),
    Session.BREAK: ("Break", "Break"),
    Session.PAUSE: ("Paused", "Paused"),
    Session.HALT: ("Halted", "Halted"),
    Session.HALT_AND_CLOSE: ("Halted and closed", "Shut"),
}
_PURPOSES = {
    **dict.fromkeys(CALLS, "Orders gather without trading, and then all trade at one price."),
    Session.CLOSED: "Nothing can be entered or cancelled.",
    Session.START_OF_TRADING: "Members can connect, but cannot yet enter orders.",
    Session.CONTINUOUS: "Each order trades on arrival, by price and then by time.",
    Session.CLOSING_PRICE_CROSS: "Orders trade on arrival, but only at the closing price.",
    Session.EOD_VOLUME_AUCTION: "Unseen orders gather, and trade at the close when it ends.",
    Session.PAUSE: "Limit orders can be entered, but nothing trades.",
}
_CANCELS_ONLY = "Orders can only be cancelled."


def session_names(listing: Listing, session: Session) -> tuple[str, str]:
    return segment_session_names(listing.segment, session)


def segment_session_names(segment: Segment, session: Session) -> tuple[str, str]:
    """Returns a session's full name and short name. A segment may have names of its own."""
    return segment.session_names.get(session, _NAMES[session])


def purpose_of(session: Session) -> str:
    """Returns a sentence on what members can do in a session."""
    return _PURPOSES.get(session, _CANCELS_ONLY)
