"""The client's help, and the venue's FIX messages as lines of text."""

from decimal import Decimal

from app.client.orders import Orders, Tags

HELP = """\
buy 100 KRU 10250          A limit order, in shares. With no price it is a market order
sell 100 KRU stop 10100    A stop order. With a price too it is a stop limit
buy 100 KRU 10250 IOC      Also FOK, SES, GTC, OPG, ATC, GFA, GFX, CPX, GDX and GTD 2026-03-31
amend 1 200 [10260]        The first order of this run: its new size, and any new price
cancel 1                   Also: cancel O00000000042, cancel all, cancel all KRU
orders                     The firm's open orders that this client knows of
wait 2.5                   Seconds, for a script that waits for fills
quit"""

_EXEC_TYPES = {
    "0": "accepted",
    "4": "cancelled",
    "5": "amended",
    "9": "parked",
    "C": "expired",
    "D": "restated",
    "L": "triggered",
}
_FILLS = {"F": "traded", "G": "trade corrected to"}


def line_for(orders: Orders, message: Tags) -> str | None:
    """Returns the line to show for a message, if any. An Execution Report also updates `orders`."""
    kind, why = message[35], message.get(58, "")
    if kind == "8" and message[150] != "8":
        return _report(orders, orders.follow(message), message)
    if kind == "B":
        return f"News: {message[148]}. {why}"
    if kind == "5":
        return None if message.get(1409) == "4" else f"Logged out: {why}"
    if kind == "r" and message[531] != "0":
        return "Mass cancel accepted"
    code = next((f" ({message[tag]})" for tag in (103, 102, 532) if tag in message), "")
    return f"Rejected{code}: {why}".rstrip(": ")


def open_orders(orders: Orders) -> str:
    live = [(name, order) for name, order in list(orders.known.items()) if order[151] != "0"]
    lines = [f"{name} {_terms(orders, order)}, {_figure(order[151])} left" for name, order in live]
    return "\n".join(lines) or "No open orders"


def _report(orders: Orders, name: str, report: Tags) -> str:
    kind, order = report[150], f"{name} {_terms(orders, report)}"
    if kind in _FILLS:
        fill = f"{_figure(report[32])} at {_figure(report[31])}"
        return f"{order}: {_FILLS[kind]} {fill}, {_figure(report[151])} left  {report[880]}"
    if kind == "H":
        return f"{order}: trade {report[880]} cancelled"
    return f"{order}: {_EXEC_TYPES[kind]}" + (f". {report[58]}" if 58 in report else "")


def _terms(orders: Orders, order: Tags) -> str:
    side, symbol = "buy" if order[54] == "1" else "sell", orders.symbols.get(order[48], order[48])
    price = f" at {_figure(order[44])}" if 44 in order else ""
    stop = f" stop {_figure(order[99])}" if 99 in order else ""
    return f"{side} {_figure(order[38])} {symbol}{price}{stop}"


def _figure(text: str) -> str:
    return f"{Decimal(text):,}"
