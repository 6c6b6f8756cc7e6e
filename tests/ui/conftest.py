import pytest

from tests.support.screen import click
from tests.support.venue_fixtures import *  # noqa: F403
from tests.support.window_fixtures import *  # noqa: F403


@pytest.fixture
async def operations(window):
    await click(window, window.tabs.buttons["operations"])
    return window.desks.operations
