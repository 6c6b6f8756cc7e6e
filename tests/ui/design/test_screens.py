"""Every desk of a busy market, and every dialog of the menus, passes the design checks.

`tests/ui/shell/test_small_screen.py` applies the same checks to a quiet market, the IDX, a seat,
a lesson and the demo.
"""

import os
import subprocess
import sys

import pytest
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog, QMenu

from app.host.host import Host
from tests.support.design import design_faults
from tests.support.design.contrast import faint_text
from tests.support.design.screens import SCREENS, busy_options, make_busy, repaint, show_on
from tests.support.screen import lay_out
from tests.support.venue import options
from ui.kit.tabs import Tabs
from ui.kit.theme import DEFAULT_SIZE

pytestmark = pytest.mark.full_size
SCALE = "QT_SCALE_FACTOR"
LOOKS = [("720", "dark"), ("720-large", "light"), ("1080", "light"), ("1080-large", "dark")]


@pytest.fixture
async def host(stack, tmp_path):
    return await stack.enter_async_context(Host(options(tmp_path, busy_options())).running())


async def faults_of(window, widget, screen):
    """Check a widget. Larger text has the same colours, so a desk's are checked at one size."""
    await repaint(window, widget)
    faults = design_faults(widget, roomy=screen.roomy)
    has_new_colours = screen.text_size == DEFAULT_SIZE or isinstance(widget, QDialog)
    return faults + faint_text(widget) if has_new_colours else faults


async def faults_of_desk(window, name, screen):
    """Check a desk as it opens, and then each panel that is behind a tab."""
    window.show_desk(name)
    faults = await faults_of(window, window, screen)
    for tabs in window.desks.pages[name].findChildren(Tabs):
        first = tabs.buttons[tabs.selected]
        for button in tabs.buttons.values():
            if button.isVisible() and button is not first:
                button.click()
                faults += await faults_of(window, tabs.parentWidget(), screen)
        first.click()
    return faults


async def test_every_desk_passes(window, host):
    await make_busy(window, host)
    faults = []

    for name, theme_name in LOOKS[:1] if SCALE in os.environ else LOOKS:
        await show_on(window, SCREENS[name], theme_name)
        for desk in window.desks.pages:
            faults += [f"{name}: {x}" for x in await faults_of_desk(window, desk, SCREENS[name])]

    assert window.devicePixelRatio() == float(os.environ.get(SCALE, 1))
    assert faults == [], "\n".join(dict.fromkeys(faults))


def test_every_desk_passes_at_150_percent():
    """Qt reads the scale as it starts, so this takes a process of its own."""
    test = f"{__file__}::{test_every_desk_passes.__name__}"
    command = sys.executable, "-m", "pytest", "-n0", "-q", "-m", "full_size", test

    run = subprocess.run(command, env=os.environ | {SCALE: "1.5"}, capture_output=True, text=True)

    assert run.returncode == 0, run.stdout


def commands_that_open_dialogs(window):
    """Yield each command whose text ends in an ellipsis, and each command of the Help menu."""
    for menu in window.menus.findChildren(QMenu):
        menu.aboutToShow.emit()
        for action in menu.actions():
            if action.isEnabled() and (action.text().endswith("…") or menu.title() == "&Help"):
                yield action


async def test_every_dialog_of_the_menus_passes(window):
    faults, titles = [], set()

    for name, theme_name in LOOKS[1], LOOKS[3]:
        await show_on(window, screen := SCREENS[name], theme_name)
        for action in commands_that_open_dialogs(window):
            action.trigger()
            await lay_out(window)
            opened = [x for x in QApplication.topLevelWidgets() if isinstance(x, QDialog)]
            for dialog in filter(QDialog.isVisible, opened):
                if not isinstance(dialog, QFileDialog):
                    titles.add(title := dialog.windowTitle())
                    found = await faults_of(window, dialog, screen)
                    if dialog.minimumSizeHint().expandedTo(screen.size) != screen.size:
                        found.append("it is larger than the screen")
                    faults += [f"{name}: {title}: {x}" for x in found]
                dialog.reject()
            if window.help.isVisible():
                faults += await faults_of(window, window.help, screen)
                window.help.close_manual()

    assert {"New market", "Keyboard shortcuts", "About Sandown"} < titles
    assert faults == [], "\n".join(dict.fromkeys(faults))
