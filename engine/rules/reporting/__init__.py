"""Off-book trade reports, advertisements, and cancelling or correcting a trade."""
