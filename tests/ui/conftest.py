import pytest

from tests.support.screen import click


@pytest.fixture
async def operations(window):
    await click(window, window.tabs.buttons["operations"])
    return window.desks.operations
