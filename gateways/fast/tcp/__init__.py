"""The replay and recovery channels (Vol 06 §5)."""
