"""Starts Sandown as `main.py` does, with one change that Wine 8 needs.

Qt asks Windows for the desktop's colours through WinRT, which Wine lacks, and then aborts.
"""

import runpy
import sys

from PySide6.QtGui import QGuiApplication

QGuiApplication.setDesktopSettingsAware(False)
sys.path.insert(0, ".")
runpy.run_path("main.py", run_name="__main__")
