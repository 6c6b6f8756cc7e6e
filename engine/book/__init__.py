"""Orders, the book that holds them and continuous matching."""
