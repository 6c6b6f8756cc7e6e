"""The Earlier days window, in which a desk looks up a finished day and can change nothing.

Start with `dialog`. `tabs` has its tables, from which each desk's `earlier_days` module chooses.
"""
