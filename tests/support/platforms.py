"""Marks for the tests that cannot run everywhere."""

import ctypes
import sys
from importlib.util import find_spec

import pytest

HAS_QUICKFIX = find_spec("quickfix") is not None
NO_QUICKFIX = "QuickFIX is not installed"
UNDER_WINE = sys.platform == "win32" and hasattr(ctypes.windll.ntdll, "wine_get_version")

needs_quickfix = pytest.mark.skipif(not HAS_QUICKFIX, reason=NO_QUICKFIX)
posix_only = pytest.mark.skipif(
    sys.platform == "win32", reason="Windows has no POSIX signals, terminals or file modes"
)
needs_second_loopback_address = pytest.mark.skipif(
    sys.platform == "darwin", reason="The only loopback address on macOS is 127.0.0.1"
)


def not_under_wine(reason):
    """Skip a test that should pass on Windows, but needs something that Wine lacks."""
    return pytest.mark.skipif(UNDER_WINE, reason=reason)
