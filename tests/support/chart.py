"""Helpers that read what a chart shows."""

from engine.model.prices import CENT
from tests.support.screen import settle


async def drawn(window, chart):
    """Bring a chart up to date without waiting for its timer, and return its plot."""
    await settle(window)
    chart.refresh()
    await settle(window)
    return chart.plot


def candles(plot):
    """The open, high, low and close in cents, and the volume, of each candle."""
    return [
        (*(price / CENT for price in (bar.open, bar.high, bar.low, bar.close)), bar.volume)
        for bar in plot.shown.bars
    ]


def texts(labels):
    return [label.text for label in labels]
