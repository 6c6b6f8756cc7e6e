"""Puts the wall on a second screen, and prints where it is after each step."""

from pathlib import Path
from unittest.mock import patch

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from app.host.host import Host
from app.window.launch import on_qt_loop, open_window
from tests.support.screen import close, lay_out, press
from tests.support.venue import options


async def report(window):
    await lay_out(window)
    wall = window.wall.window
    place = f"{wall.screen().name()} {wall.width()}x{wall.height()}" if wall else "no wall"
    print(f"{place}, beside {window.desks.current_name}")


async def main():
    async with Host(options(Path("data"))).running() as host:
        window = await open_window(host)
        app, (laptop, projector) = QGuiApplication.instance(), QGuiApplication.screens()
        window.show_desk("operations")
        await press(window, Qt.Key.Key_F11, Qt.KeyboardModifier.ShiftModifier)
        await report(window)

        QTest.mouseClick(window.wall.window.overview.stage.map.tiles, Qt.MouseButton.LeftButton)
        await report(window)

        # The offscreen platform cannot lose a screen, so Qt's report of the loss is imitated.
        with patch.object(QGuiApplication, "screens", return_value=[laptop]):
            app.screenRemoved.emit(projector)
            await report(window)
        app.screenAdded.emit(projector)
        await report(window)
        await close(window)


on_qt_loop(main)
