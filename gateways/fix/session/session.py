"""A logged-on FIX session: sequence numbers, heartbeats and recovery, for every dialect.

Messages and wall time come in, and it has no socket.
"""

import re
from abc import ABC, abstractmethod
from asyncio import Future
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, ClassVar

from gateways.auth.session_status import SessionStatus
from gateways.fix.session.gap import Gap
from gateways.fix.session.message_store import too_low
from gateways.fix.session.send_queue import SendQueue
from gateways.fix.session.session_state import SessionState
from gateways.fix.session.spool import Outgoing
from gateways.fix.session.writer import ADMINISTRATIVE, Writer
from gateways.fix.wire.codec import Body, Frame, render
from gateways.fix.wire.dictionary import Dictionary, MalformedError, Reason
from gateways.fix.wire.message import Message
from gateways.net.text import ascii_text

_NUMBER = re.compile(r"[0-9]{1,12}")


class Session(ABC):
    rejection_type: ClassVar[str]
    """The MsgType with which `business_reject` answers."""
    owes_after_reset: ClassVar = True
    """Whether what the client may have missed is sent again once the numbers are reset."""

    def __init__(
        self,
        session_state: SessionState,
        dictionary: Dictionary,
        writer: Writer,
        logon: Message,
        replies: Sequence[Body],
        now: float,
    ) -> None:
        """Each of `replies` ends a Logon that answers the client's."""
        self.state = session_state
        self.closed = False
        self.parted = False
        """It ended in good order."""
        self.sent_away = False
        """The venue ended it, through no fault of the client's."""
        self.emptied = False
        """Its Logout followed all that it was owed."""
        self.failure: str | None = None
        self.queue = SendQueue(writer, session_state.store)
        self.awaited: tuple[Future[Any], Callable[[], None]] | None = None
        """Slow work, and what follows it. Nothing more is read until then."""
        self.leaving = False
        """The client has logged out, and the reply is waiting behind what it is owed."""
        self._logout_beyond_gap = False
        self._store, self._dictionary, self._writer = session_state.store, dictionary, writer
        self._identity = {8: writer.dialect.begin_string, 49: logon[49], 56: logon[56]}
        self._interval = int(logon[108])
        self._last_heard = self._tested_at = now
        self._test_id: str | None = None
        self._test_due = False
        self._gap = Gap()
        session_state.logged_on = True
        # A client with yesterday's numbers is asked to start again, and may answer with a Logon.
        stale = self._store.reset_unannounced and int(logon[34]) > 1
        self._awaits_reset, self._store.reset_unannounced = stale, False
        reset = "Y" if stale or logon.get(141) == "Y" else None
        for reply in replies:
            writer.admin("A", [(98, 0), (108, self._interval), (141, reset), *reply], now)
            reset = None
        if stale:
            self._synchronise()
        elif int(logon[34]) > self._store.next_in:
            self._gap.widen(int(logon[34]), self._store.next_in, now)
        else:
            self._store.next_in += 1
            self._synchronise()
        self._recover(now)

    @property
    def in_sync(self) -> bool:
        """Whether application messages may pass."""
        return self.queue.in_sync

    @property
    def can_send(self) -> bool:
        """Whether a message is waiting, and there is room for it."""
        return self.queue.ready and self._writer.has_room

    @abstractmethod
    def business_reject(
        self, values: dict[int, str], reason: int, text: str, now: float, tag: int | None = None
    ) -> None:
        """Turn down a well-formed application message."""

    @abstractmethod
    def _synchronise(self) -> None:
        """The client has logged on, and has no gap left. Bring it `in_sync`."""

    @abstractmethod
    def _parse(self, frame: Frame) -> Message:
        """Raises MalformedError."""

    @abstractmethod
    def _logout_fields(self, status: SessionStatus, text: str) -> Body:
        """The fields to send in a Logout."""

    @abstractmethod
    def _repeated(self, values: dict[int, str], now: float) -> None:
        """A possible duplicate has come of a message that was read before.

        Raises MalformedError.
        """

    def receive(self, frame: Frame, now: float) -> Message | None:
        """Returns an application message that is in sequence and fit to act on."""
        self._last_heard, values = now, frame.values
        if type(values) is not Message and not _NUMBER.fullmatch(values.get(34, "")):
            self.log_out(
                SessionStatus.SESSION_FAILURE, "MsgSeqNum (34) is missing or is not a number", now
            )
            return None
        try:
            if self._in_turn(frame, now):
                return self._process(frame, now)
        except MalformedError as error:
            self.reject(values, error, now)
        finally:
            if self._gap.end or self._test_due:
                self._recover(now)
        return None

    def note_garbled(self) -> None:
        self._gap.note_garbled()

    def tick(self, now: float) -> None:
        patience = self._interval * 1.2 + 1
        if self._gap.end:
            self._recover(now)
        if self._test_id is not None and now - self._tested_at >= patience:
            self.note_unread(stalled=False)
            self.log_out(SessionStatus.SESSION_FAILURE, "The Test Request was not answered", now)
        elif self._test_id is None and now - self._last_heard >= patience:
            self._test(now)
        elif now - self._writer.last_sent >= self._interval:
            self._writer.admin("0", [], now)

    def send_next(self, now: float) -> None:
        """Send one of the messages that are waiting."""
        resending = self.queue.resending
        self.queue.send_next(now)
        if resending:
            # A client cannot answer a Test Request until it has all that came before.
            self._tested_at = now
            self._recover(now)

    def send_all(self, now: float) -> None:
        """Send all that is waiting, even if there is no room for it."""
        while self.queue.ready:
            if not self._writer.has_room:
                self.note_unread(stalled=True)
            self.send_next(now)

    def note_unread(self, *, stalled: bool) -> None:
        """There is a sign that the client has not read all that this connection has carried."""
        if self.owes_after_reset:
            self._store.note_unread(self.queue.unread_from, stalled=stalled)

    def skip_number(self, now: float) -> None:
        """A heartbeat follows, so that the client sees the gap at once."""
        self.state.tap.note(f"Market Operations skipped number {self._store.number(None)}.")
        self.queue.note_unwritten()
        self._writer.admin("0", [], now)

    def reject(self, values: dict[int, str], error: MalformedError, now: float) -> None:
        kind = ascii_text(values[35][:8])
        body = [
            (45, int(values[34])),
            (372, kind),
            (371, error.tag),
            (373, error.reason),
            (58, error),
        ]
        self.state.tap.refused(str(error))
        if error.reason in (Reason.COMP_ID_PROBLEM, Reason.OTHER):
            # The connection ends with it, so it cannot wait for its turn.
            self._writer.admin("3", body, now)
        else:
            self.queue.answer(Outgoing("3", render(body)), now)

    def log_out(self, status: SessionStatus, text: str, now: float) -> None:
        if status == SessionStatus.SESSION_FAILURE:
            self.failure = text
            self.state.tap.refused(text)
        self.parted = self.failure is None
        self._writer.admin("5", self._logout_fields(status, text), now)
        self.close()

    def send_away(self, status: SessionStatus, text: str, now: float) -> None:
        """What it is owed goes first."""
        self.send_all(now)
        if not self.closed:
            self._part(status, text, now)
        self.sent_away = True

    def close(self) -> None:
        if not self.closed:
            self.closed, self.state.logged_on = True, False
            self.queue.close()

    def _read(self, frame: Frame) -> Message:
        values = frame.values
        return values if type(values) is Message else self._dictionary.parse(frame.fields)

    def _in_turn(self, frame: Frame, now: float) -> bool:
        values = frame.values
        number, expected, kind = int(values[34]), self._store.next_in, values[35]
        if kind == "4" and values.get(123) != "Y":
            return True
        if number == expected:
            self._store.next_in += 1
            return True
        if number < expected and values.get(43) != "Y":
            self.log_out(SessionStatus.SESSION_FAILURE, too_low(expected, number), now)
        elif number < expected:
            self._repeated(values, now)
        else:
            # What is ahead of a gap is dropped, since the client sends it again. A Resend Request
            # cannot wait, or two sides that both have a gap would wait for each other.
            self._gap.widen(number, expected, now, resent=values.get(43) == "Y")
            if kind == "2":
                self._serve_resend(self._read(frame), now)
            self._logout_beyond_gap |= kind == "5"
            # Its numbers are another market's, so its next Logon is asked to start again.
            self._store.reset_unannounced |= (
                kind == "5" and not self.in_sync and "too low" in values.get(58, "")
            )
        return False

    def _process(self, frame: Frame, now: float) -> Message | None:
        values = frame.values
        # A CompID that is missing or empty is not another's. The dictionary rejects its message.
        if not self._identity.items() <= values.items() and any(
            values.get(tag) not in (own, "", None) for tag, own in self._identity.items()
        ):
            self.reject(values, MalformedError(Reason.COMP_ID_PROBLEM, None, "CompID problem"), now)
            self.log_out(
                SessionStatus.SESSION_FAILURE,
                "BeginString and both CompIDs must be the Logon's",
                now,
            )
            return None
        if values[35] == "j" and values.get(372) == self.rejection_type:
            # An engine that rejects our rejection would reject the answer too, without end.
            self.state.tap.note("It rejected one of the venue's rejections.")
            return None
        message = self._parse(frame)
        if message[35] in ADMINISTRATIVE:
            self._administer(message, now)
        elif not self.in_sync:
            self.business_reject(message, 0, "Session not in sync: answer the Test Request", now)
        elif not self.state.throttle.admits(now):
            self._throttled(message, now)
        else:
            return message
        return None

    def _administer(self, message: Message, now: float) -> None:
        match message[35]:
            case "0" if self._test_id is not None and message.get(112) == self._test_id:
                self._test_id, self.queue.in_sync = None, True
            case "1":
                self.queue.answer(Outgoing("0", render([(112, message[112])])), now)
            case "2":
                self._serve_resend(message, now)
            case "4" if int(message[36]) < self._store.next_in:
                text = f"NewSeqNo (36) must be at least {self._store.next_in}"
                raise MalformedError(Reason.VALUE_INCORRECT, 36, text)
            case "4":
                self._store.next_in = int(message[36])
            case "5":
                self._leave()
            case "A" if self._awaits_reset and message.get(141) == "Y" and int(message[34]) == 1:
                self._awaits_reset = False
            case "A":
                self.reject(message, MalformedError(Reason.OTHER, None, "Logged on already"), now)
                self.close()

    def _serve_resend(self, request: Message, now: float) -> None:
        first, last = int(request[7]), int(request[16])
        if first < 1 or 0 < last < first:
            raise MalformedError(Reason.VALUE_INCORRECT, 7, "BeginSeqNo (7) is out of range")
        self.queue.resend(first, last)
        self._gap.note_resend(now)
        # The gap fill covers any Test Request that is waiting for its answer.
        self._test_due |= self._test_id is not None

    def _recover(self, now: float) -> None:
        """Close a gap that is filled, and send the Resend Request or Test Request that is due.

        Both wait for the end of a resend, since until then a client may drop them as too high.
        """
        gap, expected = self._gap, self._store.next_in
        if self.closed or self.queue.resending:
            return
        if 0 < gap.end < expected:
            gap.close()
            if self._logout_beyond_gap:
                self._leave()
            elif not self.in_sync:
                self._synchronise()
            self._test_due |= self._test_id is not None
        if gap.is_due(expected, now):
            gap.note_request(now)
            self._writer.admin("2", [(7, expected), (16, 0)], now)
        elif self._test_due and not (gap.end or self.leaving):
            self._test(now)

    def _leave(self) -> None:
        """Confirm the client's Logout, after all that came before it."""
        self.leaving = True
        self.queue.add(
            (), then=partial(self._part, SessionStatus.LOGOUT_COMPLETE, "Logout complete")
        )

    def _part(self, status: SessionStatus, text: str, now: float) -> None:
        """Log out, now that all that was waiting has been sent."""
        self.emptied = self.in_sync
        self.log_out(status, text, now)

    def _test(self, now: float) -> None:
        self._test_id, self._tested_at = f"TEST{self._store.next_out}", now
        self._test_due = False
        self._writer.admin("1", [(112, self._test_id)], now)

    def _throttled(self, message: Message, now: float) -> None:
        text = f"Throttled: the message rate is over {self.state.throttle.per_second} a second"
        self.business_reject(message, 0, text, now)
        if self.state.throttle.abused:
            self.failure = "Throttled too often"
            self.log_out(SessionStatus.OTHER, self.failure, now)
