"""The engine's tests run where neither Qt nor QuickFIX is installed."""

import subprocess
import sys

from tests.support.paths import ROOT

COLLECT = """
import sys, pytest
status = pytest.main(["tests/engine", "--collect-only", "-qq", "-n0", "-p", "no:pytest-qt"])
print(int(status), *sorted({"PySide6", "qasync", "quickfix"} & sys.modules.keys()))
"""


def test_collecting_the_engines_tests_imports_neither_qt_nor_quickfix():
    done = subprocess.run([sys.executable, "-c", COLLECT], cwd=ROOT, capture_output=True, text=True)

    assert done.stdout.splitlines()[-1] == "0"
