"""Checking, entering, matching, amending and cancelling orders.

A new order starts at `entry.enter`, which validates it with `checks` and `terms`, and then trades
it with `matching.aggress`.
"""
