"""The level-1 table that `sandown feed listen` draws in a terminal."""

from collections.abc import Iterable
from decimal import Decimal

from rich.console import Group
from rich.table import Table
from rich.text import Text

from app.client.feed_handler.handler import FeedHandler
from app.client.feed_handler.level_one import Instrument
from gateways.fast.display import SESSIONS

_TITLES = "Size", "Bid", "Offer", "Size", "Last", "Change", "Volume"
_SHORT_SESSIONS = {"closing price publication": "publication", "closing price cross": "price cross"}
_STATUS_STYLES = {2: "red", 17: "green", 18: "dim", 104: "yellow", 111: "red"}
"""The colour of each trading status that the feed gives. Any other status is magenta."""


def screen(handlers: dict[str, FeedHandler], notes: Iterable[str], height: int) -> Group:
    """Return the table and its footer. If the instruments do not all fit, show the busiest."""
    footer = [Text(_state(market, handler), "bold") for market, handler in handlers.items()]
    footer += [Text(note, "dim", no_wrap=True, overflow="ellipsis") for note in notes]
    instruments = [
        instrument
        for handler in handlers.values()
        for instrument in handler.level_one.instruments.values()
    ]
    room = max(height - len(footer) - 2, 1)
    busiest = sorted(
        instruments, key=lambda instrument: -instrument.statistics.get("turnover", Decimal())
    )[:room]
    table = Table(
        "Symbol", "Session", box=None, header_style="dim", pad_edge=False, padding=(0, 0, 0, 1)
    )
    for title in _TITLES:
        table.add_column(title, justify="right", no_wrap=True)
    for instrument in instruments:
        if any(instrument is busy for busy in busiest):
            table.add_row(*_row(instrument))
    hidden = len(instruments) - len(busiest)
    hidden_note = f"{hidden} quieter ones need a taller window" if hidden else ""
    return Group(table, Text(hidden_note, "dim"), *footer)


def _state(market: str, handler: FeedHandler) -> str:
    requests = handler.requests
    state = "in step" if handler.in_sync else "catching up"
    return (
        f"{market} {state} at {(handler.sequencer.expected or 1) - 1:,}. "
        f"Requests: {requests['replay']} replay, {requests['recovery']} recovery."
    )


def _row(instrument: Instrument) -> list[Text]:
    status = instrument.statuses.get(1, 0)
    close = instrument.statistics.get("previous_close")
    session = "suspended" if instrument.suspended else SESSIONS.get(status, "")
    bid, offer = instrument.book.get("bid"), instrument.book.get("offer")
    last = instrument.indicative.price if instrument.indicative else instrument.last
    change = (last - close) / close if last and close else None
    return [
        Text(instrument.symbol, "bold"),
        Text(
            _SHORT_SESSIONS.get(session, session.removesuffix(" auction")),
            _STATUS_STYLES.get(status, "magenta"),
        ),
        _number(bid and bid.size),
        _number(bid and bid.price, "bright_blue"),
        _number(offer and offer.price, "dark_orange"),
        _number(offer and offer.size),
        _number(last, "magenta" if instrument.indicative else ""),
        Text(
            "" if change is None else f"{change:+.2%}", "red" if change and change < 0 else "green"
        ),
        _number(instrument.statistics.get("volume")),
    ]


def _number(value: Decimal | int | None, style: str = "") -> Text:
    return Text("" if value is None else f"{Decimal(value).normalize():,f}", style)
