"""Each way in which a user ends Sandown is a clean stop, and a closed pipe is no error."""

import os
import subprocess
import sys

import pytest

from tests.support.engine import THREE
from tests.support.platforms import posix_only
from tests.support.processes import MAIN, QUIET, control, process, serving

pytestmark = pytest.mark.full_size

HALT = {"action": "halt", "symbol": "KRU"}
LOSE_ALL = {"action": "set_feed_faults", "lose": 100}
RUN_MAIN = f"import runpy; runpy.run_path({str(MAIN)!r}, run_name='__main__')"
TAKE_THE_TERMINAL = """
import fcntl, termios
fcntl.ioctl(0, termios.TIOCSCTTY)
"""
QUIT_AS_THE_DOCK_DOES = """
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from app.window import launch
stay = launch._run_until_stopped
launch._run_until_stopped = lambda *given: QTimer.singleShot(0, QApplication.quit) or stay(*given)
"""
CLOSE_THE_CONSOLE = """
import ctypes, sys, threading
def close_the_console():
    sys.stdin.readline()
    ctypes.windll.kernelbase.CtrlRoutine(2)
    ctypes.windll.kernel32.ExitProcess(0)
threading.Thread(target=close_the_console, daemon=True).start()
"""


def left_behind(data):
    """Return the files that exist only while a venue runs, or after one was killed."""
    return [*data.glob("endpoints.json"), *data.glob("markets/*-wal")]


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


@posix_only
def test_closing_the_terminal_stops_the_venue_cleanly(tmp_path):
    emulator, terminal = os.openpty()
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
    command = "-c", TAKE_THE_TERMINAL + RUN_MAIN, "serve", "--data", tmp_path, "--free-ports"

    with process(*command, *QUIET, **streams, start_new_session=True) as venue:
        os.close(terminal)
        assert os.read(emulator, 6) == b"Market"
        os.close(emulator)

        assert (venue.wait(30), left_behind(tmp_path)) == (0, [])


if sys.platform == "win32":

    def test_closing_the_console_stops_the_venue_cleanly(tmp_path):
        """Windows calls the process's handlers on a new thread, and ends it when they return."""
        command = "-c", CLOSE_THE_CONSOLE + RUN_MAIN, "serve", "--data", tmp_path, "--free-ports"

        with process(*command, *QUIET) as venue:
            assert venue.stdout.readline().startswith("Market")
            print(file=venue.stdin, flush=True)

            assert (venue.wait(30), left_behind(tmp_path)) == (0, [])


def test_qt_s_own_quit_stops_the_window_and_the_venue_cleanly(tmp_path):
    command = "-c", QUIT_AS_THE_DOCK_DOES + RUN_MAIN, "--data", tmp_path, "--free-ports"

    with process(*command, *QUIET, cwd=MAIN.parent) as window:
        _, complaints = window.communicate(timeout=60)

    assert "Traceback" not in complaints
    assert (window.returncode, left_behind(tmp_path)) == (0, [])
    assert "geometry" in (tmp_path / "window.ini").read_text("utf-8")


def test_a_command_whose_reader_has_gone_ends_quietly(closed_pipe):
    buffered = os.environ | {"PYTHONUNBUFFERED": ""}

    with process(MAIN, "instruments", THREE, stdout=closed_pipe, env=buffered) as command:
        assert (command.stderr.read(), command.wait(30)) == ("", 0)


def test_a_listener_ends_when_its_reader_goes_or_the_venue_stops(tmp_path, closed_pipe):
    listen = MAIN, "feed", "listen", "--data", tmp_path, "--login"

    with (
        serving(tmp_path, *QUIET, "--free-ports") as (_, endpoints),
        process(*listen, "ALPHAMD1", stdout=closed_pipe, stderr=subprocess.STDOUT) as piped,
        process(*listen, "BRAVOMD1", "--json", stderr=subprocess.STDOUT) as listener,
    ):
        assert piped.wait(30) == 0
        assert any("JSELVL1P: recovered" in line for line in listener.stdout)
        # The listener must not reread this file, since Windows cannot replace an open one.
        (tmp_path / "endpoints.json").unlink()
        # The halt's datagram is dropped, so the listener hears it only through a replay.
        for action in LOSE_ALL, HALT, LOSE_ALL | {"lose": 0}, HALT | {"symbol": "BVW"}:
            control(endpoints, "operations", action)
        assert any('"SecurityTradingStatus": 2' in line for line in listener.stdout)
        control(endpoints, "shutdown", {})

        assert listener.stdout.read().endswith("The venue has stopped.\n")
        assert listener.wait(30) == 0
