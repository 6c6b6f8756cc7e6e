"""Pricing, extending and uncrossing an auction. Start at `uncrossing.uncross`."""
