"""Pricing, extending and uncrossing an auction."""
