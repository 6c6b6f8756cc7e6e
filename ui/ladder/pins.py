"""What a ladder pins to its top and bottom edges, because it is out of view."""

from typing import NamedTuple

from engine.model.prices import Price, change_bp, price_text, readable
from ui.ladder.contents import MARKET, Boundary
from ui.ladder.geometry import COLUMN_OF, Column
from ui.ladder.rows import Rows
from ui.market import words
from ui.market.price_checks import market_price

_ARROWS = {1: "↑", 0: "", -1: "↓"}


class Pin(NamedTuple):
    price: Price
    """The price to which a click on the pin scrolls."""
    texts: tuple[str, ...]
    """The pin's text, and then shorter forms of it for a narrow ladder."""
    tone: str
    meaning: str


def market_pins(rows: Rows, sign: int) -> dict[Column, Pin]:
    """Returns the best prices and own orders that are above the view for 1, or below it for -1."""
    contents, arrow = rows.contents, _ARROWS[sign]
    prices = {
        COLUMN_OF[side]: (best, str(side), f"The best {COLUMN_OF[side].name.lower()}")
        for side, best in contents.best.items()
    }
    prices[Column.PRICE] = (
        (contents.indicative.price, str(contents.listing.session), "The indicative price")
        if contents.indicative
        else (contents.last_row, "text", "The last price")
    )
    pins = {
        column: Pin(price, _price_texts(arrow, price), tone, f"{name} is {readable(price)}.")
        for column, (price, tone, name) in prices.items()
        if price and rows.side_of(price) == sign
    }
    if own := [x for x in contents.groups if x != MARKET and rows.side_of(x) == sign]:
        nearest = min(own, key=lambda price: price * sign)
        number = sum(len(group.orders) for price in own for group in contents.groups[price])
        texts = f"{arrow}{number} yours", f"{arrow}{number}"
        meaning = f"Your nearest order is at {readable(nearest)}."
        pins[Column.ORDERS] = Pin(nearest, texts, "accent", meaning)
    return pins


def _price_texts(arrow: str, price: Price) -> tuple[str, ...]:
    return arrow + readable(price), arrow + price_text(price), arrow


def band_pins(rows: Rows, sign: int, *, short: bool) -> list[Pin]:
    """Returns the upper edges for 1, or the lower for -1, with their distance from the market.

    A short ladder has only the bottom line, which then has the nearest edge in each direction.
    """
    bands = rows.contents.bands
    if not short:
        return [_band_pin(rows, edge) for edge in bands if edge.sign == sign]
    inner_first = sorted(bands, key=lambda edge: edge.price * edge.sign)
    nearest = [next(x for x in inner_first if x.sign == way) for way in (-1, 1) if bands]
    return [_band_pin(rows, edge) for edge in nearest if sign < 0]


def _band_pin(rows: Rows, edge: Boundary) -> Pin:
    contents = rows.contents
    market, _ = market_price(contents.listing)
    price = readable(edge.price)
    distance = words.percent(change_bp(edge.price, market))
    figures = f"{_ARROWS[rows.side_of(edge.price)]}{price} {distance}"
    meaning = (
        f"No order may be priced {'above' if edge.sign > 0 else 'below'} {price} today."
        if edge.allows_edge
        else f"{price} trips the {edge.name.lower()} breaker."
    )
    texts = f"{edge.name} {figures}", f"{edge.name[0]} {figures}", figures
    return Pin(max(edge.price, contents.ticks.at(0)), texts, edge.tone, meaning)
