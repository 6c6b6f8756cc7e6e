"""A refusal as Text (58). Where the exchange specifies the words, they come before our own."""

from engine.model.refusals import Code, Refusal
from gateways.net.text import ascii_text

_OF_EHL_ORDERS = {
    Code.EHL_BAD_TYPE: "Invalid order type (not permitted for EHL orders)",
    Code.EHL_BAD_BOOK: "EHL is not permitted for this order book",
    Code.EHL_NOT_IN_SESSION: "EHL not allowed during this session",
    Code.EHL_DISABLED: "EHL orders disabled for instrument",
    Code.EHL_EXPIRY_FIXED: "Expiry time cannot be amended for EHL orders",
    Code.EHL_BAD_TIF: "Invalid TIF (not permitted for EHL orders)",
    Code.EHL_HIDDEN: "Hidden order cannot be EHL",
}
"""The exchange's words for each refusal of an EHL order (guidance note D §4.2)."""
_ELAPSED = "Invalid Expire Time (elapsed)"
"""The exchange's words for an EHL order whose expiry has passed (guidance note D §3.1.1.11).

Any other order whose expiry has passed gets the same reject code without these words.
"""


def reject_text(refusal: Refusal, *, ehl: bool = False) -> str:
    elapsed = ehl and refusal.code == Code.EXPIRY_ELAPSED
    specified = _ELAPSED if elapsed else _OF_EHL_ORDERS.get(refusal.code)
    return ascii_text(f"{specified}. {refusal.text}" if specified else refusal.text)
