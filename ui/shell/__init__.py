"""The window around the desks: menus, the clock, the ribbon, the status bar and preferences.

Start at `window.py`. The window shows one `Workspace` at a time, and `desks.py` builds that
workspace's desks. `menus.py` has every menu command.
"""
