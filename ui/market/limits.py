"""The columns, tone and explanation of a firm's trading limit."""

from dataclasses import replace

from engine.model.trades.limits import TradingLimit
from ui.market.units import Units
from ui.tables.columns import Column, muted, number_column
from ui.tables.formats import PERCENT


def percent_used(limit: TradingLimit) -> int | None:
    """Return the planned position as a percentage of the limit, or None if there is no limit."""
    if limit.limit is None:
        return None
    return max(limit.planned, 0) * 100 // limit.limit if limit.limit else 100


def tone(limit: TradingLimit) -> str:
    share = percent_used(limit) or 0
    return "down" if share >= 100 else "warning" if share >= 80 else "accent"


def limit_columns(units: Units) -> list[Column[TradingLimit]]:
    sample = "+00,000,000,000"
    limit: Column[TradingLimit] = number_column(
        "Trading limit", sample, lambda x: x.limit, units.amount
    )
    return [
        number_column("Opening", sample, lambda x: x.opening, units.gain, muted),
        number_column("Current", sample, lambda x: x.current, units.gain),
        number_column("Planned", sample, lambda x: x.planned, units.gain),
        replace(limit, text=lambda x: limit.text(x) or "None"),
        number_column("Used", "000%", percent_used, PERCENT, tone),
    ]


EXPLANATION = (
    "A position is the money spent, less the money taken in. The current one has today's trades, "
    "and the planned one open buy orders too. Nothing may take that past the limit."
)
