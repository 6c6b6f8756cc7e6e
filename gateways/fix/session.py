"""A logged-on FIX session: sequence numbers, heartbeats and recovery, for every dialect.

Messages and wall time come in, and it has no socket.
"""

import re
from abc import ABC, abstractmethod
from asyncio import Future
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from gateways.fix.account import Account
from gateways.fix.codec import Body, Frame
from gateways.fix.dictionary import Dictionary, MalformedError, Reason
from gateways.fix.ledger import too_low
from gateways.fix.message import Message
from gateways.fix.spool import Outgoing
from gateways.fix.writer import Writer
from gateways.statuses import Status
from gateways.text import ascii_text

ADMINISTRATIVE = frozenset("012345A")
_ASK_AGAIN_AFTER = 5
_NUMBER = re.compile(r"[0-9]{1,12}")


class Session(ABC):
    def __init__(
        self,
        account: Account,
        dictionary: Dictionary,
        writer: Writer,
        logon: Message,
        replies: Sequence[Body],
        now: float,
    ) -> None:
        """Each of `replies` ends a Logon that answers the client's."""
        self.account = account
        self.closed = False
        self.parted = False
        """It ended in good order."""
        self.sent_away = False
        """The venue ended it, through no fault of the client's."""
        self.failure: str | None = None
        self.in_sync = False
        """Application messages may pass."""
        self.awaited: tuple[Future[Any], Callable[[], None]] | None = None
        """Slow work, and what follows it. Nothing more is read until then."""
        self.downloads: deque[Iterator[Outgoing]] = deque()
        """Long answers, which go out a message at a time and end with the connection."""
        self._leaving = False
        self._ledger, self._dictionary, self._writer = account.ledger, dictionary, writer
        self._identity = writer.dialect.begin_string, logon[49], logon[56]
        self._interval = int(logon[108])
        self._last_heard = self._tested_at = self._asked_at = now
        self._test_id: str | None = None
        self._gap_end = 0
        account.logged_on = True
        # A client with yesterday's numbers is asked to start again, and may answer with a Logon.
        stale = self._ledger.untold and int(logon[34]) > 1
        self._awaits_reset, self._ledger.untold = stale, False
        reset = "Y" if stale or logon.get(141) == "Y" else None
        for reply in replies:
            writer.admin("A", [(98, 0), (108, self._interval), (141, reset), *reply], now)
            reset = None
        if stale:
            self._synchronise(now)
        elif int(logon[34]) > self._ledger.next_in:
            self._mind_gap(int(logon[34]), now)
        else:
            self._ledger.next_in += 1
            self._synchronise(now)

    @abstractmethod
    def business_reject(
        self, values: dict[int, str], reason: int, text: str, now: float, tag: int | None = None
    ) -> None:
        """Turn down a well-formed application message."""

    @abstractmethod
    def _synchronise(self, now: float) -> None:
        """The client has logged on, and has no gap left. Bring it `in_sync`."""

    @abstractmethod
    def _parse(self, frame: Frame) -> Message:
        """Raises MalformedError."""

    @abstractmethod
    def _farewell(self, status: Status, text: str) -> Body:
        """A Logout's."""

    @abstractmethod
    def _repeated(self, values: dict[int, str], now: float) -> None:
        """A possible duplicate has come of a message that was read before."""

    def receive(self, frame: Frame, now: float) -> Message | None:
        """Returns an application message that is in sequence and fit to act on."""
        self._last_heard, values = now, frame.values
        if type(values) is not Message and not _NUMBER.fullmatch(values.get(34, "")):
            self.log_out(
                Status.SESSION_FAILURE, "MsgSeqNum (34) is missing or is not a number", now
            )
            return None
        try:
            if self._in_turn(frame, now):
                return self._process(frame, now)
        except MalformedError as error:
            self.reject(values, error, now)
        finally:
            if self._gap_end:
                self._close_gap(now)
        return None

    def tick(self, now: float) -> None:
        patience = self._interval * 1.2 + 1
        if self._test_id is not None and now - self._tested_at >= patience:
            self.log_out(Status.SESSION_FAILURE, "The Test Request was not answered", now)
        elif self._test_id is None and now - self._last_heard >= patience:
            self._test(now)
        elif now - self._writer.last_sent >= self._interval:
            self._writer.admin("0", [], now)

    def send(self, message: Outgoing, now: float) -> None:
        self._writer.application(message, now)

    @property
    def owes(self) -> bool:
        """Whether a download, or a message that was held, can go out now."""
        return bool(self.downloads or self._ledger.held) and self.in_sync

    def send_owed(self, now: float) -> None:
        """One message of a download, or else one that was held."""
        if self.downloads and (message := next(self.downloads[0], None)):
            self.send(message, now)
        elif self.downloads:
            self.downloads.popleft()
        else:
            self.send(self._ledger.release(), now)

    def skip_number(self, now: float) -> None:
        """A heartbeat follows, so that the client sees the gap at once."""
        self.account.tap.note(f"Market Operations skipped number {self._ledger.number(None)}.")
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
        self.account.tap.refused(str(error))
        self._writer.admin("3", body, now)

    def log_out(self, status: Status, text: str, now: float) -> None:
        if status == Status.SESSION_FAILURE:
            self.failure = text
            self.account.tap.refused(text)
        self.parted = self.failure is None
        self._writer.admin("5", self._farewell(status, text), now)
        self.close()

    def send_away(self, status: Status, text: str, now: float) -> None:
        """What it is owed goes first."""
        while self.in_sync and self._ledger.held:
            self.send(self._ledger.release(), now)
        self.log_out(status, text, now)
        self.sent_away = True

    def close(self) -> None:
        if not self.closed:
            self.closed, self.in_sync, self.account.logged_on = True, False, False

    def _read(self, frame: Frame) -> Message:
        values = frame.values
        return values if type(values) is Message else self._dictionary.parse(frame.fields)

    def _in_turn(self, frame: Frame, now: float) -> bool:
        values = frame.values
        number, expected, kind = int(values[34]), self._ledger.next_in, values[35]
        if kind == "4" and values.get(123) != "Y":
            return True
        if number == expected:
            self._ledger.next_in += 1
            return True
        if number < expected and values.get(43) != "Y":
            self.log_out(Status.SESSION_FAILURE, too_low(expected, number), now)
        elif number < expected:
            self._repeated(values, now)
        else:
            # What is ahead of a gap is dropped, since the client sends it again. A Resend Request
            # cannot wait, or two sides that both have a gap would wait for each other.
            if kind == "2":
                self._serve_resend(self._read(frame), now)
            self._leaving |= kind == "5"
            # Its numbers are another market's, so its next Logon is asked to start again.
            self._ledger.untold |= (
                kind == "5" and not self.in_sync and "too low" in values.get(58, "")
            )
            self._mind_gap(number, now)
        return False

    def _process(self, frame: Frame, now: float) -> Message | None:
        values = frame.values
        if (values.get(8), values.get(49), values.get(56)) != self._identity:
            self.reject(values, MalformedError(Reason.COMP_ID_PROBLEM, None, "CompID problem"), now)
            self.log_out(
                Status.SESSION_FAILURE, "BeginString and both CompIDs must be the Logon's", now
            )
            return None
        message = self._parse(frame)
        if message[35] in ADMINISTRATIVE:
            self._administer(message, now)
        elif not self.in_sync:
            self.business_reject(message, 0, "Session not in sync: answer the Test Request", now)
        elif not self.account.throttle.admits(now):
            self._throttled(message, now)
        else:
            return message
        return None

    def _administer(self, message: Message, now: float) -> None:
        match message[35]:
            case "0" if self._test_id is not None and message.get(112) == self._test_id:
                self._test_id, self.in_sync = None, True
            case "1":
                self._writer.admin("0", [(112, message[112])], now)
            case "2":
                self._serve_resend(message, now)
            case "4" if int(message[36]) < self._ledger.next_in:
                text = f"NewSeqNo (36) must be at least {self._ledger.next_in}"
                raise MalformedError(Reason.VALUE_INCORRECT, 36, text)
            case "4":
                self._ledger.next_in = int(message[36])
            case "5":
                self.log_out(Status.LOGOUT_COMPLETE, "Logout complete", now)
            case "A" if self._awaits_reset and message.get(141) == "Y" and int(message[34]) == 1:
                self._awaits_reset = False
            case "A":
                self.reject(message, MalformedError(Reason.OTHER, None, "Logged on already"), now)
                self.close()

    def _serve_resend(self, request: Message, now: float) -> None:
        first, last = int(request[7]), int(request[16])
        if first < 1 or 0 < last < first:
            raise MalformedError(Reason.VALUE_INCORRECT, 7, "BeginSeqNo (7) is out of range")
        self._writer.resend(first, last, now)
        # The gap fill has covered any Test Request that was waiting for its answer.
        if self._test_id is not None and not self._gap_end:
            self._test(now)

    def _mind_gap(self, number: int, now: float) -> None:
        if not self._gap_end or now - self._asked_at >= _ASK_AGAIN_AFTER:
            self._writer.admin("2", [(7, self._ledger.next_in), (16, 0)], now)
            self._asked_at = now
        self._gap_end = max(self._gap_end, number)

    def _close_gap(self, now: float) -> None:
        if self._ledger.next_in > self._gap_end and not self.closed:
            self._gap_end = 0
            if self._leaving:
                self.log_out(Status.LOGOUT_COMPLETE, "Logout complete", now)
            elif not self.in_sync:
                self._synchronise(now)
            elif self._test_id is not None:
                self._test(now)

    def _test(self, now: float) -> None:
        self._test_id, self._tested_at = f"TEST{self._ledger.next_out}", now
        self._writer.admin("1", [(112, self._test_id)], now)

    def _throttled(self, message: Message, now: float) -> None:
        text = f"Throttled: the message rate is over {self.account.throttle.per_second} a second"
        self.business_reject(message, 0, text, now)
        if self.account.throttle.abused:
            self.failure = "Throttled too often"
            self.log_out(Status.OTHER, self.failure, now)
