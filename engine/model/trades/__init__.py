"""Trades, and the positions, statistics and limits that follow from them. Start at `trade`."""
