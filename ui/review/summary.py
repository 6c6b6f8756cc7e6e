"""The headings and figures of a review, which its window and its PDF both show."""

from typing import NamedTuple

from engine.model.ids import parent_id
from engine.model.parents import Benchmark
from engine.model.prices import Price
from engine.model.times import clock_text, local
from gateways.api.costs import Cost, Review
from ui.market import words
from ui.market.units import Units
from ui.review.formats import cost_bp, cost_money, cost_tone, participation, tactic_text

METHOD = (
    "The shortfall is what the whole order cost against the arrival price, which is the market's "
    "price when the order was entered. Its four parts add up to it exactly. They use only what a "
    "member can see, so the line between impact and timing is an estimate."
)
INTERVAL = (
    "The interval runs from the order's entry until it ends. Its VWAP counts every trade on the "
    "book, with auctions and the order's own fills, and leaves out cancelled and off-book trades. "
    "A basis point (bp) is a hundredth of one percent."
)
BENCHMARK_MARK = " (benchmark)"


class Figure(NamedTuple):
    caption: str
    value: str
    detail: str
    tone: str = "text"


def terms(review: Review) -> str:
    """Returns one line with the parent's status, times and terms."""
    parent = review.costs.parent
    day = local(parent.entered_at)
    times = f"{clock_text(parent.entered_at)} to {clock_text(parent.ended_at or review.as_of)}"
    parts = (
        parent.status.capitalize(),
        f"{day:%a} {day.day} {day:%b %Y}, {times}",
        tactic_text(parent.tactic),
        "No limit" if parent.limit is None else f"Limit {words.price(parent.limit)}",
        f"Account {parent.account}",
        parent_id(parent.id),
    )
    return "  ·  ".join(parts)


def figures(review: Review, units: Units) -> list[Figure]:
    costs = review.costs
    parent = costs.parent

    def size(shares: int) -> str:
        return units.size_in_words(parent.symbol, shares)

    def against(benchmark: Benchmark, name: str, cost: Cost | None) -> Figure:
        caption = f"Against {name}{BENCHMARK_MARK * (benchmark is parent.benchmark)}"
        return Figure(caption, cost_bp(cost), cost_money(cost, units), cost_tone(cost))

    return [
        Figure("Done", size(parent.filled), f"{size(parent.left)} left"),
        Figure("Average", _average(parent.average), f"Arrival {words.price(parent.arrival)}"),
        Figure("Interval VWAP", _average(costs.interval_vwap), f"Last {words.price(costs.last)}"),
        Figure(
            "Participation", participation(costs.participation), f"of {size(costs.market_volume)}"
        ),
        against(Benchmark.ARRIVAL, "arrival", costs.against_arrival),
        against(Benchmark.VWAP, "VWAP", costs.against_vwap),
    ]


def _average(price: Price | None) -> str:
    return words.NOTHING if price is None else words.average(price)
