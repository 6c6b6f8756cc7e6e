"""What Market Operations reads from a market's stored events: one instrument's day, and causes.

`pages` makes the rows of a replay, and `cascade` follows a chain of causes through one command's
events. Both are pure. `app/store/replayer.py` finds the stored steps, and passes them in.
"""
