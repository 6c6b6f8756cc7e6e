"""Moving an instrument through its sessions, and what that does to its orders."""
