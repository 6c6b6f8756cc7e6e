"""What QRI adds to a FIX session: no Test Request at logon, and a U7 for each bad request."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from gateways.auth.session_status import SessionStatus
from gateways.fix.session.phases import Trigger
from gateways.fix.session.session import Session
from gateways.fix.session.writer import ADMINISTRATIVE, Dialect
from gateways.fix.wire.codec import Body, Frame
from gateways.fix.wire.dictionary import MalformedError, Reason
from gateways.fix.wire.dissection import printable
from gateways.fix.wire.message import Message, Outgoing
from gateways.qri import notices

T = TypeVar("T")

JSX = Dialect("FIX.4.2-JSX", milliseconds=False)
REQUEST_TYPES = "U1", "U2"
MAX_BACKLOG = 500_000
"""Rows of lists that have yet to be sent."""
GRACE_SECONDS = 60
"""To change an expired password."""
_HEADER = frozenset({8, 9, 10, 34, 43, 49, 50, 52, 56, 97, 122, 142})
_MUST_CHANGE = "Password expired. It must be changed before anything else"


class QriSession(Session):
    rejection_type, owes_after_reset = "U7", False
    address = ""
    expired_at: float | None = None
    """When it logged on with an expired password, until that is changed."""
    _backlog = 0

    def send_rows(self, rows: Sequence[T], form: Callable[[T], Outgoing], now: float) -> None:
        """A list goes out as fast as the client reads, and what follows it waits its turn."""
        if self.closed:
            return
        if len(rows) == 1 and not self.queue.ready:
            self.queue.answer(form(rows[0]), now, requested=False)
        elif rows:
            self._backlog += len(rows)
            self.queue.add(self._rendered(rows, form), requested=False)
        if self._backlog > MAX_BACKLOG:
            self.fail("Too many messages are waiting to be read", now)

    def send(self, message: Outgoing, now: float) -> None:
        self.send_rows([message], lambda each: each, now)

    def refuse(self, reply: Outgoing, why: str, now: float) -> None:
        self.state.tap.refused(why)
        self.send(reply, now)

    def log_out_expired(self, now: float) -> None:
        self.fail(_MUST_CHANGE, now)

    def tick(self, now: float) -> None:
        if self.expired_at is not None and now - self.expired_at >= GRACE_SECONDS:
            self.log_out_expired(now)
        else:
            super().tick(now)

    def reject(self, values: dict[int, str], error: MalformedError, now: float) -> None:
        if error.reason is Reason.OTHER:
            # FIX 4.2 has no such reason.
            self.fail(str(error), now)
            return
        of_comp_id = error.reason is Reason.COMP_ID_PROBLEM or error.tag in (49, 56)
        if values[35] in ADMINISTRATIVE or of_comp_id:
            super().reject(values, error, now)
            return
        if error.reason is Reason.INVALID_MSG_TYPE:
            own = (f"{tag}={printable(tag, v)}" for tag, v in values.items() if tag not in _HEADER)
            reply = notices.UNKNOWN.to(values, "|".join(own)[:230], names_type=False)
        else:
            place = f"Error at {notices.quoted(values, error.tag or 35)}"
            reply = notices.BAD_FIELD.to(values, place, names_type=False)
        self.refuse(reply, str(error), now)

    def business_reject(
        self, values: dict[int, str], reason: int, text: str, now: float, tag: int | None = None
    ) -> None:
        if values[35] == "U1":
            self.refuse(notices.password_reply(text), text, now)
        else:
            about = notices.quoted(values, tag or 35)
            self.refuse(notices.invalid(text).to(values, about), text, now)

    def _process(self, frame: Frame, now: float) -> Message | None:
        """A request that may be a repeat is not acted on, since a second U2 undoes the first.

        One that fills a gap is known to be new.
        """
        values = frame.values
        unasked = values.get(43) == "Y" and not self._gap.end
        if values[35] in REQUEST_TYPES and (unasked or values.get(97) == "Y"):
            self._receive_duplicate(values, now)
            return None
        return super()._process(frame, now)

    def _synchronise(self) -> None:
        self._move(Trigger.SYNCHRONISED)

    def _parse(self, frame: Frame) -> Message:
        if (kind := frame.values[35]) not in (*ADMINISTRATIVE, *REQUEST_TYPES):
            text = f"QRI takes no message of the type {kind[:8]!a}"
            raise MalformedError(Reason.INVALID_MSG_TYPE, 35, text)
        return self._read(frame)

    def _logout_fields(self, status: SessionStatus, text: str) -> Body:
        return [(58, "confirming logout" if status is SessionStatus.LOGOUT_COMPLETE else text)]

    def _receive_duplicate(self, values: dict[int, str], now: float) -> None:
        if values[35] in REQUEST_TYPES:
            self.refuse(notices.DUPLICATE.to(values), "It may be a duplicate.", now)

    def _rendered(self, rows: Sequence[T], form: Callable[[T], Outgoing]) -> Iterator[Outgoing]:
        for row in rows:
            self._backlog -= 1
            yield form(row)
