"""Values, commands and events. Nothing in this package reads the market's `State`."""
