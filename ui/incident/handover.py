"""The Handover window, which lists what is still in force and takes a note for the next shift."""

from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeySequence, QShortcut, QTextBlockFormat, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QDialog, QTextEdit, QWidget

from engine.model.actions import MAX_NOTE, LeaveHandoverNote
from engine.model.events import Audited, DayStarted, SessionChanged
from engine.model.times import local
from gateways.api.desk import Reply, Update
from gateways.api.incidents import Handover
from gateways.api.saving import save_bytes
from ui.incident.fields import NoteField
from ui.incident.handover_pdf import (
    NOTHING_IN_FORCE,
    handover_pdf,
    note_caption,
    sections,
    when_text,
)
from ui.incident.report_pdf import one_line
from ui.incident.view import ControllerView
from ui.kit.dialogs import ask_where_to_save, button_row, dialog_layout
from ui.kit.tasks import start_task, write_file
from ui.kit.theme import theme
from ui.kit.widgets import Button, Label, named

_REFRESH_MS = 500
_CHANGES = Audited, SessionChanged, DayStarted


def open_handover(parent: QWidget, view: ControllerView) -> "HandoverWindow":
    """Shows the window, or raises the one that is open. It is not modal."""
    shown = (window for window in parent.findChildren(HandoverWindow) if window.isVisible())
    window = next(shown, None) or HandoverWindow(parent, view)
    window.show()
    window.raise_()
    window.activateWindow()
    return window


class HandoverWindow(QDialog):
    def __init__(self, parent: QWidget, view: ControllerView) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Handover")
        self._view = view
        self.handover: Handover | None = None
        self.page = named("In force", QTextEdit(readOnly=True, tabChangesFocus=True))
        self.note = NoteField(
            "The note", "A note for the next shift. It replaces the last one.", MAX_NOTE
        )
        self.note.setFixedHeight(theme.scaled(64))
        self.note.submitted.connect(self._leave_note)
        self.leave = Button("Leave note", self._leave_note, "main", "Ctrl+Enter")
        self.clear = Button("Remove note", lambda: self._send_note(""))
        self.save = Button("Save PDF…", self._ask_where)
        self.outcome = Label(role="muted").shrinkable()
        title = Label("Handover: still in force", "large")
        buttons = button_row(self, self.save, self.clear, main=self.leave)
        self.setLayout(dialog_layout(title, self.page, self.note, self.outcome, buttons))
        self.resize(theme.scaled(720), min(theme.scaled(600), parent.window().height()))
        self._due = QTimer(self, interval=_REFRESH_MS, singleShot=True)
        self._due.timeout.connect(self.refresh)
        QShortcut(QKeySequence("F9"), self, view.halt_pressed.emit).setAutoRepeat(False)
        view.followed.connect(self._follow)
        theme.changed.connect(self._write_page)
        self.note.setFocus()
        self._enable()
        self.refresh()

    def refresh(self) -> None:
        start_task(self, self._view.desk.handover(), self._show)

    def _follow(self, update: Update) -> None:
        changed = update.alerts or any(isinstance(event, _CHANGES) for event in update.events)
        if changed and self.isVisible() and not self._due.isActive():
            self._due.start()

    def _show(self, handover: Handover) -> None:
        old, self.handover = self.handover, handover
        if old is None or replace(old, as_of=handover.as_of) != handover:
            self._write_page()
        self._enable()

    def _enable(self) -> None:
        self.save.setEnabled(self.handover is not None)
        self.clear.setEnabled(bool(self.handover and self.handover.note))

    def _write_page(self) -> None:
        """Writes the page with a cursor, so that no text is read as markup."""
        if (handover := self.handover) is None:
            return
        scrolled = self.page.verticalScrollBar().value()
        self.page.clear()
        cursor = QTextCursor(self.page.document())
        if note := handover.note:
            _add(cursor, note_caption(note), "accent", above=4, bold=True)
            _add(cursor, note.text)
        for title, items in sections(handover):
            _add(cursor, title, above=12, bold=True)
            for item in items:
                _add(cursor, one_line(item.text), above=4)
                details = when_text(item.at), item.author, one_line(item.reason)
                _add(cursor, "  ·  ".join(filter(None, details)), "muted")
        if not handover.items:
            _add(cursor, NOTHING_IN_FORCE, above=12)
        for sentence in handover.left_out:
            _add(cursor, sentence, "muted", above=12)
        self.page.verticalScrollBar().setValue(scrolled)

    def _leave_note(self) -> None:
        if problem := self.note.problem or ("" if self.note.value else "Type the note first."):
            self.outcome.show_text(problem, "down")
        else:
            self._send_note(self.note.value)

    def _send_note(self, text: str) -> None:
        def answered(reply: Reply) -> None:
            done = "The note is stored with the market." if text else "The note is removed."
            self.outcome.show_text(reply.problem or done, "down" if reply.problem else "")
            if reply.problem is None and self.note.value == text:
                self.note.clear()
            self.refresh()

        start_task(self, self._view.send(LeaveHandoverNote(), text), answered)

    def _ask_where(self) -> None:
        name = f"handover-{local(self._view.clock.now):%Y-%m-%d-%H%M}.pdf"
        ask_where_to_save(self, name, self._save)

    def _save(self, path: Path) -> None:
        async def write() -> tuple[str, str]:
            data = handover_pdf(await self._view.desk.handover())
            return await write_file(path, lambda: save_bytes(path, data), "the handover")

        start_task(self, write(), lambda outcome: self.outcome.show_text(*outcome))


def _add(
    cursor: QTextCursor, text: str, tone: str = "text", *, above: int = 0, bold: bool = False
) -> None:
    if not text:
        return
    block, style = QTextBlockFormat(), QTextCharFormat()
    block.setTopMargin(above)
    block.setLeftMargin(6)
    style.setFont(theme.font(bold=bold))
    style.setForeground(theme.colour(tone))
    if cursor.atStart():
        cursor.setBlockFormat(block)
    else:
        cursor.insertBlock(block)
    cursor.insertText(text, style)
