"""How a screen meets the venue."""
