"""The prices at which the user has asked for a notice."""

from contextlib import suppress
from typing import NamedTuple

import msgspec
from PySide6.QtCore import QObject, Signal

from engine.model.prices import Price, readable
from ui.kit.remembered import Remembered
from ui.market.view import MarketView

MAX_ALERTS = 50


class PriceAlert(NamedTuple):
    symbol: str
    price: Price
    rising: bool
    """Whether the price must rise to the alert, and not fall to it."""

    @property
    def condition(self) -> str:
        return f"at or {'above' if self.rising else 'below'} {readable(self.price)}"

    def is_reached_by(self, price: Price) -> bool:
        return price >= self.price if self.rising else price <= self.price


class PriceAlerts(QObject):
    """One market's alerts. An alert is removed by the first trade on the book that reaches it."""

    changed = Signal()

    def __init__(self, view: MarketView) -> None:
        super().__init__()
        self._view = view
        self.waiting: list[PriceAlert] = []

    def add(self, symbol: str, price: Price) -> str | None:
        """Sets an alert, and returns None or else the reason why it cannot be set."""
        last = self._view.listings[symbol].statistics.mark
        alert = PriceAlert(symbol, price, price > last)
        if price == last:
            return f"{symbol} is at {readable(price)} now. Give a price above or below that."
        if alert in self.waiting:
            return f"You already have an alert for {symbol} {alert.condition}."
        if len(self.waiting) >= MAX_ALERTS:
            return f"You have {MAX_ALERTS} price alerts, which is the most. Remove one first."
        self.waiting.append(alert)
        self.changed.emit()
        return None

    def remove(self, alerts: list[PriceAlert]) -> None:
        if alerts:
            self.waiting = [alert for alert in self.waiting if alert not in alerts]
            self.changed.emit()

    def take_reached(self, symbol: str, price: Price) -> list[PriceAlert]:
        """Removes and returns the alerts that a trade has reached."""
        reached = [x for x in self.waiting if x.symbol == symbol and x.is_reached_by(price)]
        self.remove(reached)
        return reached

    def remembered(self) -> Remembered:
        return Remembered(lambda: msgspec.json.encode(self.waiting).decode(), self._restore)

    def _restore(self, text: str) -> None:
        with suppress(msgspec.DecodeError):
            stored = msgspec.json.decode(text, type=list[PriceAlert])
            self.waiting = [alert for alert in stored if alert.symbol in self._view.listings]
            self.changed.emit()
