"""Runs `sandown case check` in a process of its own, so that the window's market is not slowed."""

import asyncio
import os
import subprocess
import sys
from pathlib import Path

import app
from gateways.api.case_service import CheckOutcome

_COMMAND = "from app.cli.main import main; main()"
_MAX_LINES = 4


class CheckProcess:
    """Runs one check at a time. A new check stops the one before it."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[str] | None = None

    async def check(self, path: Path) -> CheckOutcome:
        self.stop()
        try:
            self._process = process = _start(path)
        except OSError as error:
            return CheckOutcome(False, f"Cannot start the check: {error.strerror}.")
        output, _ = await asyncio.to_thread(process.communicate)
        # The verdict and the faults are kept. The indented lines are each player's scores.
        lines = [line for line in output.splitlines() if line[:1].strip()]
        text = "\n".join(lines[:_MAX_LINES]) or "The check was stopped."
        return CheckOutcome(process.returncode == 0, text)

    def stop(self) -> None:
        if self._process:
            self._process.kill()


def _start(path: Path) -> subprocess.Popen[str]:
    return subprocess.Popen(
        [sys.executable, "-c", _COMMAND, "case", "check", str(path.absolute())],
        cwd=Path(app.__file__).parent.parent,
        env=os.environ | {"PYTHONIOENCODING": "utf-8"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    )
