"""The word and the colour for each way that a message can pass."""

from gateways.api.wiretap import Direction

DIRECTIONS = {
    Direction.IN: ("In", "buy"),
    Direction.OUT: ("Out", "sell"),
    Direction.NOTE: ("Note", "muted"),
}
