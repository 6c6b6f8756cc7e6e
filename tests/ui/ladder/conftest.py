from types import SimpleNamespace

import pytest
from PySide6.QtWidgets import QLineEdit, QWidget

from tests.support.screen import settle
from ui.kit.status_messages import status_messages
from ui.kit.theme import DEFAULT_SIZE, theme
from ui.kit.widgets import column
from ui.ladder.ladder import Ladder
from ui.market.trader_view import TraderView
from ui.orders.actions import OrderActions


@pytest.fixture
async def frame(qtbot, host):
    """A window of only a ladder and a text field, which opens far sooner than the workstation."""
    theme.apply("dark", DEFAULT_SIZE)
    view = await TraderView.open(host.runtime.desks()[0])
    frame = QWidget()
    qtbot.addWidget(frame)
    frame.view, frame.desks = view, SimpleNamespace(views=[view])
    frame.ladder = Ladder(view, view.selection, OrderActions(frame, view))
    frame.field = QLineEdit()
    frame.setLayout(column(frame.field, frame.ladder))
    frame.setGeometry(100, 100, 290, 560)
    frame.show()
    frame.field.setFocus()
    await settle(frame)
    yield frame
    await settle(frame)
    view.close()


@pytest.fixture
def ladder(frame):
    return frame.ladder


@pytest.fixture
def messages():
    """The texts that are posted to the status bar."""
    posted = []

    def note(text, tone):
        posted.append(text)

    status_messages.posted.connect(note)
    yield posted
    status_messages.posted.disconnect(note)
