"""What a user sees first: the progress of a late start, and the welcome with its ways in.

`banner.py` is the welcome, and `progress.py` the dialog that is shown while a market is run up to
its start. `ui/shell/welcome_host.py` decides when the welcome is shown, and where each way leads.
"""
