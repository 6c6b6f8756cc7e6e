"""Moving an instrument through its sessions, and what that does to its orders.

Start at `transitions.on_alarm`, which decides what happens when a session's time is up.
"""
