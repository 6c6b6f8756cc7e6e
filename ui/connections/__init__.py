"""The Connections desk, for users who connect a program to the venue.

Start at `desk.py`. `endpoints.py` lists the gateways, and `wire.py` shows their messages.
`guide.py` shows how to connect until there are any.
"""
