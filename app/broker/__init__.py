"""The broker's execution algorithms, which work parent orders by sending ordinary child orders.

They see what a member would: level 1, and their own firm's orders. Start with `broker.py`, the
agent. It asks `algorithms.py` what a parent should have in the market, and makes that so.
`schedules.py` says how much should be done by when, and `prices.py` keeps each price safe.
"""
