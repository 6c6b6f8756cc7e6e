"""An instrument's figures as a list, which a large tile and the Control panel have room for."""

from typing import NamedTuple

from PySide6.QtCore import QRect
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from engine.model.listing import Listing
from engine.model.prices import Price, readable
from engine.model.quotes import Top
from ui.kit.static_text import draw_text
from ui.kit.theme import theme
from ui.market.units import Units
from ui.market.words import NOTHING

FACT_HEIGHT = 19
_GAP = 8


class Fact(NamedTuple):
    label: str
    text: str
    tone: str = "text"


def trading_facts(listing: Listing, units: Units) -> list[Fact]:
    """Return the best prices and the day's trading, the most useful first."""
    symbol, today = listing.symbol, listing.statistics

    def best(label: str, top: Top | None, tone: str) -> Fact:
        if top is None:
            return Fact(label, NOTHING, "muted")
        price = readable(top.price) if top.price else "market"
        return Fact(label, f"{price} × {units.size(symbol, top.size)}", tone)

    return [
        best("Bid", listing.quote.bid, "buy"),
        best("Offer", listing.quote.offer, "sell"),
        Fact("Volume", units.size_in_words(symbol, today.volume)),
        _range("Range", today.low, today.high),
        Fact("Trades", f"{today.trades:,}"),
        Fact("Turnover", units.money(today.turnover)),
    ]


def reference_facts(listing: Listing, units: Units) -> list[Fact]:
    """Return the prices against which a controller judges a move, the most useful first."""
    today = listing.statistics
    facts = [
        Fact(f"{x.kind.capitalize()} breaker", f"{x.percent}% from {readable(x.reference)}")
        for x in listing.bands()
    ]
    if limits := listing.price_limits:
        facts.append(_range("Price limits", limits.low, limits.high))
    return [
        *facts,
        Fact("Previous close", readable(today.previous_close)),
        Fact("Open", readable(today.open)) if today.open else Fact("Open", NOTHING, "muted"),
        *trading_facts(listing, units),
        Fact("Segment", f"{listing.instrument.segment}  {listing.segment.name}"),
    ]


def _range(label: str, low: Price | None, high: Price | None) -> Fact:
    if low is None or high is None:
        return Fact(label, NOTHING, "muted")
    return Fact(label, f"{readable(low)} to {readable(high)}")


def paint_facts(painter: QPainter, area: QRect, facts: list[Fact], tone: str = "") -> None:
    """Paint the facts that fit whole, each on a line. A `tone` replaces all of their colours."""
    line = QRect(area.left(), area.top(), area.width(), theme.scaled(FACT_HEIGHT))
    for label, text, own_tone in facts:
        if line.bottom() > area.bottom():
            return
        if theme.width(label, small=True) + _GAP + theme.width(text, small=True) <= line.width():
            draw_text(painter, line, label, tone or "muted", small=True)
            draw_text(painter, line, text, tone or own_tone, right=True, small=True)
            line.translate(0, line.height())


class FactList(QWidget):
    """Takes only a panel's spare height, and shows as many facts as that has room for."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.facts: list[Fact] = []

    def show_facts(self, facts: list[Fact]) -> None:
        if facts != self.facts:
            self.facts = facts
            self.setAccessibleDescription("; ".join(f"{x.label} {x.text}" for x in facts))
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            paint_facts(painter, self.contentsRect(), self.facts)
