"""What differs between Windows, macOS and Linux."""

import asyncio
import contextlib
import hashlib
import ipaddress
import os
import signal
import socket
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import gettempdir

from filelock import FileLock, Timeout

_RECEIVE_BUFFER = 8_000_000


def on_stop_signal(stop: Callable[[], None]) -> None:
    """Windows loops have no signal handlers. The venue's turns let Python's own run promptly."""
    loop = asyncio.get_running_loop()
    signals = [signal.SIGINT, signal.SIGTERM]
    if sys.platform == "win32":
        signals.append(signal.SIGBREAK)
    for number in signals:
        signal.signal(number, lambda *_: loop.is_closed() or loop.call_soon_threadsafe(stop))


def lock_folder(path: Path) -> contextlib.ExitStack | None:
    """None if it is locked already. Nothing is written there, and a dead process lets go."""
    with contextlib.ExitStack() as held:
        try:
            if sys.platform == "win32":
                name = hashlib.sha256(os.fsencode(os.path.normcase(path))).hexdigest()
                held.enter_context(FileLock(Path(gettempdir(), f"sandown-{name}.lock"), timeout=0))
            else:
                import fcntl

                held.callback(os.close, handle := os.open(path, os.O_RDONLY))
                fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, Timeout):
            return None
        return held.pop_all()


def listening_socket(host: str, port: int) -> socket.socket:
    """It can be bound again at once after a restart, but never by two venues."""
    return socket.create_server((host, port), backlog=128)


def feed_sender(interface: str) -> socket.socket:
    """On loopback the TTL is 0, so that nothing leaves this computer."""
    sender = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    sender.setblocking(False)
    ttl = 0 if ipaddress.ip_address(interface).is_loopback else 1
    sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_TTL, ttl)
    sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton(interface))
    return sender


def feed_receiver(host: str, port: int, interface: str) -> socket.socket:
    with contextlib.ExitStack() as on_failure:
        receiver = on_failure.enter_context(socket.socket(socket.AF_INET, socket.SOCK_DGRAM))
        receiver.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        # macOS refuses a size above its limit, where the others settle for less.
        with contextlib.suppress(OSError):
            receiver.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _RECEIVE_BUFFER)
        multicast = ipaddress.ip_address(host).is_multicast
        # Windows cannot bind a group's address.
        receiver.bind((interface if multicast and sys.platform == "win32" else host, port))
        if multicast:
            membership = socket.inet_aton(host) + socket.inet_aton(interface)
            receiver.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, membership)
        on_failure.pop_all()
    return receiver


def why_no_window() -> str | None:
    """Qt aborts the process if it cannot open a display, so on Linux another tries first."""
    if sys.platform in ("win32", "darwin"):
        return None
    if not any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")):
        return "There is no display"
    trial = "from PySide6.QtGui import QGuiApplication as App; App([])"
    result = subprocess.run([sys.executable, "-c", trial], capture_output=True, text=True)
    if result.returncode == 0:
        return None
    lines = result.stderr.strip().splitlines() or ["no reason given"]
    cause = lines[-1] if "ImportError" in lines[-1] else lines[0]
    return f"Qt cannot open a window ({cause.rstrip('.')}; see docs/install.md)"
