import pytest
from PySide6.QtGui import QCursor

from tests.support.screen import click
from tests.support.venue_fixtures import *  # noqa: F403
from tests.support.window_fixtures import *  # noqa: F403


@pytest.fixture
async def operations(window):
    await click(window, window.tabs.buttons["operations"])
    return window.desks.operations


@pytest.fixture(autouse=True)
def pointer_in_the_corner(request):
    """A table holds its rows still under the pointer, so no test may inherit another's."""
    if "qapp" in request.fixturenames:
        request.getfixturevalue("qapp")
        QCursor.setPos(10, 10)
