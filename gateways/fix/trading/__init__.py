"""The trading gateway (Vol 02)."""
