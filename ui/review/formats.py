"""The text for a parent order, and the text and tone of a cost, which is positive when worse."""

from decimal import Decimal

from engine.model.parents import Algo, Parent, Tactic
from engine.model.requests import NewParent
from gateways.api.costs import Cost, Review, bp_text
from ui.market import words
from ui.market.units import Units
from ui.tables.formats import NumberFormat

BP = NumberFormat(lambda tenths: bp_text(tenths / 10), lambda tenths: Decimal(tenths).scaleb(-1))
"""The format of a column of basis points, whose numbers come from `tenths_of_bp`."""


def parent_title(parent: Parent | NewParent, units: Units) -> str:
    """Returns a phrase such as "Buy 50,000 KRU"."""
    size = units.size_in_words(parent.symbol, parent.size)
    return f"{words.SIDES[parent.side]} {size} {parent.symbol}"


def tactic_text(tactic: Tactic) -> str:
    """Returns a phrase such as "By TWAP" or "At 10% of volume, and the closing auction"."""
    names = {
        Algo.MANUAL: "By hand",
        Algo.POV: f"At {tactic.percent}% of volume",
        Algo.ICEBERG: "As an iceberg",
    }
    name = names.get(tactic.algo, f"By {tactic.algo.upper()}")
    return f"{name}, and the closing auction" if tactic.at_close else name


def tenths_of_bp(cost: Cost | None) -> int | None:
    return None if cost is None else round(round(cost.bp, 1) * 10)


def cost_tone(cost: Cost | None) -> str:
    """Returns the tone of a loss for a cost, and that of a gain for a saving."""
    return words.direction(-(tenths_of_bp(cost) or 0))


def verdict_tone(review: Review) -> str:
    """Returns the tone of a review's result. An unfinished order is at best a warning."""
    if review.costs.parent.unfinished and not review.result.money:
        return "warning"
    return cost_tone(review.result)


def cost_bp(cost: Cost | None) -> str:
    """Returns text such as "12.3 bp worse", whose meaning needs neither a sign nor a colour."""
    if cost is None:
        return words.NOTHING
    tenths = tenths_of_bp(cost) or 0
    way = " worse" if tenths > 0 else " better" if tenths else ""
    return f"{bp_text(cost.bp, signed=False)} bp{way}"


def cost_money(cost: Cost | None, units: Units) -> str:
    """Returns text such as "R 1,200.00 lost" or "R 35.10 saved"."""
    if cost is None:
        return words.NOTHING
    amount = units.money(abs(cost.money))
    if amount == units.money(0):
        return amount
    return f"{amount} {'lost' if cost.money > 0 else 'saved'}"


def participation(percent: float | None) -> str:
    return words.NOTHING if percent is None else f"{percent:.1f}%"
