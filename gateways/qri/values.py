"""QRI's own forms of boards, times, numbers and text. Times are the exchange's, and not UTC."""

import string
from datetime import date

from engine.model.prices import CENT, Price, price_text
from engine.model.times import SECOND, Instant, local
from gateways.net.text import ascii_text

REGULAR, NEGOTIATED, CASH = "0RG", "0NG", "0TN"
"""The boards: the order book, deals off the book, and one on which Sandown lists nothing."""
EQUITY = "EQ"
BLANK = " "
"""The value of a field that has none, since FIX allows no empty field."""
MASKED = "--"
MAX_TEXT = 255
_BASE_36 = string.digits + string.ascii_uppercase


def board_of(text: str) -> str | None:
    """Return the board that a client names. The specification also spells its 0 as an O."""
    board = f"0{text[1:]}" if text.startswith("O") else text
    return board if board in (REGULAR, NEGOTIATED, CASH) else None


def clock(at: Instant) -> str:
    """Return a time of day as hhmmsszzz, where zzz is milliseconds."""
    return f"{local(at):%H%M%S}{at % SECOND:03}"


def moment(at: Instant) -> str:
    return f"{local(at):%Y%m%d-%H:%M:%S}"


def day(of: date | None) -> str:
    return f"{of:%Y%m%d}" if of else BLANK


def price(of: Price | None) -> str:
    return price_text(of or 0)


def whole(value: int) -> int:
    """Round an amount to a whole number of the unit of prices, with halves away from zero."""
    return (abs(value) + CENT // 2) // CENT * (-1 if value < 0 else 1)


def text(words: str, limit: int = MAX_TEXT) -> str:
    return ascii_text(words, limit) if words.strip() else BLANK


def trading_id(account: str) -> str:
    """Return an account's trading ID, which is its number as six digits of base 36."""
    if not account:
        return BLANK * 6
    return "".join(_BASE_36[int(account) // 36**place % 36] for place in range(5, -1, -1))
