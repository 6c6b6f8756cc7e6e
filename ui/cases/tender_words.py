"""The words for a tender: its terms, how far its price is from the market, and its outcome."""

from engine.model.listing import Listing
from engine.model.orders import Side
from engine.model.prices import Price, change_bp
from engine.model.sessions import CALLS
from gateways.api.cases import Tender, TenderStatus
from ui.market import words
from ui.market.units import Units

_OUTCOMES = {
    TenderStatus.ACCEPTED: ("Done", "up"),
    TenderStatus.DECLINED: ("Declined", "muted"),
    TenderStatus.LOST: ("The client refused your price", "warning"),
    TenderStatus.EXPIRED: ("Expired", "muted"),
}


def terms(tender: Tender, units: Units) -> str:
    """Returns what the seat would do, such as "Buy 50,000 KRU at 9,950"."""
    size = units.size_in_words(tender.symbol, tender.size)
    price = "" if tender.price is None else f" at {words.price(tender.price)}"
    return f"{words.SIDES[tender.side]} {size} {tender.symbol}{price}"


def outcome(tender: Tender, units: Units) -> tuple[str, str]:
    """Returns a line on a tender that has been settled, and its tone."""
    text, tone = _OUTCOMES[tender.status]
    return f"{text}: {terms(tender, units)}", tone


def unwinding_price(side: Side, listing: Listing) -> tuple[str, Price]:
    """Returns the name and value of the price at which a block could begin to be unwound."""
    if listing.session in CALLS:
        if listing.indicative:
            return "indicative price", listing.indicative.price
    elif (top := listing.quote.best(side)) and top.price:
        return "bid" if side is Side.BUY else "offer", top.price
    return "last price", listing.auction_reference


def distance(side: Side, price: Price, listing: Listing) -> tuple[str, str]:
    """Returns how far a price is from the market, and a tone for whether it favours the seat."""
    name, market = unwinding_price(side, listing)
    away = change_bp(price, market)
    if price == market:
        return f"At the {name} of {words.price(market)}", "text"
    favourable = (price < market) == (side is Side.BUY)
    percent = words.percent(abs(away)).lstrip("+")
    where = f"{percent} {'below' if price < market else 'above'} the {name}"
    verdict = "in your favour" if favourable else "against you"
    return f"{where} of {words.price(market)}, {verdict}", "up" if favourable else "down"
