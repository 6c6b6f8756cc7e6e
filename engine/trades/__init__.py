"""Trades and what follows from them: statistics, positions and the closing price."""
