"""The workstation. It knows the venue only through a `Desk`."""
