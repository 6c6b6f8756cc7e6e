"""The JSE's dialect of the FIX session (Vol 02 §5 and §6)."""

from gateways.auth.session_status import SessionStatus
from gateways.fix.session.conditions import check_conditions, check_possible_duplicate
from gateways.fix.session.session import Session
from gateways.fix.session.writer import Dialect
from gateways.fix.wire.codec import Body, Frame, render
from gateways.fix.wire.dictionary import MalformedError, Reason
from gateways.fix.wire.message import Message, Outgoing

FIX50SP2 = "9"
FIXT = Dialect("FIXT.1.1", [(1128, FIX50SP2)])
_CLIENT_ID_TAGS = 11, 548, 571, 568, 584
"""The tags in which the various requests carry the client's own ID for them."""


def logon_replies(status: SessionStatus) -> list[Body]:
    """The JSE answers with one Logon, which ends with these fields."""
    return [[(1409, status), (1137, FIX50SP2)]]


class JseSession(Session):
    rejection_type = "j"

    def business_reject(
        self, values: dict[int, str], reason: int, text: str, now: float, tag: int | None = None
    ) -> None:
        reference = next((values[tag] for tag in _CLIENT_ID_TAGS if tag in values), None)
        about = (379, reference), (45, values[34]), (372, values[35]), (371, tag)
        body = [*about, (380, reason), (58, text)]
        self.state.tap.refused(text)
        send = self.queue.report if self.in_sync else self.queue.answer
        send(Outgoing("j", render(body)), now)

    def _synchronise(self) -> None:
        """Ask for a Test Request to be sent. The client is in sync once it has answered."""
        self._test_due = True

    def _parse(self, frame: Frame) -> Message:
        message = self._read(frame)
        check_conditions(self._dictionary, message)
        if message.get(1128, FIX50SP2) != FIX50SP2:
            raise MalformedError(Reason.UNSUPPORTED_VERSION, 1128, "ApplVerID (1128) must be 9")
        return message

    def _logout_fields(self, status: SessionStatus, text: str) -> Body:
        return [(1409, status), (58, text)]

    def _receive_duplicate(self, values: dict[int, str], now: float) -> None:
        """A duplicate is ignored, provided that its header is sound."""
        check_possible_duplicate(self._dictionary, values)
