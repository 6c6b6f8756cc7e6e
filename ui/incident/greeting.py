"""The line that greets a new shift on the Operations desk, if the last one left anything."""

from collections import Counter

from PySide6.QtWidgets import QWidget

from engine.model.times import DAY
from engine.model.wording import count, listed
from gateways.api.incidents import IN_FORCE_NOUNS, Handover
from ui.incident.handover import open_handover
from ui.incident.handover_pdf import note_caption
from ui.incident.report_pdf import one_line
from ui.incident.view import ControllerView
from ui.kit.tasks import start_task
from ui.kit.widgets import Button, Label, row
from ui.market.view import Changes


def greeting_of(handover: Handover) -> str:
    """Returns what earlier days left in force, and the note. It is empty if there is neither."""
    midnight = handover.as_of // DAY * DAY
    left = Counter(one.kind for one in handover.items if one.at is not None and one.at < midnight)
    parts = []
    if left:
        counts = [count(number, IN_FORCE_NOUNS[kind]) for kind, number in left.items()]
        parts.append(f"Still in force: {listed(counts)}.")
    if note := handover.note:
        parts.append(f"{note_caption(note)}: {one_line(note.text)}")
    return " ".join(parts)


class HandoverGreeting(QWidget):
    """Asks for the handover when the desk opens and as each day starts, and is hidden otherwise."""

    def __init__(self, view: ControllerView) -> None:
        super().__init__()
        self._view = view
        self.text = Label().shrinkable()
        self.read = Button("Read handover", self._open)
        self.dismiss = Button("Dismiss", self.hide, "quiet")
        title = Label(role="strong")
        title.show_text("Handover", "warning")
        line = row(title, self.text, self.read, self.dismiss, margins=(10, 4, 6, 4))
        line.setStretchFactor(self.text, 1)
        self.setLayout(line)
        self.hide()
        view.changed.connect(self._follow)

    def _follow(self, changes: Changes) -> None:
        if changes.reset:
            start_task(self, self._view.desk.handover(), self._greet)

    def _greet(self, handover: Handover) -> None:
        greeting = greeting_of(handover)
        self.text.setText(greeting)
        self.setVisible(bool(greeting))

    def _open(self) -> None:
        self.hide()
        open_handover(self.window(), self._view)
