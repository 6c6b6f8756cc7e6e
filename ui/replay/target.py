"""What a replay is asked to show."""

from typing import NamedTuple

from engine.model.times import Instant
from gateways.api.alerts import Alert, AlertKind


class Target(NamedTuple):
    """An instrument at a moment. An order or a trade supplies whatever is left out."""

    symbol: str = ""
    at: Instant | None = None
    """The moment. Without one it is when the alert's orders were largest, or else the latest."""
    firm: str = ""
    """The firm to highlight."""
    order: int = 0
    trade: int = 0
    alert: Alert | None = None
    occurrence: int = 0
    """Which of the order's events is meant, if it had several in the millisecond `at`."""

    def or_in(self, symbol: str) -> "Target":
        """Return the target, in `symbol` if nothing says which instrument it is in."""
        return self if self.symbol or self.order or self.trade else self._replace(symbol=symbol)


def alert_target(alert: Alert) -> Target:
    """Return an alert's target. Layering is raised once its orders are gone, so it has no time."""
    if alert.orders and not alert.symbol:
        # An alert about the whole market is shown in the instrument of its last order.
        return Target(firm=alert.firm, order=alert.orders[-1])
    at = None if alert.kind is AlertKind.LAYERING else alert.at
    return Target(alert.symbol, at, alert.firm, alert.order, alert.trade, alert)
