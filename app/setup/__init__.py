"""Reading what a market is made from: its profile, instruments, firms and settings."""
