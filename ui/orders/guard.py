"""When the desk asks before it sends an order: one that is far from the market, or very large.

Only the desk asks. An order from FIX, the control API or an algorithm meets no guard.
"""

import re
from functools import partial
from typing import Any, NamedTuple

from engine.model.breakers import breach_of
from engine.model.orders import Order, OrderType
from engine.model.prices import CENT, Price, readable
from engine.model.reference.profile import Profile
from engine.model.requests import CrossOrder, NewOrder
from engine.model.sessions import Session
from ui.kit.confirmation import FormPreview
from ui.kit.remembered import Remembered
from ui.market.price_checks import PriceCheck, market_price
from ui.market.trader_view import TraderView

_DEFAULT_VALUE = 10_000_000
_DEFAULT_VALUES = {"Rp": 10_000_000_000}
"""The default limit on an order's value, in each currency for which `_DEFAULT_VALUE` is unfit."""
_DEFAULT_VOLUME_PERCENT = 5
MAX_PERCENT = 100 * CENT
MAX_VALUE = 10**24
_NEVER = "never"


class GuardLimits(NamedTuple):
    """The thresholds at which the desk asks. It never asks about a limit that is None.

    The percentages are in thousandths, as a price is.
    """

    price_percent: int
    value: int | None
    """An order's size times its price."""
    volume_percent: int | None
    """An order's share of the instrument's average daily volume."""

    @classmethod
    def default(cls, profile: Profile) -> "GuardLimits":
        money = _DEFAULT_VALUES.get(profile.currency, _DEFAULT_VALUE)
        value = money * 10**profile.units.decimals * CENT
        return cls(profile.alerts.order_price_percent * CENT, value, _DEFAULT_VOLUME_PERCENT * CENT)


class Guard:
    """Each check returns the given preview, with a warning and a `caution` if the desk must ask."""

    def __init__(self, view: TraderView) -> None:
        self._view = view
        self.limits = GuardLimits.default(view.profile)
        self._asks_about_size = True

    def ignore_sizes(self) -> None:
        """Ask about prices only. This suits a lesson, which tells the user what size to send."""
        self._asks_about_size = False

    def remembered(self) -> dict[str, Remembered]:
        """Return the limits as fields that hold in every market. Each currency has its value."""
        fields = {
            "guard/price": ("price_percent", MAX_PERCENT),
            f"guard/value/{self._view.profile.currency}": ("value", MAX_VALUE),
            "guard/volume": ("volume_percent", MAX_PERCENT),
        }
        return {
            key: Remembered(
                partial(self._limit_text, name),
                partial(self._restore_limit, name, highest),
                everywhere=True,
            )
            for key, (name, highest) in fields.items()
        }

    def price_check(self, symbol: str) -> PriceCheck:
        view = self._view
        return PriceCheck(view.listings[symbol], view.profile, self.limits.price_percent)

    def of_order(self, preview: FormPreview, order: NewOrder | CrossOrder) -> FormPreview:
        """Check a new order. A market order is judged by the first price that it would meet."""
        check = self.price_check(order.symbol)
        preview = check.of_order(preview, order, own=True)
        listing = self._view.listings[order.symbol]
        if isinstance(order, NewOrder) and order.type is OrderType.MARKET:
            best = listing.quote.best(order.side.opposite)
            if listing.session is Session.CONTINUOUS and best and best.price:
                preview = check.against_market(preview, best.price, quiet=True)
        return self._of_account(
            self._of_size(preview, order.symbol, order.size, order.price), order
        )

    def of_click(self, order: NewOrder) -> FormPreview:
        """Check an order that has had no preview, and so no warning about a breaker."""
        listing = self._view.listings[order.symbol]
        preview = self.of_order(FormPreview(""), order)
        if preview.caution or not order.price or listing.session is not Session.CONTINUOUS:
            return preview
        breach = breach_of(listing.bands(), order.price)
        if breach and (order.price - breach.band.reference) * order.side.sign > 0:
            price = readable(order.price)
            warning = f"A trade at {price} would trip the {breach.band.kind} breaker."
            return _with_caution(preview, warning, f"Yes, I mean {price}")
        return preview

    def of_terms(
        self, preview: FormPreview, symbol: str, size: int, limit: Price | None
    ) -> FormPreview:
        """Check a size and a limit price that are not an order's, such as a parent's."""
        if limit is not None:
            preview = self.price_check(symbol).against_market(preview, limit, quiet=True)
        return self._of_size(preview, symbol, size, limit)

    def of_amendment(self, preview: FormPreview, old: Order, new: Order) -> FormPreview:
        """Check a new price or a larger size.

        An order that is already far from the market may move a tick or two without a new question.
        """
        check = self.price_check(old.symbol)
        pairs = (old.price, new.price), (old.stop_price, new.stop_price)
        moved = [(before, after) for before, after in pairs if before and after and before != after]
        already_wild = check.of_order(FormPreview(""), old, own=True).caution
        if moved and not (already_wild and all(check.is_near(*pair) for pair in moved)):
            preview = check.of_order(preview, new, own=True)
        if new.size > old.size:
            return self._of_size(preview, new.symbol, new.size, new.price)
        return preview

    def value(self, symbol: str, size: int, price: Price | None) -> int:
        """Return a size's value at no less than the market price, which a sale would get."""
        return size * max(price or 0, market_price(self._view.listings[symbol])[0])

    def _of_size(
        self, preview: FormPreview, symbol: str, size: int, price: Price | None
    ) -> FormPreview:
        limits, units = self.limits, self._view.units
        listing = self._view.listings[symbol]
        value = self.value(symbol, size, price)
        daily = listing.instrument.adv
        facts = []
        if limits.value is not None and value >= limits.value:
            facts.append(f"worth {units.money(value)}")
        if limits.volume_percent and daily and 100 * CENT * size >= limits.volume_percent * daily:
            facts.append(f"{readable(10_000 * size // daily * 10)}% of a day's volume")
        if not (facts and self._asks_about_size):
            return preview
        figure = units.size_in_words(symbol, size)
        shares = f" ({size:,} shares)" if units.lots else ""
        warning = f"{figure}{shares} is {' and '.join(facts)}."
        return _with_caution(preview, warning, f"Yes, I mean {figure}")

    def _of_account(self, preview: FormPreview, order: NewOrder | CrossOrder) -> FormPreview:
        """Ask about an order in the worked parent's instrument, if it is not a child."""
        parent = self._view.worked_parent
        is_child = isinstance(order, NewOrder) and order.parent
        if is_child or parent is None or not parent.live or parent.symbol != order.symbol:
            return preview
        warning = f"You are working a client's order to {parent.side}, and this is no part of it."
        return _with_caution(preview, warning, "Yes, it is not for that client")

    def _limit_text(self, name: str) -> str:
        """Return a limit as text, which is empty for the default since that differs by market."""
        limit = getattr(self.limits, name)
        if limit == getattr(GuardLimits.default(self._view.profile), name):
            return ""
        return _NEVER if limit is None else str(limit)

    def _restore_limit(self, name: str, highest: int, text: str) -> None:
        limit: Any = int(text) if re.fullmatch("[0-9]{1,30}", text) else None
        if (limit and limit <= highest) or (text == _NEVER and name != "price_percent"):
            self.limits = self.limits._replace(**{name: limit})


def _with_caution(preview: FormPreview, warning: str, caution: str) -> FormPreview:
    return preview._replace(
        text=f"{preview.text} {warning}".strip(),
        tone="warning",
        caution="Yes, I mean all of this" if preview.caution else caution,
    )
