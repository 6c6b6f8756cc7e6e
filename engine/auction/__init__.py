"""Calls: the uncrossing price, extensions and the uncrossing itself."""
