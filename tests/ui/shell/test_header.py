"""The header gives up detail, and never a tab, a menu or the time."""

import pytest
from PySide6.QtCore import QSize

from tests.support.design import design_faults
from tests.support.design.screens import Screen, show_on
from tests.support.design.text import elided_text
from tests.support.screen import lay_out
from ui.kit.theme import DEFAULT_SIZE, SIZES, theme
from ui.shell.desks import WIDTH_PER_TEXT_PIXEL


def faults_of_frame(window):
    parts = window.header, window.desks.ribbons[0], window.status
    return [fault for part in parts for fault in design_faults(part)]


async def test_detail_goes_and_comes_back_with_the_width(window):
    async def shown_at(width):
        window.resize(width, 720)
        await lay_out(window)
        assert (window.width(), faults_of_frame(window)) == (width, [])
        clock = window.clock
        assert clock.speed.isVisible()
        return window.header.product_name.isVisible(), clock.next.isVisible() and clock.next.text()

    assert await shown_at(1920) == (True, "Next session")
    assert await shown_at(1280) == (False, "Next")
    light, _ = window.status.links["FIX"]
    for message in "The order was cancelled. " * 4, "Done.":
        window.status.show_message(message, "muted")
        await lay_out(window)
        assert (elided_text(window.status), light.isVisible()) == ([], message == "Done.")
    assert await shown_at(DEFAULT_SIZE * WIDTH_PER_TEXT_PIXEL) == (False, False)
    assert await shown_at(1920) == (True, "Next session")


@pytest.mark.full_size
@pytest.mark.parametrize("size", [14, SIZES[-1]])
async def test_the_narrowest_window_for_a_text_size_has_every_menu(window, size):
    await show_on(window, Screen(QSize(size * WIDTH_PER_TEXT_PIXEL + 4, 900), size))

    assert (theme.size, faults_of_frame(window)) == (size, [])
    assert window.clock.jump.isVisible()
    if size < SIZES[-1]:
        window.restyle(theme.name, size + 1)
        assert (theme.size, window.status.problem.text()) == (
            size,
            "The window must be wider for larger text.",
        )
