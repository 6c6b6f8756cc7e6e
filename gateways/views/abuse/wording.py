"""The words and numbers that the patterns' alerts share."""

from collections.abc import Iterable

from engine.model.orders import Side
from engine.model.prices import Price
from engine.model.times import MINUTE, SECOND
from gateways.api.alerts import MAX_LINKS, Evidence, EvidenceUnit

TRADED = {Side.BUY: "bought", Side.SELL: "sold"}
ORDER_NOUN = {Side.BUY: "bid", Side.SELL: "offer"}
DIRECTION = {Side.BUY: "up", Side.SELL: "down"}


def duration_text(milliseconds: int) -> str:
    if milliseconds < SECOND:
        return "under a second"
    if milliseconds < 2 * MINUTE:
        return f"{milliseconds / SECOND:.0f} s"
    return f"{milliseconds / MINUTE:.0f} min"


def shares(label: str, size: int) -> Evidence:
    return Evidence(label, size, EvidenceUnit.SHARES)


def price(label: str, value: Price) -> Evidence:
    return Evidence(label, value, EvidenceUnit.PRICE)


def seconds(label: str, milliseconds: int, threshold: int | None = None) -> Evidence:
    return Evidence(label, milliseconds / SECOND, EvidenceUnit.SECONDS, threshold)


def percent(label: str, part: float, whole: float, threshold: float | None = None) -> Evidence:
    limit = None if threshold is None else round(threshold, 2)
    return Evidence(label, round(100 * part / whole, 2), EvidenceUnit.PERCENT, limit)


def of_adv(size: int, adv: int | None) -> tuple[Evidence, ...]:
    """Return a size as a part of the average daily volume, if the instrument has one."""
    return (percent("Of a usual day's volume", size, adv),) if adv else ()


def links(ids: Iterable[int]) -> tuple[int, ...]:
    """Return the IDs once each, oldest first, up to the most that an alert names."""
    return tuple(sorted(set(ids))[:MAX_LINKS])
