"""QRI's dialect of the FIX session.

A client is in sync as soon as it has logged on with no gap, since no Test Request follows the
logon. A bad request is answered with an error message (U7), where the JSE would send a Reject. A
request that may be a duplicate is refused, because a second subscription undoes the first.
"""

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
"""A client is logged out if more rows of its lists than this have yet to be sent."""
GRACE_SECONDS = 60
"""How long a client that logs on with an expired password has in which to change it."""
_HEADER = frozenset({8, 9, 10, 34, 43, 49, 50, 52, 56, 97, 122, 142})
_MUST_CHANGE = "Password expired. It must be changed before anything else"


class QriSession(Session):
    rejection_type = "U7"
    owes_after_reset = False
    address = ""
    """The client's IP address, by which wrong passwords are counted."""
    expired_at: float | None = None
    """When the client logged on, for as long as its password is an expired one."""
    _backlog = 0

    def send_rows(self, rows: Sequence[T], form: Callable[[T], Outgoing], now: float) -> None:
        """Send a list as fast as the client reads it. `form` writes a row when its turn comes."""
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
        self.send_rows([message], lambda row: row, now)

    def refuse(self, reply: Outgoing, why: str, now: float) -> None:
        """Send an error message, and keep its cause for Market Operations."""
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
            own = (f"{tag}={printable(tag, values[tag])}" for tag in values if tag not in _HEADER)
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
        """Refuse a request that may be a duplicate. One that fills a gap is known to be new."""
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
