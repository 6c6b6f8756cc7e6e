"""A logged-on FIX session: sequence numbers, heartbeats and recovery, for every dialect.

A session has no socket and no clock. It is given whole messages and the wall time, and it writes
to a `Writer`. It is always in one of the phases that `phases.py` sets out.

It begins by answering the client's Logon. The client must then come into sync: it fills any gap in
its numbers and, at the JSE, answers a Test Request. Only then are its requests taken and its
reports sent.

Each message must have the next sequence number. One that is too low ends the session, unless it is
marked as a possible duplicate. One that is too high opens a `Gap`: the venue drops it, and sends a
Resend Request. A message that is in sequence is checked against the dictionary. The session
answers an administrative message itself, and returns an application message to its caller.

The venue sends a Heartbeat when it has sent nothing for the agreed interval, and a Test Request
when it has heard nothing for a little longer. If that goes unanswered, the session fails.

A session ends in one of three ways. The client sends a Logout, which the venue confirms after all
that came before it. The venue sends the client away, likewise after all that it is owed. Or the
session fails or loses its connection, and what is owed stays in the `MessageStore`.
"""

import re
from abc import ABC, abstractmethod
from asyncio import Future
from collections.abc import Callable, Sequence
from typing import ClassVar, NamedTuple

from gateways.auth.authenticator import Verification
from gateways.auth.session_status import SessionStatus
from gateways.fix.session.gap import Gap
from gateways.fix.session.message_store import too_low_text
from gateways.fix.session.phases import ALLOWED, TRANSITIONS, Phase, Trigger
from gateways.fix.session.send_queue import SendQueue
from gateways.fix.session.setup import FixSessionState
from gateways.fix.session.writer import ADMINISTRATIVE, Writer
from gateways.fix.wire.codec import Body, Frame, render
from gateways.fix.wire.dictionary import Dictionary, MalformedError, Reason
from gateways.fix.wire.message import Message, Outgoing
from gateways.net.text import ascii_text

_SEQUENCE_NUMBER = re.compile(r"[0-9]{1,12}")
_HEARTBEAT, _TEST_REQUEST, _RESEND_REQUEST, _REJECT = "0", "1", "2", "3"
_SEQUENCE_RESET, _LOGOUT, _LOGON, _BUSINESS_REJECT = "4", "5", "A", "j"


class PasswordCheck(NamedTuple):
    """A password that is being hashed off the event loop, and what to do with the result."""

    verification: Future[Verification]
    finish: Callable[[Verification], None]


class Session(ABC):
    rejection_type: ClassVar[str]
    """The MsgType with which `business_reject` answers."""
    owes_after_reset: ClassVar = True
    """Whether what the client may have missed is sent again once the numbers are reset."""

    def __init__(
        self,
        session_state: FixSessionState,
        dictionary: Dictionary,
        writer: Writer,
        logon: Message,
        replies: Sequence[Body],
        now: float,
    ) -> None:
        """The venue answers `logon` with one Logon for each of `replies`, which ends its body."""
        self.state = session_state
        self.phase = Phase.SYNCHRONISING
        self.allowed = ALLOWED[self.phase]
        self.queue = SendQueue(writer, session_state.store)
        self.failure: str | None = None
        """Why the session failed or was dropped, for Market Operations."""
        self.sent_all_owed = False
        """Whether the venue's Logout followed every report that the client was owed."""
        self.password_check: PasswordCheck | None = None
        """Nothing more is read from the client until this has finished."""
        self._store = session_state.store
        self._dictionary = dictionary
        self._writer = writer
        self._identity = {8: writer.dialect.begin_string, 49: logon[49], 56: logon[56]}
        self._gap = Gap()
        self._heartbeat_interval = int(logon[108])
        self._last_heard = self._test_sent_at = now
        self._test_id: str | None = None
        """The TestReqID (112) of the Test Request that awaits its answer."""
        self._test_due = False
        self._reset_requested = self._store.reset_unannounced and int(logon[34]) > 1
        """Whether a client with old numbers was told to start again, and may send a new Logon."""
        self._answer_logon(logon, replies, now)

    @property
    def closed(self) -> bool:
        return not self.allowed.open

    @property
    def in_sync(self) -> bool:
        """Whether the client has come into sync, so that reports are sent to it."""
        return self.allowed.sends_reports

    @property
    def can_send(self) -> bool:
        """Whether a message is waiting, and there is room for it."""
        return self.queue.ready and self._writer.has_room

    # What each dialect supplies.

    @abstractmethod
    def business_reject(
        self, values: dict[int, str], reason: int, text: str, now: float, tag: int | None = None
    ) -> None:
        """Turn down a well-formed application message."""

    @abstractmethod
    def _synchronise(self) -> None:
        """Start to bring into sync a client that has logged on, and has no gap left."""

    @abstractmethod
    def _parse(self, frame: Frame) -> Message:
        """Check a message by the dialect's rules. Raises MalformedError."""

    @abstractmethod
    def _logout_fields(self, status: SessionStatus, text: str) -> Body:
        """The fields to send in a Logout."""

    @abstractmethod
    def _receive_duplicate(self, values: dict[int, str], now: float) -> None:
        """Deal with a possible duplicate of a message that was read. Raises MalformedError."""

    # Receiving.

    def receive(self, frame: Frame, now: float) -> Message | None:
        """Take one message. Returns it if it is an application message that is fit to act on."""
        self._last_heard = now
        if not _SEQUENCE_NUMBER.fullmatch(frame.values.get(34, "")):
            self.fail("MsgSeqNum (34) is missing or is not a number", now)
            return None
        try:
            if self._check_sequence(frame, now):
                return self._process(frame, now)
        except MalformedError as error:
            self.reject(frame.values, error, now)
        finally:
            if self._gap.end or self._test_due:
                self._recover(now)
        return None

    def note_garbled(self) -> None:
        self._gap.note_garbled()

    def reject(self, values: dict[int, str], error: MalformedError, now: float) -> None:
        """Answer a malformed message with a session-level Reject."""
        body = [
            (45, int(values[34])),
            (372, ascii_text(values[35][:8])),
            (371, error.tag),
            (373, error.reason),
            (58, error),
        ]
        self.state.tap.refused(str(error))
        if error.reason in (Reason.COMP_ID_PROBLEM, Reason.OTHER):
            # The connection ends with this Reject, so it cannot wait for its turn.
            self._writer.send_admin(_REJECT, body, now)
        else:
            self.queue.answer(Outgoing(_REJECT, render(body)), now)

    def _answer_logon(self, logon: Message, replies: Sequence[Body], now: float) -> None:
        self._store.reset_unannounced = False
        reset_flag = "Y" if self._reset_requested or logon.get(141) == "Y" else None
        for reply in replies:
            body = [(98, 0), (108, self._heartbeat_interval), (141, reset_flag), *reply]
            self._writer.send_admin(_LOGON, body, now)
            reset_flag = None
        if self._reset_requested:
            self._synchronise()
        elif int(logon[34]) > self._store.next_in:
            self._gap.widen(int(logon[34]), self._store.next_in, now)
        else:
            self._store.next_in += 1
            self._synchronise()
        self._recover(now)

    def _check_sequence(self, frame: Frame, now: float) -> bool:
        """Return whether a message is next in sequence, and deal with one that is not."""
        values = frame.values
        if values[35] == _SEQUENCE_RESET and values.get(123) != "Y":
            return True
        number, expected = int(values[34]), self._store.next_in
        if number == expected:
            self._store.next_in += 1
            return True
        if number > expected:
            self._receive_beyond_gap(frame, now)
        elif values.get(43) == "Y":
            self._receive_duplicate(values, now)
        else:
            self.fail(too_low_text(expected, number), now)
        return False

    def _receive_beyond_gap(self, frame: Frame, now: float) -> None:
        """Most such messages are dropped, since the client will send them again."""
        values = frame.values
        self._gap.widen(int(values[34]), self._store.next_in, now, resent=values.get(43) == "Y")
        if values[35] == _RESEND_REQUEST:
            # If this waited, two sides that both have a gap would wait for each other.
            self._serve_resend(self._read(frame), now)
        elif values[35] == _LOGOUT:
            self._gap.logout_follows = True
            if not self.in_sync and "too low" in values.get(58, ""):
                # The client has another market's numbers, so its next Logon is told to reset.
                self._store.reset_unannounced = True

    def _process(self, frame: Frame, now: float) -> Message | None:
        """Act on a message that is in sequence, or return it if it is a request to be handled."""
        values = frame.values
        if self._names_another_session(values):
            self.reject(values, MalformedError(Reason.COMP_ID_PROBLEM, None, "CompID problem"), now)
            self.fail("BeginString and both CompIDs must be the Logon's", now)
            return None
        if values[35] == _BUSINESS_REJECT and values.get(372) == self.rejection_type:
            # An engine that rejects our rejection would reject the answer too, without end.
            self.state.tap.note("It rejected one of the venue's rejections.")
            return None
        message = self._parse(frame)
        if message[35] in ADMINISTRATIVE:
            self._process_admin(message, now)
        elif not self.allowed.takes_requests:
            self.business_reject(message, 0, "Session not in sync: answer the Test Request", now)
        elif not self.state.throttle.admits(now):
            self._reject_throttled(message, now)
        else:
            return message
        return None

    def _names_another_session(self, values: dict[int, str]) -> bool:
        """A CompID that is missing or empty is not another's: the dictionary rejects it."""
        return any(values.get(tag) not in (own, "", None) for tag, own in self._identity.items())

    def _read(self, frame: Frame) -> Message:
        """Check a message against the dictionary. Raises MalformedError."""
        values = frame.values
        return values if type(values) is Message else self._dictionary.parse(frame.fields)

    def _process_admin(self, message: Message, now: float) -> None:
        msg_type = message[35]
        if msg_type == _HEARTBEAT:
            if self._test_id is not None and message.get(112) == self._test_id:
                self._test_id = None
                self._move(Trigger.SYNCHRONISED)
        elif msg_type == _TEST_REQUEST:
            self.queue.answer(Outgoing(_HEARTBEAT, render([(112, message[112])])), now)
        elif msg_type == _RESEND_REQUEST:
            self._serve_resend(message, now)
        elif msg_type == _SEQUENCE_RESET:
            self._move_next_in(int(message[36]))
        elif msg_type == _LOGOUT:
            self._receive_logout()
        elif msg_type == _LOGON:
            self._receive_second_logon(message, now)

    def _move_next_in(self, number: int) -> None:
        if number < self._store.next_in:
            text = f"NewSeqNo (36) must be at least {self._store.next_in}"
            raise MalformedError(Reason.VALUE_INCORRECT, 36, text)
        self._store.next_in = number

    def _receive_second_logon(self, logon: Message, now: float) -> None:
        if self._reset_requested and logon.get(141) == "Y" and int(logon[34]) == 1:
            self._reset_requested = False
        else:
            self.reject(logon, MalformedError(Reason.OTHER, None, "Logged on already"), now)
            self.close()

    def _reject_throttled(self, message: Message, now: float) -> None:
        text = f"Throttled: the message rate is over {self.state.throttle.per_second} a second"
        self.business_reject(message, 0, text, now)
        if self.state.throttle.abused:
            why = "Throttled too often"
            self._send_logout(SessionStatus.OTHER, why, now)
            self.drop(why)

    # Sending.

    def send_report(self, report: Outgoing, now: float) -> None:
        self.queue.report(report, now)

    def send_next(self, now: float) -> None:
        """Send one of the messages that are waiting."""
        resending = self.queue.resending
        self.queue.send_next(now)
        if resending:
            # A client cannot answer a Test Request until it has all that came before.
            self._test_sent_at = now
            self._recover(now)

    def send_all(self, now: float) -> None:
        """Send all that is waiting, even if there is no room for it."""
        while self.queue.ready:
            if not self._writer.has_room:
                self.note_unread(stalled=True)
            self.send_next(now)

    def note_unread(self, *, stalled: bool) -> None:
        """Record a sign that the client has not read all that this connection has carried."""
        if self.owes_after_reset:
            self._store.note_unread(self.queue.unread_from, stalled=stalled)

    def skip_number(self, now: float) -> None:
        """Use up a number, and send a Heartbeat so that the client sees the gap at once."""
        skipped = self._store.number(None)
        self.state.tap.note(f"Market Operations skipped number {skipped}.")
        self.queue.note_unwritten()
        self._writer.send_admin(_HEARTBEAT, [], now)

    # Heartbeats and recovery.

    def tick(self, now: float) -> None:
        """Do whatever the passing of time calls for."""
        timeout = self._heartbeat_interval * 1.2 + 1
        if self._gap.end:
            self._recover(now)
        if self._test_id is not None and now - self._test_sent_at >= timeout:
            self.note_unread(stalled=False)
            self.fail("The Test Request was not answered", now)
        elif self._test_id is None and now - self._last_heard >= timeout:
            self._send_test_request(now)
        elif now - self._writer.last_sent >= self._heartbeat_interval:
            self._writer.send_admin(_HEARTBEAT, [], now)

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
        if self.closed or self.queue.resending:
            return
        gap, expected = self._gap, self._store.next_in
        if 0 < gap.end < expected:
            gap.close()
            if gap.logout_follows:
                self._receive_logout()
            elif not self.in_sync:
                self._synchronise()
            self._test_due |= self._test_id is not None
        if gap.is_due(expected, now):
            gap.note_request(now)
            self._writer.send_admin(_RESEND_REQUEST, [(7, expected), (16, 0)], now)
        elif self._test_due and self.allowed.reads and not gap.end:
            self._send_test_request(now)

    def _send_test_request(self, now: float) -> None:
        self._test_id = f"TEST{self._store.next_out}"
        self._test_sent_at = now
        self._test_due = False
        self._writer.send_admin(_TEST_REQUEST, [(112, self._test_id)], now)

    # Ending.

    def send_away(self, status: SessionStatus, text: str, now: float) -> None:
        """Send the client all that it is owed, and then log it out."""
        self.send_all(now)
        if not self.closed:
            self.sent_all_owed = self.in_sync
            self._send_logout(status, text, now)
        self._move(Trigger.SENT_AWAY)

    def fail(self, why: str, now: float) -> None:
        """Log the client out at once, for a breach of the protocol."""
        self.state.tap.refused(why)
        self._send_logout(SessionStatus.SESSION_FAILURE, why, now)
        self.drop(why)

    def drop(self, why: str) -> None:
        """End the session with nothing more sent, and keep the cause for Market Operations."""
        self.failure = why
        self.close()

    def close(self) -> None:
        self._move(Trigger.CLOSED)

    def _receive_logout(self) -> None:
        """Confirm the client's Logout, after all that came before it."""
        self._move(Trigger.LOGOUT_RECEIVED)
        self.queue.add((), then=self._confirm_logout)

    def _confirm_logout(self, now: float) -> None:
        self.sent_all_owed = self.in_sync
        self._send_logout(SessionStatus.LOGOUT_COMPLETE, "Logout complete", now)
        self._move(Trigger.LOGOUT_CONFIRMED)

    def _send_logout(self, status: SessionStatus, text: str, now: float) -> None:
        self._writer.send_admin(_LOGOUT, self._logout_fields(status, text), now)

    def _move(self, trigger: Trigger) -> None:
        self.phase = TRANSITIONS[self.phase][trigger]
        self.allowed = ALLOWED[self.phase]
        self.queue.in_sync = self.allowed.sends_reports
        if self.closed:
            self.queue.close()
