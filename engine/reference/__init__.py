"""What a market is made of: its profile, instruments and firms."""
