"""The drop copy gateway."""
