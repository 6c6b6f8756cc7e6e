"""Connects the window to a venue, a lesson or a class. No other part of `app` imports Qt.

Start at `launch.py`, which runs Qt and asyncio on one event loop. `workstation.py` decides which
workspace the window shows.
"""

from importlib import import_module

# PySide reads the source of every module that is imported after it, which slows the start. So
# the largest packages are imported first.
import_module("numpy")
import_module("app.host.host")
