"""Where each instrument's tile goes on the map.

The layout is a squarified treemap (Bruls, Huizing and van Wijk), first of the sectors and then of
each sector's instruments. It depends only on reference data and the previous closes, so no tile
moves during a day.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from PySide6.QtCore import QRect

from engine.model.indices import Indices, capitalisations
from engine.model.listing import Listing

OTHER_SHARES, OTHER_SECURITIES = "Other shares", "Other securities"
_SMALLEST_SHARE = 0.3
"""The least area of a tile as a part of the mean, so that every instrument can be clicked."""


class Group(NamedTuple):
    """A sector, with its instruments' weights by symbol, the largest first."""

    title: str
    weights: dict[str, float]


class Layout(NamedTuple):
    tiles: dict[str, QRect]
    headings: dict[str, QRect]
    """The place of each sector's title, if the sector has room for it."""


def groups_of(listings: Mapping[str, Listing], indices: Indices) -> list[Group]:
    """Returns the sectors, the largest first. A list with no sectors is one untitled group."""
    weights = _weights(listings)
    groups: dict[str, dict[str, float]] = {}
    for symbol in sorted(weights, key=weights.__getitem__, reverse=True):
        sector = indices.containing(symbol)[1:]
        other = OTHER_SHARES if listings[symbol].instrument.is_share else OTHER_SECURITIES
        title = sector[0].name if sector else other if indices.sectors else ""
        groups.setdefault(title, {})[symbol] = weights[symbol]
    return sorted(
        (Group(*group) for group in groups.items()), key=lambda group: -sum(group.weights.values())
    )


def _weights(listings: Mapping[str, Listing]) -> dict[str, float]:
    """Returns each instrument's value at its previous close. A share is valued as in the index."""
    instruments = [listing.instrument for listing in listings.values()]
    shares = capitalisations([one for one in instruments if one.is_share])
    counted = any(share.shares for share in shares)
    values = {
        one.symbol: shares.get(one, (one.shares or 0) * one.previous_close)
        * (listings[one.symbol].statistics.previous_close / one.previous_close)
        if counted
        else 1.0
        for one in instruments
    }
    least = _SMALLEST_SHARE * sum(values.values()) / len(values)
    return {symbol: max(value, least) for symbol, value in values.items()}


def lay_out(
    groups: Sequence[Group], area: QRect, heading_height: Callable[[str, int], int], gap: int
) -> Layout:
    """Fills an area, with a `gap` between sectors. A title's height is given its width."""
    layout = Layout({}, {})
    totals = [sum(group.weights.values()) for group in groups]
    for group, outer in zip(groups, _squarify(totals, area.adjusted(0, 0, gap, gap)), strict=True):
        inner = outer.adjusted(0, 0, -gap, -gap) if _shorter_side(outer) > 3 * gap else outer
        heading = heading_height(group.title, inner.width())
        if 0 < heading <= inner.height() * 0.6:
            layout.headings[group.title] = QRect(inner.x(), inner.y(), inner.width(), heading)
            inner = inner.adjusted(0, heading, 0, 0)
        tiles = _squarify(list(group.weights.values()), inner)
        layout.tiles.update(zip(group.weights, tiles, strict=True))
    return layout


def neighbour(tiles: Mapping[str, QRect], symbol: str, dx: int, dy: int) -> str:
    """Returns the nearest tile in a direction, or `symbol` itself at the edge of the map."""

    def spans(tile: QRect) -> tuple[list[int], tuple[int, int]]:
        across, down = (tile.left(), tile.right()), (tile.top(), tile.bottom())
        along, aside = (across, down) if dx else (down, across)
        return sorted(edge * (dx + dy) for edge in along), aside

    (_, front), (low, high) = spans(tiles[symbol])
    ahead = []
    for other, tile in tiles.items():
        (back, _), (start, end) = spans(tile)
        if back > front:
            apart = max(start - high, low - end, 0)
            ahead.append((apart > 0, back - front + apart, abs(start + end - low - high), other))
    return min(ahead)[-1] if ahead else symbol


def _shorter_side(area: QRect) -> int:
    return min(area.width(), area.height())


def _squarify(weights: Sequence[float], area: QRect) -> Iterator[QRect]:
    """Yields a rectangle for each weight, as nearly square as rows allow. The largest is first."""
    left, top = float(area.x()), float(area.y())
    right, bottom = left + max(area.width(), 1), top + max(area.height(), 1)
    scale = (right - left) * (bottom - top) / sum(weights)
    areas = [weight * scale for weight in weights]
    while areas:
        is_wide = right - left >= bottom - top
        side = bottom - top if is_wide else right - left
        count = 1
        while count < len(areas) and _worst(areas[: count + 1], side) <= _worst(
            areas[:count], side
        ):
            count += 1
        strip, areas = areas[:count], areas[count:]
        thickness = sum(strip) / side
        start = top if is_wide else left
        for part in strip:
            end = start + part / thickness
            if is_wide:
                yield _between(left, start, left + thickness, end)
            else:
                yield _between(start, top, end, top + thickness)
            start = end
        left, top = (left + thickness, top) if is_wide else (left, top + thickness)


def _worst(strip: Sequence[float], side: float) -> float:
    """Returns the worst aspect ratio in a strip of areas that is laid along a side."""
    square = (sum(strip) / side) ** 2
    return max(strip[0] / square, square / strip[-1])


def _between(left: float, top: float, right: float, bottom: float) -> QRect:
    x, y = round(left), round(top)
    return QRect(x, y, max(round(right) - x, 1), max(round(bottom) - y, 1))
