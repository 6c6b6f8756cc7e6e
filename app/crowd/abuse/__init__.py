"""Market abuse that an instructor stages, so that Market Operations has something to find.

A simulated firm commits it with ordinary orders, which carry no mark. `abuser.py` has what the
patterns share, `staging.py` runs one, and each other module is a pattern.
"""
