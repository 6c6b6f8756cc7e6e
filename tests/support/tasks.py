"""Helpers that follow a seat's Task panel through a round."""

from engine.model.times import SECOND
from tests.support.screen import settle


async def task_panel(window):
    """The Task panel, once it shows the seat's present task."""
    await settle(window)
    window.case_guide.feed.refresh()
    await settle(window)
    return window.case_guide.panel


async def run_to(session, seconds):
    """Run a round to so many seconds after its start, and stop its clock."""
    await session.venue.retime(0)
    await session.venue.retime(target=session.round.starts_at + seconds * SECOND)


def texts(section):
    """The text and the figure of each row that a section shows."""
    return [(row.text.text(), row.figure.text()) for row in section.rows if row.isVisible()]
