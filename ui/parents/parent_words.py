"""The text for a client order's terms, its algorithm and its progress."""

from typing import NamedTuple

from engine.model.ids import parent_id
from engine.model.parents import Algo, Benchmark, Parent, ParentStatus
from engine.model.times import MINUTE, Instant, clock_text
from engine.model.volume_curve import trading_time
from ui.market import words
from ui.market.trader_view import TraderView
from ui.market.units import Units
from ui.review.formats import parent_title


class Term(NamedTuple):
    name: str
    meaning: str


ALGOS = {
    Algo.MANUAL: Term(
        "By hand",
        "You send the orders, from the ticket or the ladder. They count towards the client's "
        "order, and cannot overfill it.",
    ),
    Algo.TWAP: Term(
        "TWAP", "An algorithm trades small slices at an even pace, from now until the end time."
    ),
    Algo.VWAP: Term(
        "VWAP",
        "An algorithm trades small slices, and more of them when the market is usually busy, to "
        "end near the market's own average price.",
    ),
    Algo.POV: Term(
        "% of volume",
        "An algorithm takes a fixed share of whatever trades. In a quiet market it may not finish.",
    ),
    Algo.ICEBERG: Term(
        "Iceberg",
        "An algorithm shows one small order at a time, and replaces it when it fills. It waits at "
        "the limit, or else at your side's best price. It may not finish.",
    ),
}

BENCHMARKS = {
    Benchmark.VWAP: Term("VWAP", "The market's average price over the order's life."),
    Benchmark.ARRIVAL: Term("Arrival", "The market's price when you take the order."),
}

_ENDINGS = {
    ParentStatus.FILLED: "up",
    ParentStatus.CANCELLED: "muted",
    ParentStatus.EXPIRED: "down",
}
"""The tone of each status in which a parent ends."""


def time_text(at: Instant) -> str:
    return clock_text(at, "seconds" if at % MINUTE else "minutes")


def end_text(parent: Parent) -> str:
    return "the close" if parent.tactic.at_close else time_text(parent.until)


def terms(parent: Parent, units: Units) -> str:
    """Return a phrase such as "Buy 50,000 KRU by 11:30, limit 10,500"."""
    limit = "" if parent.limit is None else f", limit {words.price(parent.limit)}"
    return f"{parent_title(parent, units)} by {end_text(parent)}{limit}"


def percent_done(parent: Parent) -> int:
    return 100 * parent.filled // parent.size


def status(parent: Parent) -> tuple[str, str]:
    """Return a word for how a parent is being worked or how it ended, and the word's tone."""
    tactic = parent.tactic
    if parent.status is ParentStatus.PAUSED:
        return "On hold", "warning"
    if parent.status is not ParentStatus.WORKING:
        return parent.status.title(), _ENDINGS[parent.status]
    return f"{tactic.percent}% vol" if tactic.percent else ALGOS[tactic.algo].name, "accent"


def exported_status(parent: Parent) -> str:
    """Return the status for a file, which calls a parent that is on hold "Paused"."""
    return "Paused" if parent.status is ParentStatus.PAUSED else status(parent)[0]


def ending(parent: Parent, units: Units) -> str:
    """Return a phrase on how and when a parent ended."""
    ended = f"{parent.status.title()} at {clock_text(parent.ended_at or 0)}"
    left = units.size_in_words(parent.symbol, parent.left)
    return f"{ended}, with {left} undone" if parent.left else ended


def room(parent: Parent, units: Units) -> str:
    """Return a phrase on how much of a live parent is in open orders, and how much is not."""
    unsent, sent = (units.size_in_words(parent.symbol, x) for x in (parent.room, parent.open))
    return f"{sent} in the market, {unsent} to send" if parent.open else f"{unsent} to send"


def activity(parent: Parent, view: TraderView) -> tuple[str, str]:
    """Return a sentence on what a parent is doing or waiting for, and the sentence's tone."""
    if not parent.live:
        return f"{ending(parent, view.units)}. Review says what it cost, and why.", "text"
    if parent.status is ParentStatus.PAUSED and parent == view.worked_parent:
        return "The algorithm is on hold. Use the ticket or ladder, and then Release.", "warning"
    if parent.status is ParentStatus.PAUSED:
        return parent.activity or "On hold. It sends nothing until you release it.", "warning"
    if parent.tactic.algo is not Algo.MANUAL:
        stopped = "" if view.clock.speed or view.clock.jump else "The clock is stopped. "
        return f"{stopped}{parent.activity or 'The algorithm is starting.'}", "text"
    if parent == view.worked_parent:
        text = "Use the ticket, or arm the ladder and click."
        if due := _due_at_even_pace(parent, view):
            size = view.units.size_in_words(parent.symbol, due)
            text += f" At an even pace, {size} would be done by now."
        return text, "text"
    return "It waits for you. Work it by hand, or choose an algorithm under Change.", "warning"


def _due_at_even_pace(parent: Parent, view: TraderView) -> int:
    """Return the whole lots that would be done by now, at one rate through continuous trading."""
    listing = view.listings[parent.symbol]
    whole = trading_time(listing, parent.entered_at, parent.until)
    passed = trading_time(listing, parent.entered_at, min(view.clock.now, parent.until))
    due = parent.size * passed // whole if whole else 0
    return due - due % listing.instrument.lot


def description(parent: Parent, units: Units) -> str:
    """Return all of a parent's terms and its client's instruction, on a few lines."""
    benchmark = BENCHMARKS[parent.benchmark].name
    facts = f"{parent_id(parent.id)}, account {parent.account}, benchmark {benchmark}"
    return "\n".join(filter(None, (terms(parent, units), facts, parent.instruction)))
