"""Runs each benchmark that is named, or else all of them, in a process of its own."""

import os
import platform
import subprocess
import sys

NAMES = (
    "engine",
    "scale",
    "fix",
    "window",
    "day",
    "rewind",
    "classroom",
    "realism",
    "algorithms",
    "surveillance",
)


def main(names: list[str]) -> None:
    if not set(names) <= set(NAMES):
        sys.exit(f"Usage: python -m benchmarks [{' | '.join(NAMES)}]...")
    print(f"Python {platform.python_version()}, {platform.platform()}, {os.cpu_count()} cores")
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    for name in names or NAMES:
        print(f"\n{name}", flush=True)
        subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)


main(sys.argv[1:])
