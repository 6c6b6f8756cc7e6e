"""Helpers to compare what the reference feed handler knows with what the control API says."""

import asyncio
from decimal import Decimal

from gateways.fast.statuses import STATUSES

_PRICES = "previous_close", "open", "high", "low", "close", "close_bid", "close_offer", "vwap"
STATISTICS = {name: name for name in (*_PRICES, "overall_vwap", "volume")}
STATISTICS["off_volume"] = "off_book_volume"


async def in_step(handler, number):
    """Wait until the handler has every message up to this sequence number."""
    async with asyncio.timeout(100):
        while not handler.in_sync or handler.sequencer.expected <= number:  # noqa: ASYNC110
            await asyncio.sleep(0)


def as_handled(instrument):
    """An instrument as the feed handler has it, in a form that compares with `as_listed`."""
    return {
        "symbol": instrument.symbol,
        "status": instrument.statuses[1],
        "suspended": instrument.suspended,
        **{side: instrument.book.get(side) for side in ("bid", "offer")},
        **{name: instrument.statistics.get(name, 0) for name in STATISTICS},
    }


def as_listed(instrument):
    """An instrument as the control API lists it, in a form that compares with `as_handled`."""

    def level(top):
        return top and (Decimal(top["price"]), top["size"], top["orders"])

    return {
        "symbol": instrument["symbol"],
        "status": STATUSES[instrument["session"]],
        "suspended": instrument["suspended"],
        **{side: level(instrument[side]) for side in ("bid", "offer")},
        **{name: Decimal(instrument[key] or 0) for name, key in STATISTICS.items()},
    }
