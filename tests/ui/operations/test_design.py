"""The desk's dialogs and windows can be read and reached, and a lesson's desk uses its room."""

import pytest

from gateways.api.training import Role
from tests.support.design import design_faults
from tests.support.design.screens import SCREENS, busy_options, make_busy, repaint, show_on
from tests.support.operations_dialogs import each_dialog
from ui.kit.docks import Panel


@pytest.mark.full_size
async def test_every_dialog_is_whole_and_fits_a_small_screen_with_larger_text(window, host):
    await host.start_new(busy_options())
    await make_busy(window, host)
    window.show_desk("operations")
    await show_on(window, SCREENS["720-large"])

    faults = []
    async for name, dialog in each_dialog(window):
        if name == "replay":
            dialog.resize(window.size())
        await repaint(window, dialog)
        faults += [f"{name}: {fault}" for fault in design_faults(dialog)]
        if dialog.size().expandedTo(window.size()) != window.size():
            faults.append(f"{name}: it is larger than the screen")

    assert faults == []


@pytest.mark.full_size
async def test_beside_a_coach_the_chart_is_in_view_only_while_the_window_is_wide(
    window, operations
):
    window.desks.add_coach(Role.OPERATIONS, "Coach", Panel())

    shown = []
    for screen in "720", "1080", "720":
        await show_on(window, SCREENS[screen])
        shown.append({dock.windowTitle() for dock in operations.docked()} & {"Chart", "Alerts"})

    assert shown == [{"Alerts"}, {"Chart", "Alerts"}, {"Alerts"}]
