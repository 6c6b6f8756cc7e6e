"""The menu item that takes Operations or an instructor from an order to its client order."""

from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from engine.model.orders import Order
from ui.kit.menus import add_item
from ui.market.view import MarketView
from ui.review.window import open_review


def add_review_item(menu: QMenu, source: QWidget, view: MarketView, order: Order) -> None:
    """Adds the item, which is greyed for an order that belongs to no client order."""
    review = partial(open_review, source, view, order.parent or 0)
    add_item(menu, "Review its client order", review).setEnabled(bool(order.parent))
