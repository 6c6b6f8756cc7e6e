"""The theme, and the small parts that every panel is made of."""
