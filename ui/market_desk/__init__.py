"""The Market desk and the wall, which show the whole market at a glance from public data alone.

Start at `overview.py`, which lays out the parts. `desk.py` puts an overview on a tab, and `wall.py`
puts one in a window of its own.
"""
