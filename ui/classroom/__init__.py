"""The instructor's Class desk, and what a seat sees of its class."""
