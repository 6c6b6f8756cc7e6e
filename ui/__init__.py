"""The workstation: a Qt window with one desk for each kind of user.

This package reaches the venue only through the protocols in `gateways.api`, so the same widgets
serve a local market and a seat in a class. Start at `shell/window.py`, which holds the desks, and
at `market/view.py`, the copy of the market that every panel reads. `kit` and `tables` are the parts
that panels are built from.
"""
