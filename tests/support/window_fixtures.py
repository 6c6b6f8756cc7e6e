"""The fixture of the workstation's window."""

import pytest

from app.window.launch import open_window
from tests.support.screen import close, settle


@pytest.fixture
async def window(qapp, qtbot, host):
    """The workstation on `host`. pytest-qt fails the test if a slot raises."""
    qapp.setQuitOnLastWindowClosed(False)  # As at launch. A posted quit would stop the next test.
    window = await open_window(host)
    await settle(window)
    yield window
    await close(window)
