"""One market while it runs: its venue, its gateways and their addresses."""
