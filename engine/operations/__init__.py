"""What Market Operations can do."""
