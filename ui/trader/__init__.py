"""The Trader desk."""
