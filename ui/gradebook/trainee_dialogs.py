"""The dialogs that rename, merge and delete trainees. Each is accepted once its change is made."""

import asyncio
from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QWidget

from engine.model.wording import count, listed
from gateways.api.errors import problem_of
from gateways.api.grade_grid import GradeRow
from gateways.api.gradebook import GradebookService, Trainee
from gateways.api.training import MAX_NAME_LENGTH
from ui.gradebook.words import attempt_count
from ui.kit.combo_box import ValueComboBox
from ui.kit.dialogs import FormDialog, QuestionDialog
from ui.kit.tasks import start_task
from ui.kit.widgets import set_tone

_NAMED_AT_ONCE = 5


class RenameDialog(FormDialog):
    def __init__(self, parent: QWidget, gradebook: GradebookService, trainee: Trainee) -> None:
        self._gradebook, self._trainee = gradebook, trainee
        self.name = QLineEdit(trainee.name, maxLength=MAX_NAME_LENGTH)
        self.name.selectAll()
        self.keep_old_name = QCheckBox("In later classes too, the old name means this trainee")
        self.keep_old_name.setChecked(True)
        form = QFormLayout()
        form.addRow("New name", self.name)
        form.addRow(self.keep_old_name)
        super().__init__(parent, f"Rename {trainee.name}", form, "Rename")
        self.note.setText("A seat keeps its name in its class. Its scores go under the new name.")

    def submit(self) -> None:
        rename = partial(self._gradebook.rename, keep_old_name=self.keep_old_name.isChecked())
        start_task(self, _made(partial(rename, self._trainee.id, self.name.text())), self.finish)


class MergeDialog(FormDialog):
    def __init__(
        self,
        parent: QWidget,
        gradebook: GradebookService,
        merged: Sequence[Trainee],
        everyone: Sequence[Trainee],
    ) -> None:
        """One trainee is merged into any other. Several are merged into one of themselves."""
        self._gradebook, self._merged = gradebook, merged
        options = merged if len(merged) > 1 else [x for x in everyone if x.id != merged[0].id]
        self.into = ValueComboBox("Merge into", {x.id: (x.name, "") for x in options})
        self.into.setMaxVisibleItems(15)
        form = QFormLayout()
        form.addRow("Into", self.into)
        super().__init__(parent, f"Merge {_names(merged)}?", form, "Merge")
        set_tone(self.ok, "halt")
        self.note.show_text(
            "That trainee gets all their attempts, and any later ones under these names. "
            "This cannot be undone.",
            "text",
        )

    def open(self) -> None:
        super().open()
        self.into.setFocus()

    def submit(self) -> None:
        merged = [trainee.id for trainee in self._merged]
        start_task(
            self, _made(partial(self._gradebook.merge, merged, self.into.value)), self.finish
        )


def delete_dialog(
    parent: QWidget, gradebook: GradebookService, rows: Sequence[GradeRow]
) -> FormDialog:
    """`rows` must have the trainees' attempts in every class."""
    attempts = sum(attempt_count(cell) for row in rows for cell in row.cells.values())
    dialog = QuestionDialog(
        parent,
        f"Delete {_names([row.trainee for row in rows])}?",
        f"This deletes {count(attempts, 'attempt')}, in every class, and cannot be undone.",
        "Delete",
        partial(_made, partial(gradebook.delete, [row.trainee.id for row in rows])),
    )
    set_tone(dialog.ok, "halt")
    return dialog


async def _made(change: Callable[[], None]) -> str | None:
    """Makes a change on a worker thread, and returns why it was refused, if it was."""
    return await problem_of(asyncio.to_thread(change))


def _names(trainees: Sequence[Trainee]) -> str:
    if len(trainees) > _NAMED_AT_ONCE:
        return count(len(trainees), "trainee")
    return listed([trainee.name for trainee in trainees])
