"""The engine's terms as FIX values."""

from engine.book.orders import Capacity, OrderType, Side, Status, TimeInForce

SIDES = {Side.BUY: "1", Side.SELL: "2"}
TYPES = {OrderType.MARKET: "1", OrderType.LIMIT: "2"}
TIFS = {TimeInForce.DAY: "0", TimeInForce.IOC: "3", TimeInForce.FOK: "4"}
CAPACITIES = {Capacity.AGENCY: "A", Capacity.PRINCIPAL: "P"}
STATUSES = {
    Status.NEW: "0",
    Status.PARTIALLY_FILLED: "1",
    Status.FILLED: "2",
    Status.CANCELLED: "4",
    Status.REJECTED: "8",
    Status.EXPIRED: "C",
}

FIRM, TRADER, TRADER_GROUP = 1, 53, 76
"""PartyRole (452)."""
