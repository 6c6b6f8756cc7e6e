"""What differs between Windows, macOS and Linux, as far as any of them can show it."""

import errno
import signal
import socket
import sys
from types import SimpleNamespace

import pytest

from app import system
from tests.support.platforms import posix_only

GROUP = "239.192.10.1", 9901


@posix_only
def test_under_nohup_a_hang_up_does_not_stop_sandown():
    before = signal.signal(signal.SIGHUP, signal.SIG_IGN)
    try:
        assert signal.SIGHUP not in system.stop_signals()
        signal.signal(signal.SIGHUP, signal.SIG_DFL)
        assert signal.SIGHUP in system.stop_signals()
    finally:
        signal.signal(signal.SIGHUP, before)


@pytest.mark.parametrize(("platform", "calls"), [("darwin", 1), ("linux", 0), ("win32", 0)])
def test_app_nap_is_turned_off_on_macos(monkeypatch, platform, calls):
    made = []
    monkeypatch.setitem(sys.modules, "appnope", SimpleNamespace(nope=lambda: made.append(1)))
    monkeypatch.setattr(system, "sys", SimpleNamespace(platform=platform))

    system.prevent_app_nap()

    assert len(made) == calls


@pytest.mark.parametrize(
    ("code", "address", "is_a_fault"),
    [(10051, GROUP, False), (10051, ("127.0.0.1", 9901), True), (errno.EPERM, GROUP, True)],
)
def test_windows_refusing_a_loopback_group_that_nobody_has_joined_is_no_fault(
    monkeypatch, code, address, is_a_fault
):
    def refuse(*_):
        raise OSError(code, "Refused")

    monkeypatch.setattr(socket.socket, "sendto", refuse)

    with system.feed_sender("127.0.0.1") as sender:
        if is_a_fault:
            with pytest.raises(OSError, match="Refused"):
                sender.sendto(b"data", address)
        else:
            assert sender.sendto(b"data", address) == 4
