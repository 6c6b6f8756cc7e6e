"""Reference data: a market's profile, instruments and calendar. Start at `profile.Profile`."""
