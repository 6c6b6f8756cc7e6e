"""Trades, and what follows from them: positions, statistics and limits."""
