"""Prints the trainee's handout, or saves it as a PDF."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from engine.model.reference.profile import Profile
from ui.kit.dialogs import ask_where_to_save
from ui.kit.status_messages import status_messages
from ui.kit.tasks import start_task, write_file
from ui.training.handout import handout_of


def print_handout(parent: QWidget, profile: Profile) -> None:
    """Asks for a printer, and prints. Qt's printing is loaded only now, since few runs need it."""
    from PySide6.QtPrintSupport import QPrintDialog, QPrinter

    printer = QPrinter()
    printer.setDocName("Sandown handout")
    printer.setOutputFileName("" if printer.printerName() else str(Path.home() / "handout.pdf"))

    def send() -> None:
        if handout_of(profile).print_on(printer):
            target = printer.outputFileName() or printer.printerName()
            status_messages.posted.emit(f"Sent the handout to {target}.", "text")
        else:
            status_messages.posted.emit("The printer did not take the handout.", "down")

    dialog = QPrintDialog(printer, parent)
    dialog.setOption(QPrintDialog.PrintDialogOption.PrintPageRange, False)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.finished.connect(lambda accepted: send() if accepted else None)
    QDialog.open(dialog)


def save_handout(parent: QWidget, profile: Profile) -> None:
    def save(path: Path) -> None:
        write = partial(path.write_bytes, handout_of(profile).to_bytes())
        start_task(
            parent,
            write_file(path, write, "the handout"),
            lambda outcome: status_messages.posted.emit(*outcome),
        )

    ask_where_to_save(parent, "handout.pdf", save)
