"""The engine's terms as FIX values."""

from functools import cached_property
from typing import TypeVar

from engine.model.orders import Capacity, OrderType, Peg, Side, Status, TimeInForce

T = TypeVar("T")


class Codes(dict[T, str]):
    """The FIX value of each of the engine's terms."""

    @cached_property
    def terms(self) -> dict[str, T]:
        """The term for each FIX value. Where terms share a value, the first of them."""
        return {code: term for term, code in reversed(self.items())}


SIDES = Codes({Side.BUY: "1", Side.SELL: "2"})
TYPES = Codes(
    {
        OrderType.MARKET: "1",
        OrderType.LIMIT: "2",
        OrderType.STOP: "3",
        OrderType.STOP_LIMIT: "4",
        OrderType.PEGGED: "P",
        OrderType.PEGGED_LIMIT: "R",
    }
)
PEGS = Codes({Peg.MID: "2", Peg.PRIMARY: "5"})
TIFS = Codes(
    {
        TimeInForce.DAY: "0",
        TimeInForce.GTC: "1",
        TimeInForce.OPG: "2",
        TimeInForce.IOC: "3",
        TimeInForce.FOK: "4",
        TimeInForce.GTD: "6",
        TimeInForce.ATC: "7",
        TimeInForce.GFX: "8",
        TimeInForce.GFA: "9",
        TimeInForce.SESSION: "S",
        # ExpireTime (126) tells GTT from GTD, and TradingSessionID (336) the other two from DAY.
        TimeInForce.GTT: "6",
        TimeInForce.CPX: "0",
        TimeInForce.GDX: "0",
    }
)
TRADING_SESSIONS = {"a": TimeInForce.CPX, "b": TimeInForce.GDX}
EOD_OPT_IN, EXCLUDE_HIDDEN = "u", "v"
"""Values of ExecInst (18)."""
UNDISCLOSED = "4"
"""A value of DisplayMethod (1084)."""
CAPACITIES = Codes({Capacity.AGENCY: "A", Capacity.PRINCIPAL: "P"})
STATUSES = {
    Status.NEW: "0",
    Status.PARTIALLY_FILLED: "1",
    Status.FILLED: "2",
    Status.CANCELLED: "4",
    Status.REJECTED: "8",
    Status.EXPIRED: "C",
}

INTERNAL_CROSS = "5"
"""A value of CrossType (549)."""

FIRM, TRADER, TRADER_GROUP = 1, 53, 76
COUNTERPARTY, COUNTERPARTY_TRADER, COUNTERPARTY_GROUP = 17, 37, 100
"""Values of PartyRole (452)."""
