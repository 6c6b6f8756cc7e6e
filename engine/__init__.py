"""The exchange's rules: commands in, events out, with no clock, socket or database."""
