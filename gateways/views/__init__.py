"""Read models: what the day's events add up to."""
