"""The fixtures of the workstation's window, and of a seat's."""

import pytest

from app.window.launch import open_window
from app.window.workstation import Workstation
from tests.support.screen import close, settle


@pytest.fixture
async def window(qapp, qtbot, host):
    """The workstation on `host`. pytest-qt fails the test if a slot raises."""
    qapp.setQuitOnLastWindowClosed(False)  # As at launch. A posted quit would stop the next test.
    window = await open_window(host)
    await settle(window)
    yield window
    await close(window)


@pytest.fixture
def join_class(qapp, qtbot, hosted, stack, tmp_path):
    """Returns a function that opens a window as `sandown join` does."""
    qapp.setQuitOnLastWindowClosed(False)

    async def join_class(name, address=None, code=None):
        (data := tmp_path / f"seat {name}").mkdir()
        workstation = Workstation(data, None, "trader")
        await workstation.take_seat(
            address or hosted.address, name, code or hosted.classroom.roster.code
        )
        stack.push_async_callback(close, workstation.window)
        stack.callback(workstation.lesson_service.close)
        stack.callback(workstation.cases.close)
        stack.push_async_callback(workstation.seat.end)
        await settle(workstation.window)
        return workstation.window

    return join_class
