"""Sending a form's request only as its preview showed it.

A form turns its fields into a request, and a request into a `FormPreview`. `Confirmation` keeps the
two in step. An edit voids the preview on screen, and a preview that arrives after a later edit or a
later preview is dropped. When the user confirms, the preview is made once more, and the request is
sent only if the market has not moved beyond what the user was shown. Otherwise the request is *held
back*, and the user is shown the new preview.

To write such a dialog, subclass `PreviewDialog`.
"""

from collections.abc import Coroutine
from functools import partial
from itertools import count
from typing import Any, Generic, NamedTuple, TypeVar

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QAbstractButton, QCheckBox, QFormLayout, QWidget

from gateways.api.desk import Reply, UnansweredError
from ui.kit.dialogs import FormDialog
from ui.kit.tasks import start_task
from ui.kit.widgets import Label

Request = TypeVar("Request")
PendingReply = Coroutine[Any, Any, Reply]

_REFRESH_MS = 1_000
_HELD_BACK = "Nothing was sent, because this preview is new."
_STILL_ARRIVING = "Orders are still arriving. Any that arrive before you confirm are included."


class FormPreview(NamedTuple):
    """What a request would do if it were sent now."""

    text: str
    tone: str = "text"
    allowed: bool = True
    caution: str = ""
    """The label of a box that the user must tick first, or "" if the request needs no box."""
    basis: object = None
    """The facts that the text rests on. If they change, the user must confirm again."""
    orders: frozenset[int] = frozenset()
    """The IDs of the orders that the request affects without naming them, as in a mass cancel."""
    detail: Any = None
    """Any further data for the form's own `show_preview`."""

    @classmethod
    def refusal(cls, text: str, tone: str = "down") -> "FormPreview":
        """Returns a preview that says why the request cannot be sent."""
        return cls(text, tone, allowed=False)


PendingPreview = FormPreview | Coroutine[Any, Any, FormPreview]


class Form(Generic[Request]):
    """The methods that `Confirmation` needs from a widget.

    The coroutines that a form returns may outlive the form, so they must not use any widget.
    """

    def request(self) -> Request | str:
        """Returns the request that the fields make now, or a sentence that says what they lack."""
        raise NotImplementedError

    def make_preview(self, request: Request) -> PendingPreview:
        """Returns the request's preview, or a coroutine if the venue must be asked for it."""
        raise NotImplementedError

    def show_preview(self, preview: FormPreview) -> None:
        raise NotImplementedError

    def send_request(self, request: Request, shown: FormPreview) -> PendingReply:
        """Returns a coroutine that sends the request. It is closed unrun if the preview changes."""
        raise NotImplementedError

    def show_reply(self, reply: Reply) -> None:
        raise NotImplementedError


class Confirmation(QObject, Generic[Request]):
    """Previews a form's request, enables its button, and sends the request when confirmed."""

    def __init__(
        self, form: Form[Request], button: QAbstractButton, *, button_states_request: bool = False
    ) -> None:
        """Set `button_states_request` if the button's text states the whole request.

        Such a button, like the ticket's, may be pressed before the preview has come. The request is
        then sent only if the preview has neither a `caution` nor a `basis`.
        """
        super().__init__(button)
        self.confirm_box = QCheckBox()
        """The box to tick for a second confirmation. The form lays it out."""
        self.notice = Label(wrap=True).shrinkable()
        """The label that says how the market has moved. The form lays it out."""
        self._form, self._button = form, button
        self._assumed_preview = FormPreview("") if button_states_request else None
        """The preview to assume if the button is pressed before a real one has come."""
        self._request: Request | str | None = None
        self._shown: FormPreview | None = None
        self._sequence = count()
        self._oldest_current = 0
        """Previews are numbered as they are asked for. Those below this number are out of date."""
        self._sending = False
        self._held_back = False
        """Whether the last request was not sent because its preview had changed."""
        self._orders_arriving = False
        """Whether the user has been told that orders which arrive later are included."""
        self.confirm_box.toggled.connect(self._update_widgets)
        self._update_widgets()

    def refresh(self) -> None:
        """Asks for a new preview. Call this when a field has changed, or the market may have."""
        request = self._form.request()
        number = next(self._sequence)
        if request != self._request:
            self._request = request
            self._shown = None
            self._oldest_current = number
            self._held_back = self._orders_arriving = False
            self.confirm_box.setChecked(False)
            self._update_widgets()
        if isinstance(request, str):
            self._accept_preview(number, FormPreview.refusal(request, "muted"))
            return
        pending = self._form.make_preview(request)
        if isinstance(pending, FormPreview):
            self._accept_preview(number, pending)
        else:
            start_task(
                self,
                self._preview_if_current(number, pending),
                partial(self._accept_preview, number),
            )

    def submit(self) -> None:
        """Sends the request if its preview allows it, and if a fresh preview still agrees."""
        if self._form.request() != self._request:
            self.refresh()
        request = self._request
        shown = self._shown or self._assumed_preview
        if self._sending or request is None or isinstance(request, str):
            return
        if shown is None or not shown.allowed:
            return
        if self._caution and not self.confirm_box.isChecked():
            self.confirm_box.setFocus()
            return
        recheck = self._form.make_preview(request)
        sending = self._form.send_request(request, shown)
        box_ticked = self.confirm_box.isChecked()
        self._start_sending(self._send_if_as_shown(shown, recheck, sending, box_ticked))

    def send_without_preview(self, sending: PendingReply) -> None:
        """Sends a request that needs no preview, unless another request is being sent."""
        if self._sending:
            sending.close()
        else:
            self._start_sending(sending)

    @property
    def _caution(self) -> str:
        """The label of the box that must be ticked before sending, or "" if there is none.

        A request that was held back gets a box too, so that a second Enter cannot send it unread.
        """
        if self._shown is None or not self._shown.allowed:
            return ""
        must_read = self._held_back and self._assumed_preview is None
        return self._shown.caution or ("I have read the new preview" if must_read else "")

    async def _preview_if_current(
        self, number: int, pending: Coroutine[Any, Any, FormPreview]
    ) -> FormPreview | None:
        """Awaits a preview, unless the fields have changed since it was asked for.

        Skipping a stale preview matters, because a dry run copies the market.
        """
        if number < self._oldest_current:
            pending.close()
            return None
        return await _await_preview(pending)

    async def _send_if_as_shown(
        self, shown: FormPreview, recheck: PendingPreview, sending: PendingReply, box_ticked: bool
    ) -> Reply | FormPreview:
        """Sends the request and returns the reply, or holds it back and returns the new preview."""
        accept_new_orders = self._orders_arriving
        try:
            current = await _await_preview(recheck)
            same_facts = current.basis == shown.basis
            orders_accepted = accept_new_orders or current.orders <= shown.orders
            caution_accepted = box_ticked or not current.caution
            if current.allowed and same_facts and orders_accepted and caution_accepted:
                return await sending
            return current
        finally:
            sending.close()

    def _start_sending(self, work: Coroutine[Any, Any, Reply | FormPreview]) -> None:
        """Runs `work` as the one request in flight. If it raises, the form stays usable."""

        async def finish() -> Reply | FormPreview:
            try:
                return await work
            except Exception:
                self._sending = False
                raise

        request = self._request
        self._sending = True
        self._update_widgets()
        start_task(self, finish(), lambda outcome: self._on_sent(request, outcome))

    def _on_sent(self, request: Request | str | None, outcome: Reply | FormPreview) -> None:
        self._sending = False
        self._held_back = isinstance(outcome, FormPreview)
        self.confirm_box.setChecked(False)
        if isinstance(outcome, Reply):
            self._form.show_reply(outcome)
        elif request == self._request:
            self._accept_preview(next(self._sequence), outcome)
        self._update_widgets()
        if self._held_back and self._caution:
            self.confirm_box.setFocus()

    def _accept_preview(self, number: int, preview: FormPreview | None) -> None:
        """Makes a preview the current one, unless it is out of date.

        An unchanged preview is not shown again, so that the venue's refusal stays on screen.
        """
        if preview is None or number < self._oldest_current:
            return
        self._oldest_current = number
        earlier = self._shown
        self._shown = preview
        if preview != earlier:
            self._orders_arriving |= earlier is not None and not preview.orders <= earlier.orders
            self._form.show_preview(preview)
            self._update_widgets()

    def _update_widgets(self) -> None:
        shown = self._shown or self._assumed_preview
        caution = self._caution
        ready = (
            shown is not None and shown.allowed and (not caution or self.confirm_box.isChecked())
        )
        # The ticket's button stays enabled while sending: a disabled button loses the focus.
        self._button.setEnabled(ready and not (self._sending and self._assumed_preview is None))
        self.confirm_box.setText(caution)
        self.confirm_box.setVisible(bool(caution))
        notices = []
        if self._held_back:
            notices.append(_HELD_BACK)
        if self._orders_arriving:
            notices.append(_STILL_ARRIVING)
        self.notice.show_text(" ".join(notices), "warning")
        self.notice.setVisible(bool(notices))


async def _await_preview(pending: PendingPreview) -> FormPreview:
    """Returns the preview, or a refusal if the venue does not answer."""
    try:
        return pending if isinstance(pending, FormPreview) else await pending
    except UnansweredError as error:
        return FormPreview.refusal(str(error))


class PreviewDialog(FormDialog, Form[Request]):
    """A dialog that shows its request's preview, and renews the preview every second.

    A subclass defines `request`, `make_preview` and `send_request`, and connects its fields to
    `refresh`.
    """

    def __init__(self, parent: QWidget, title: str, form: QFormLayout, verb: str) -> None:
        super().__init__(parent, title, form, verb)
        self.confirmation = Confirmation(self, self.ok)
        self.confirm_box, self.notice = self.confirmation.confirm_box, self.confirmation.notice
        for widget in self.notice, self.confirm_box:
            self.body.insertWidget(self.body.count() - 1, widget)
        self.timer = QTimer(self, interval=_REFRESH_MS)
        self.timer.timeout.connect(self.refresh)
        self.finished.connect(self.timer.stop)
        self._opened = False

    def open(self) -> None:
        self._opened = True
        self.refresh()
        self.timer.start()
        super().open()

    def refresh(self) -> None:
        """Renews the preview. Until `open` this does nothing, as a subclass may be half built."""
        if self._opened:
            self.confirmation.refresh()

    def confirm(self) -> None:
        self.confirmation.submit()

    def show_preview(self, preview: FormPreview) -> None:
        self.note.show_text(preview.text, preview.tone)

    def show_reply(self, reply: Reply) -> None:
        self.finish(reply.problem)
