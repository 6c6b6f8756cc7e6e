"""Reference data: the market's profile, its instruments and its calendar."""
