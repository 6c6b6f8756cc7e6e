"""The dialog in which the desk asks about an order that was not typed into a form."""

from collections.abc import Callable

from PySide6.QtWidgets import QFormLayout, QWidget

from ui.kit.confirmation import FormPreview, PendingPreview, PendingReply, PreviewDialog


class OrderQuestion(PreviewDialog[bool]):
    """Shows what `preview` returns. If the user confirms it, `send` is given what was shown."""

    def __init__(
        self,
        parent: QWidget,
        question: str,
        verb: str,
        preview: Callable[[], PendingPreview],
        send: Callable[[FormPreview], PendingReply],
    ) -> None:
        super().__init__(parent, question, QFormLayout(), verb)
        self._preview = preview
        self._send = send

    def open(self) -> None:
        """Show the dialog with the focus on the box to tick, if any, and never on Close."""
        super().open()
        (self.confirm_box if self.confirm_box.isVisible() else self).setFocus()

    def request(self) -> bool:
        """Return a constant, because the dialog has no fields."""
        return True

    def make_preview(self, request: bool) -> PendingPreview:
        return self._preview()

    def send_request(self, request: bool, shown: FormPreview) -> PendingReply:
        return self._send(shown)
