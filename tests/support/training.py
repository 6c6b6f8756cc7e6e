"""Helpers to read and click the Training desk's path."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.support.screen import settle
from ui.training.course import CourseItem


def statuses(desk):
    """What the path says of each lesson and case, by its title."""
    items = (part for part in desk.path.shown if isinstance(part, CourseItem))
    return {item.title: desk.path.status_of(item)[0] for item in items}


async def pick(window, title):
    path = window.desks.training.path
    [row] = path.findItems(title, Qt.MatchFlag.MatchExactly)
    path.scrollToItem(row)
    middle = path.visualItemRect(row).center()
    QTest.mouseClick(path.viewport(), Qt.MouseButton.LeftButton, pos=middle)
    await settle(window)
