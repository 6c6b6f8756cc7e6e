"""The market as a desk knows it, and the panels that every desk shares."""
