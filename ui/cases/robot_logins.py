"""The Task panel's section for a robot contest: the firm's logins, and the robot's kit."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from gateways.api.cases import CaseSeat
from gateways.api.saving import save_files
from ui.cases.sections import ItemRow, Section, SectionItem
from ui.kit.dialogs import ask_for_folder
from ui.kit.status_messages import status_messages
from ui.kit.tasks import start_task, write_file
from ui.kit.widgets import STRETCH, Button, row


class RobotLogins(Section):
    def __init__(self, seat: CaseSeat) -> None:
        super().__init__("YOUR ROBOT'S LOGINS")
        self._seat = seat
        tip = "Save the settings, the dictionaries and an example robot that runs as it is"
        self.kit = Button("Save the robot's kit…", self._ask_for_folder, "offer", tip)
        self.copy = Button("Copy", self._copy, "quiet", "Copy the addresses and logins")
        self.body.insertLayout(1, row(self.kit, self.copy, STRETCH, spacing=4))

    def show_endpoints(self, endpoints: tuple[tuple[str, str], ...]) -> None:
        self.show_items([SectionItem(label, text) for label, text in endpoints])

    def make_row(self, index: int) -> ItemRow:
        item_row = ItemRow()
        item_row.text.setAlignment(Qt.AlignmentFlag.AlignTop)
        item_row.figure.shrinkable().setWordWrap(True)
        item_row.line.setStretch(0, 2)
        item_row.line.setStretch(1, 3)
        item_row.figure.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        return item_row

    def save_kit(self, folder: Path) -> None:
        start_task(self, self._save(folder), lambda said: status_messages.posted.emit(*said))

    def _copy(self) -> None:
        QApplication.clipboard().setText("\n".join(f"{x.text}: {x.figure}" for x in self.items))
        status_messages.posted.emit("Copied the robot's logins.", "text")

    def _ask_for_folder(self) -> None:
        ask_for_folder(self, "Save the robot's kit in", self.save_kit)

    async def _save(self, folder: Path) -> tuple[str, str]:
        files = await self._seat.robot_kit(str(folder))
        return await write_file(folder, partial(save_files, folder, files), "the robot's kit")
