"""The desk's keys open the alert, the replay, the review, the report and the handover."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from tests.support.screen import press, settle, type_into

CTRL = Qt.KeyboardModifier.ControlModifier
CTRL_SHIFT = CTRL | Qt.KeyboardModifier.ShiftModifier


def other_windows(window):
    return [x for x in QApplication.topLevelWidgets() if x.isVisible() and x is not window]


@pytest.mark.full_size
async def test_each_key_opens_its_window_on_the_instrument_of_the_most_serious_alert(
    window, operations, script
):
    await script.buy(10, at=150, symbol="BVW")
    type_into(operations.board.listings.filter, "nothing")
    await press(window, Qt.Key.Key_R, CTRL)
    assert other_windows(window) == []

    await press(window, Qt.Key.Key_A, CTRL_SHIFT)
    assert (operations.tabs.selected, operations.view.symbol) == ("Alert", "BVW")

    for key, modifier, title in (
        (Qt.Key.Key_R, CTRL, "replay"),
        (Qt.Key.Key_E, CTRL_SHIFT, "erroneous trades in bvw"),
        (Qt.Key.Key_R, CTRL_SHIFT, "report"),
        (Qt.Key.Key_V, CTRL_SHIFT, "handover"),
    ):
        await press(window, key, modifier)
        [opened] = other_windows(window)
        assert title in opened.windowTitle().lower()
        opened.close()


@pytest.mark.full_size
async def test_the_replay_s_key_opens_the_alert_that_is_shown(window, operations, script):
    await script.buy(10, at=150, symbol="BVW")
    await script.to("09:30")
    await settle(window)
    await press(window, Qt.Key.Key_A, CTRL_SHIFT)
    alert = operations.alerts.detail.alerts[-1]

    await press(window, Qt.Key.Key_R, CTRL)

    [replay] = other_windows(window)
    episode = replay.player.episode
    assert (episode.moment.at, episode.highlight.firm) == (alert.at, alert.firm)
