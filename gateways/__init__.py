"""Ways in and out of the venue. Each translates, and none decides."""
