"""The window, and what stands behind it. Only this imports Qt."""

from importlib import import_module

# PySide reads the source of every module that is imported after it.
import_module("numpy")
import_module("app.host.host")
