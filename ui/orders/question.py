"""The dialog in which the desk asks about an order that was not typed into a form."""

from collections.abc import Callable

from PySide6.QtWidgets import QFormLayout, QWidget

from gateways.api.desk import Reply
from ui.kit.confirmation import FormPreview, PendingPreview, PendingReply, PreviewDialog


class OrderQuestion(PreviewDialog[bool]):
    """Shows what `preview` returns, and calls `send` if the user confirms it."""

    def __init__(
        self,
        parent: QWidget,
        question: str,
        verb: str,
        preview: Callable[[], PendingPreview],
        send: Callable[[], PendingReply],
    ) -> None:
        super().__init__(parent, question, QFormLayout(), verb)
        self._preview = preview
        self._send = send

    def open(self) -> None:
        super().open()
        if self.confirm_box.isVisible():
            self.confirm_box.setFocus()

    def request(self) -> bool:
        """Return a constant, because the dialog has no fields."""
        return True

    def make_preview(self, request: bool) -> PendingPreview:
        return self._preview()

    async def send_request(self, request: bool, shown: FormPreview) -> Reply:
        return await self._send()
