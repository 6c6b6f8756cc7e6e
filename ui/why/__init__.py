"""The answer to “Why?”."""
