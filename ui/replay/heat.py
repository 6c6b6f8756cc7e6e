"""Works out the picture's cells: the size that rested at each price and time, and its colour.

A cell holds the most that rested in it at any one time, and not the mean, so a short-lived order
keeps its full strength however far the picture is zoomed out. Bids and offers take their sides'
colours, which deepen with size. Size alone would let the makers' large quotes outshine a spoof, so
unusual size that was soon cancelled is drawn over them in a colour of its own.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.model.orders import Side
from engine.model.prices import Price
from engine.model.times import SECOND
from ui.kit.theme import theme
from ui.replay.episode import Period
from ui.replay.recording import Mask, Numbers, Recording, Rests

Cells = NDArray[np.float32]

FIRM_TONE = "vwap"
PULLED_TONE = "pulled"
PULLED_WITHIN = 60 * SECOND
"""An order that is cancelled within this time of its entry counts as pulled."""

_USUAL_PERCENTILE = 93
"""The share of the picture's filled cells that are no larger than the deepest colour stands for."""
_FAINTEST, _DEEPEST = 0.1, 0.6
_BESIDE_FIRM = 0.75
"""How much of its strength the rest of the book keeps while a firm is highlighted."""


class Grid(NamedTuple):
    """The picture's cells. A row holds the prices from its own up to the next row's."""

    period: Period
    columns: int
    low: Price
    row_height: Price
    rows: int

    def row_of(self, prices: Numbers) -> Numbers:
        return (prices - self.low) // self.row_height

    def column_of(self, times: Numbers) -> Numbers:
        """Return each time's column: -1 before the period, and `columns` after it."""
        start, end = self.period
        places = np.floor((times - start) * (self.columns / (end - start)))
        return np.clip(places, -1, self.columns).astype(np.int64)


def resting_sizes(rests: Rests, chosen: Mask, grid: Grid) -> Cells:
    """Return the most of the chosen entries' size that rested in each cell, by row and column."""
    rows = grid.row_of(rests.price)
    chosen = chosen & rests.shown_between(*grid.period) & (rows >= 0) & (rows < grid.rows)
    row, size = np.tile(rows[chosen], 2), rests.size[chosen]
    times = np.concatenate([rests.start[chosen], rests.end[chosen]])
    changes = np.concatenate([size, -size])
    # At one time removals come first, so that an order which replaces another is not added to it.
    in_order = np.lexsort((changes, times, row))
    row, changes = row[in_order], changes[in_order]
    column = grid.column_of(times[in_order]) + 1
    sizes = np.zeros((grid.rows, grid.columns + 3), np.int64)
    np.add.at(sizes, (row, column + 1), changes)
    sizes = sizes.cumsum(axis=1)
    np.maximum.at(sizes, (row, column), changes.cumsum())
    return sizes[:, 1 : grid.columns + 1].astype(np.float32)


def pulled_orders(rests: Rests) -> Mask:
    """Return the entries of orders that were soon cancelled, and were large for such an order."""
    brief = (rests.pulled_after <= PULLED_WITHIN) & (rests.size > 0) & (rests.price > 0)
    if not brief.any():
        return brief
    return brief & (rests.size >= 2 * np.median(rests.size[rests.size > 0]))


def heat_image(recording: Recording, grid: Grid, firm: str, theme_name: str) -> NDArray[np.uint8]:
    """Return each cell's red, green, blue and alpha. Only pulled size has any alpha."""
    rests = recording.rests
    pulled = pulled_orders(rests)
    sides = {x: resting_sizes(rests, (rests.sign == x.sign) & ~pulled, grid) for x in Side}
    sample = np.concatenate([cells[:, ::8].ravel() for cells in sides.values()])
    usual = float(np.percentile(sample[sample > 0], _USUAL_PERCENTILE)) if sample.any() else 1.0
    image = np.empty((grid.rows, grid.columns, 3), np.float32)
    image[:] = _rgb("panel", theme_name)
    known = int(grid.column_of(np.array([recording.until]))[0]) + 1

    def tint(cells: Cells, tone: str, faintest: float, deepest: float) -> None:
        filled = cells > 0
        filled[:, known:] = False
        share = np.minimum(cells[filled] / usual, 1) ** 0.7
        strength = (faintest + (deepest - faintest) * share)[:, None]
        image[filled] += (_rgb(tone, theme_name) - image[filled]) * strength

    for side, cells in sides.items():
        tint(cells, side, _FAINTEST, _DEEPEST * (_BESIDE_FIRM if firm else 1))
    pulled_cells = _widened(resting_sizes(rests, pulled, grid))
    tint(pulled_cells, PULLED_TONE, 0.85, 1)
    if firm:
        own = recording.of_firm(firm)
        tint(_widened(resting_sizes(rests, own, grid)), FIRM_TONE, 0.4, 0.85)
        tint(_widened(resting_sizes(rests, own & pulled, grid)), FIRM_TONE, 1, 1)
    return np.dstack([image, 255 * (pulled_cells > 0)]).astype(np.uint8)


def _widened(cells: Cells) -> Cells:
    """Spread each cell into its neighbours in time, so that the briefest order can be seen."""
    wide = cells.copy()
    wide[:, 1:] = np.maximum(wide[:, 1:], cells[:, :-1])
    wide[:, :-1] = np.maximum(wide[:, :-1], cells[:, 1:])
    return wide


def _rgb(tone: str, theme_name: str) -> Cells:
    colour = theme.colour(tone, name=theme_name)
    return np.array([colour.red(), colour.green(), colour.blue()], np.float32)
