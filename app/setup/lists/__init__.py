"""Reading the instrument lists that users bring."""
