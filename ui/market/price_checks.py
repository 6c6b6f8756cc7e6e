"""Warning of a price that may be mistyped, because it is far from the market."""

from engine.model.listing import Listing
from engine.model.orders import STOPS, Order, Side
from engine.model.prices import CENT, Price, change_bp, readable
from engine.model.reference.profile import Profile
from engine.model.requests import CrossOrder, NewOrder
from engine.model.sessions import Session
from ui.kit.confirmation import FormPreview
from ui.market import words

_TICKS_ALWAYS_ALLOWED = 2
"""A price this near is never queried, because one tick can be a large share of a low price."""
_CURRENCY_NAMES = {"R": "rand"}


def market_price(listing: Listing) -> tuple[Price, str]:
    """Return the price that stands for the market, and its name.

    If both sides of the book have moved past the last price, the nearer side's price is taken. A
    warrant's quotes follow its share, and can be far from its own last trade.
    """
    today, bid, offer = listing.statistics, listing.quote.bid, listing.quote.offer
    if listing.indicative:
        return listing.indicative.price, "the indicative price"
    if listing.session is Session.CONTINUOUS and bid and bid.price and offer and offer.price:
        if today.mark < bid.price:
            return bid.price, "the bid"
        if today.mark > offer.price:
            return offer.price, "the offer"
    name = "close" if today.close else "last price" if today.last else "previous close"
    return today.mark, f"the {name}"


class PriceCheck:
    """Adds a price's distance to a form's preview, and asks for a wild price to be confirmed.

    A price is wild if it is more than two ticks away, and also `percent` or more. By default that
    is the percentage at which the profile raises an alert for an order.
    """

    def __init__(self, listing: Listing, profile: Profile, percent: int | None = None) -> None:
        """`percent` is in thousandths, as a price is."""
        self._listing = listing
        self._profile = profile
        self._max_percent = percent or profile.alerts.order_price_percent * CENT

    def is_near(self, price: Price, base: Price) -> bool:
        """Whether two prices are so few ticks apart that no percentage makes the gap wild."""
        return abs(price - base) <= _TICKS_ALWAYS_ALLOWED * self._listing.ticks.at(base)

    def is_wild(self, price: Price, base: Price) -> bool:
        far = 100 * CENT * abs(price - base) >= self._max_percent * base
        return far and not self.is_near(price, base)

    def against(
        self, preview: FormPreview, price: Price, base: Price, name: str, *, quiet: bool = False
    ) -> FormPreview:
        """Return `preview` with the price's change from `base`, which the text calls `name`.

        If `quiet` is set, the change is mentioned only if the price is wild.
        """
        wild = self.is_wild(price, base)
        if price == base or (quiet and not wild):
            return preview
        move = words.percent(change_bp(price, base))
        change = f"{readable(price)} is {move} from {name}, {readable(base)}."
        sentences = preview.text, change, self.wrong_unit(price, base)
        preview = preview._replace(text=" ".join(filter(None, sentences)))
        caution = f"Yes, I mean {readable(price)}"
        return preview._replace(tone="warning", caution=caution) if wild else preview

    def against_market(
        self, preview: FormPreview, price: Price, *, quiet: bool = False
    ) -> FormPreview:
        return self.against(preview, price, *market_price(self._listing), quiet=quiet)

    def against_side(self, preview: FormPreview, price: Price, side: Side) -> FormPreview:
        """Check a price that someone else has chosen, and so only if it loses `side` money."""
        base, _ = market_price(self._listing)
        loses = (price - base) * side.sign > 0
        return self.against_market(preview, price, quiet=True) if loses else preview

    def of_order(
        self, preview: FormPreview, order: NewOrder | CrossOrder | Order, *, own: bool
    ) -> FormPreview:
        """Check an order's prices, both above and below the market.

        A stop limit order's limit is compared with its stop price. The change in the price of the
        user's `own` order is mentioned only if it is wild.
        """
        if isinstance(order, CrossOrder):
            return self.against_market(preview, order.price)
        if order.stop_price:
            preview = self.against_market(preview, order.stop_price, quiet=own)
            if order.price and order.type in STOPS:
                return self.against(preview, order.price, order.stop_price, "the stop", quiet=own)
        return self.against_market(preview, order.price, quiet=own) if order.price else preview

    def wrong_unit(self, price: Price, base: Price) -> str:
        """Return a sentence if a wild price would be an ordinary one in the currency, or ""."""
        units, currency = self._profile.units, self._profile.currency
        meant = price * 10**units.decimals
        if not self.is_wild(price, base) or self.is_wild(meant, base):
            return ""
        return (
            f"It looks like {_CURRENCY_NAMES.get(currency, currency)} typed for {units.name}: "
            f"{currency} {readable(price)} is {readable(meant)} {units.name}."
        )
