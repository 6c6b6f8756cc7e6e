"""The settings, options and fixtures that all the tests share."""

import asyncio
import os

import pytest
from hypothesis import HealthCheck, Phase, settings

from tests.support.engine import Market
from tests.support.platforms import HAS_QUICKFIX, NO_QUICKFIX

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")
settings.register_profile("unshrunk", settings.get_profile("seeded"), phases=[Phase.generate])


def pytest_addoption(parser):
    parser.addoption("--forbid-skips", action="store_true", help="Fail if any test is skipped.")


def pytest_sessionfinish(session):
    if _forbidden_skips(session.config) and session.exitstatus == pytest.ExitCode.OK:
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


def pytest_terminal_summary(terminalreporter, config):
    if not HAS_QUICKFIX:
        terminalreporter.line(f"{NO_QUICKFIX}, so it did not validate the venue's FIX messages.")
    if _forbidden_skips(config):
        terminalreporter.line("A test was skipped, which --forbid-skips makes a failure.", red=True)


def _forbidden_skips(config):
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    return config.getoption("forbid_skips") and reporter and reporter.stats.get("skipped")


def pytest_asyncio_loop_factories(item):
    """Run the window's tests on Qt's event loop, as the window itself runs."""
    if "qapp" in item.fixturenames:
        from PySide6.QtWidgets import QApplication
        from qasync import QEventLoop

        return {"qt": lambda: QEventLoop(QApplication.instance() or QApplication([]))}
    return {"asyncio": asyncio.new_event_loop}


@pytest.fixture
def market():
    """The engine alone, at the start of KRU's opening call."""
    return Market()


@pytest.fixture
def file(tmp_path):
    """A function that writes text or bytes to a temporary file, and returns its path."""

    def file(content):
        (path := tmp_path / "file").write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        return path

    return file
