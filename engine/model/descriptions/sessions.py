"""The display names of the trading sessions."""

from engine.model.listing import Listing
from engine.model.sessions import Session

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


def session_names(listing: Listing, session: Session) -> tuple[str, str]:
    """Returns a session's full name and short name. A segment may have names of its own."""
    return listing.segment.session_names.get(session, _NAMES[session])
