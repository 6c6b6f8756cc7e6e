"""Warning of a price that may be mistyped, because it is far from the market."""

from engine.model.listing import Listing
from engine.model.orders import STOPS, Order, Side
from engine.model.prices import Price, readable
from engine.model.reference.profile import Profile
from engine.model.requests import CrossOrder, NewOrder
from ui.kit.confirmation import FormPreview
from ui.market import words

_TICKS_ALWAYS_ALLOWED = 2
"""A price this near is never queried, because one tick can be a large share of a low price."""


class PriceCheck:
    """Adds a price's distance to a form's preview, and asks for a wild price to be confirmed.

    A price is wild if it is more than two ticks away, and also at least as far as the percentage at
    which the profile raises an alert for an order.
    """

    def __init__(self, listing: Listing, profile: Profile) -> None:
        self._listing = listing
        self._max_percent = profile.alerts.order_price_percent

    def against(
        self, preview: FormPreview, price: Price, base: Price, name: str, side: Side | None = None
    ) -> FormPreview:
        """Return `preview` with the price's change from `base`, which the text calls `name`.

        If `side` is given, the change is mentioned only if the price is wild and loses that side
        money, because a trader may well bid far below the market.
        """
        distance = abs(price - base) if side is None else (price - base) * side.sign
        wild = 100 * distance >= self._max_percent * base
        wild &= distance > _TICKS_ALWAYS_ALLOWED * self._listing.ticks.at(base)
        if price == base or not (wild or side is None):
            return preview
        move = words.percent(words.change(price, base))
        change = f"{readable(price)} is {move} from {name}, {readable(base)}."
        preview = preview._replace(text=f"{preview.text} {change}".strip())
        caution = f"Yes, I mean {readable(price)}"
        return preview._replace(tone="warning", caution=caution) if wild else preview

    def against_market(
        self, preview: FormPreview, price: Price, side: Side | None = None
    ) -> FormPreview:
        """Compare a price with the indicative price, close, last price or previous close."""
        today = self._listing.statistics
        indicative = self._listing.indicative
        if indicative:
            return self.against(preview, price, indicative.price, "the indicative price", side)
        name = "close" if today.close else "last price" if today.last else "previous close"
        return self.against(preview, price, today.mark, f"the {name}", side)

    def of_order(
        self, preview: FormPreview, order: NewOrder | CrossOrder | Order, *, own: bool
    ) -> FormPreview:
        """Check an order's prices. A stop limit order's limit is compared with its stop price.

        An order that is not the user's `own` is checked both above and below the market.
        """
        if isinstance(order, CrossOrder):
            return self.against_market(preview, order.price)
        side = order.side if own else None
        if order.type in STOPS and order.stop_price:
            if not own:
                preview = self.against_market(preview, order.stop_price)
            if order.price:
                return self.against(preview, order.price, order.stop_price, "the stop", side)
        return self.against_market(preview, order.price, side) if order.price else preview
