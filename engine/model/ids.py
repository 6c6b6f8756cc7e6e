"""Order, trade and execution IDs. The engine counts them, and shows them as prefixed base 62."""

import string

_DIGITS = string.digits + string.ascii_uppercase + string.ascii_lowercase


def order_id(number: int) -> str:
    return _text(number, "O", 11)


def parent_id(number: int) -> str:
    return _text(number, "P", 11)


def trade_id(number: int) -> str:
    return _text(number, "T", 9)


def execution_id(number: int) -> str:
    return _text(number, "E", 11)


def order_number(text: str) -> int:
    """Return the number in an order ID. Invalid text gives 0, which no order has."""
    return _number(text, "O", 11)


def parent_number(text: str) -> int:
    """Return the number in a parent order's ID. Invalid text gives 0, which no parent has."""
    return _number(text, "P", 11)


def trade_number(text: str) -> int:
    """Return the number in a trade ID. Invalid text gives 0, which no trade has."""
    return _number(text, "T", 9)


def _number(text: str, prefix: str, width: int) -> int:
    if len(text) != 1 + width or text[0] != prefix or not set(text) <= set(_DIGITS):
        return 0
    number = 0
    for digit in text[1:]:
        number = number * 62 + _DIGITS.index(digit)
    return number


def _text(number: int, prefix: str, width: int) -> str:
    text = ""
    while number > 0:
        text = _DIGITS[number % 62] + text
        number //= 62
    return prefix + text.rjust(width, "0")
