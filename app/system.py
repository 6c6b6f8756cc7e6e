"""The operations that differ between Windows, macOS and Linux."""

import asyncio
import contextlib
import errno
import hashlib
import ipaddress
import os
import signal
import socket
import stat
import subprocess
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from tempfile import gettempdir
from typing import Any

from filelock import FileLock, Timeout

_RECEIVE_BUFFER = 8_000_000
_WSAENETUNREACH = 10051
_CTRL_CLOSE_EVENT = 2
_console_handlers: list[object] = []
"""Keeps the console's handlers alive, since Windows holds only their addresses."""


def stop_signals() -> list[signal.Signals]:
    """Return the signals that ask Sandown to stop. SIGHUP is one, unless `nohup` ignores it."""
    signals = [signal.SIGINT, signal.SIGTERM]
    if sys.platform == "win32":
        signals.append(signal.SIGBREAK)
    elif signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:
        signals.append(signal.SIGHUP)
    return signals


def on_stop_signal(stop: Callable[[], None]) -> None:
    """Call `stop` on the running loop, for a stop signal or when a Windows console is closed.

    Event loops on Windows have no signal handlers, so this uses Python's own. Those run only
    between two bytecodes, and the venue's regular turns make sure that one comes soon.
    """
    loop = asyncio.get_running_loop()

    def ask_to_stop(*_: object) -> None:
        if not loop.is_closed():
            loop.call_soon_threadsafe(stop)

    for number in stop_signals():
        signal.signal(number, ask_to_stop)
    _on_console_close(ask_to_stop)


def interrupt_on_stop_signal() -> None:
    """Make every stop signal raise KeyboardInterrupt, which also ends a blocked read or write."""
    for number in stop_signals():
        signal.signal(number, signal.default_int_handler)


def _on_console_close(stop: Callable[[], None]) -> None:
    """On Windows, call `stop` when the console is closed.

    Windows ends the process as soon as the handler returns, so the handler waits for the main
    thread.
    """
    if sys.platform == "win32":
        import ctypes

        def handle(event: int) -> bool:
            if event == _CTRL_CLOSE_EVENT:
                stop()
                threading.main_thread().join()
            return event == _CTRL_CLOSE_EVENT

        _console_handlers.append(ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_ulong)(handle))
        ctypes.windll.kernel32.SetConsoleCtrlHandler(_console_handlers[-1], True)


def reader_has_gone(error: OSError, descriptor: int) -> bool:
    """Whether a write failed because its pipe or its terminal has been closed.

    A closed pipe gives EPIPE, or EINVAL on Windows, and a closed terminal gives EIO. From a file on
    a disk, those last two are real errors.
    """
    closed = errno.EPIPE, errno.EINVAL, errno.EIO
    return error.errno in closed and not stat.S_ISREG(os.fstat(descriptor).st_mode)


def prevent_app_nap() -> None:
    """Stop macOS from slowing a hidden window's timers, which would stall the market.

    This declares a user-initiated activity, which exempts the app and still lets the computer
    sleep.
    """
    if sys.platform == "darwin":
        import appnope

        appnope.nope()


def lock_folder(path: Path) -> contextlib.ExitStack | None:
    """Lock a folder until the result is closed, or return None if it is locked already.

    Nothing is written in the folder, and the lock goes when its process dies.
    """
    with contextlib.ExitStack() as held:
        try:
            if sys.platform == "win32":
                name = hashlib.sha256(os.fsencode(os.path.normcase(path))).hexdigest()
                held.enter_context(FileLock(Path(gettempdir(), f"sandown-{name}.lock"), timeout=0))
            else:
                import fcntl

                handle = os.open(path, os.O_RDONLY)
                held.callback(os.close, handle)
                fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, Timeout):
            return None
        return held.pop_all()


def is_locked(path: Path) -> bool:
    """Whether a process holds `lock_folder`'s lock. The test opens none of the folder's files."""
    with contextlib.suppress(OSError), lock_folder(path) or contextlib.nullcontext() as taken:
        return taken is None
    return False


def listening_socket(host: str, port: int) -> socket.socket:
    """Listen on a port, which a restarted venue can bind at once but two venues cannot share."""
    return socket.create_server((host, port), backlog=128)


class _LoopbackSender(socket.socket):
    """A UDP socket that drops a datagram for a loopback group that nobody has joined.

    Linux and macOS do that themselves, but Windows raises an error.
    """

    def sendto(self, data: Any, address: Any, /) -> int:  # type: ignore[override]
        try:
            return super().sendto(data, address)
        except OSError as error:
            if error.errno == _WSAENETUNREACH and ipaddress.ip_address(address[0]).is_multicast:
                return len(data)
            raise


def feed_sender(interface: str) -> socket.socket:
    """Return the feed's sending socket. On loopback its TTL is 0, so nothing leaves the host."""
    loopback = ipaddress.ip_address(interface).is_loopback
    sender = (_LoopbackSender if loopback else socket.socket)(socket.AF_INET, socket.SOCK_DGRAM)
    sender.setblocking(False)
    sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_TTL, 0 if loopback else 1)
    sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton(interface))
    return sender


def interface_towards(host: str) -> str:
    """Return this computer's address on the way to a host. Nothing is sent."""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.connect((host, 9))
        return str(probe.getsockname()[0])


def feed_receiver(host: str, port: int, interface: str) -> socket.socket:
    """Return a socket that receives a feed, from a multicast group or at a unicast address."""
    with contextlib.ExitStack() as on_failure:
        receiver = on_failure.enter_context(socket.socket(socket.AF_INET, socket.SOCK_DGRAM))
        receiver.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        # macOS refuses a size above its limit, where Linux and Windows use a smaller one.
        with contextlib.suppress(OSError):
            receiver.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _RECEIVE_BUFFER)
        multicast = ipaddress.ip_address(host).is_multicast
        try:
            receiver.bind((host, port))
        except OSError:
            # Windows cannot bind a group's address, and delivers to the interface's address.
            if not (multicast and sys.platform == "win32"):
                raise
            receiver.bind((interface, port))
        if multicast:
            membership = socket.inet_aton(host) + socket.inet_aton(interface)
            receiver.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, membership)
        on_failure.pop_all()
    return receiver


def why_no_window() -> str | None:
    """Return why no window can be opened, or None if one can.

    Qt aborts the process if it cannot open a display, so on Linux a child process tries first.
    """
    if sys.platform in ("win32", "darwin"):
        return None
    if not any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")):
        return "There is no display"
    trial = "from PySide6.QtGui import QGuiApplication as App; App([])"
    result = subprocess.run([sys.executable, "-c", trial], capture_output=True, errors="replace")
    if result.returncode == 0:
        return None
    lines = result.stderr.strip().splitlines() or ["no reason given"]
    cause = lines[-1] if "ImportError" in lines[-1] else lines[0]
    return f"Qt cannot open a window ({cause.rstrip('.')}; see docs/install.md)"
