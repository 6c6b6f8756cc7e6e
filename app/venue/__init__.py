"""The running market: the engine, its journal and its agents, moved by a clock.

Start at `venue.py`, which runs turns on the event loop. `market.py` executes and commits commands,
`subscribers.py` calls the gateways and desks, and `agents.py` lists the agents. `archive.py` stores
and reads what is kept of finished days, and `alert_records.py` stores the alerts.
"""
