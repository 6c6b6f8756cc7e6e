"""A FIX session with no socket and no clock."""

from functools import cache, partial

from app.setup.protocols import DICTIONARIES
from gateways.auth.session_status import SessionStatus
from gateways.fix.session.jse_session import FIXT, JseSession, logon_replies
from gateways.fix.session.message_store import MessageStore
from gateways.fix.session.writer import Writer
from gateways.fix.wire.codec import Framer
from gateways.fix.wire.dictionary import Dictionary
from gateways.fix.wire.dissection import dissect
from gateways.net.wiretap import Wiretap
from gateways.order_entry.session_state import SessionState
from gateways.order_entry.throttle import Throttle
from tests.support.engine import MONDAY
from tests.support.fix import Client, Received


@cache
def dictionary():
    return Dictionary(*DICTIONARIES)


class SessionDriver:
    """Plays the client of a session that began at time 0, with heartbeats every 30 seconds."""

    def __init__(self, throttle=0, in_sync=True, number=1):
        store = MessageStore("test", lambda _: {}, MONDAY)
        tap = Wiretap().tap("", partial(dissect, dictionary()))
        self.client = Client(None, None, "BRAVO1", number)
        self._writer = Writer(FIXT, "JSEFIXGW", "BRAVO1", store)
        logon = dictionary().parse(self._frame("A", "98=0|108=30|1137=9").fields)
        session_state = SessionState(None, store, Throttle(throttle), tap)
        self.session = JseSession(
            session_state, dictionary(), self._writer, logon, logon_replies(SessionStatus.ACTIVE), 0
        )
        _, test = self._take_sent()
        if in_sync:
            self.send(0, "0", f"112={test[112]}")

    def send(self, now, *message, **more):
        if frame := self._frame(*message, **more):
            self.session.receive(frame, now)
        return self._take_sent(now)

    def tick(self, now):
        self.session.tick(now)
        return self._take_sent(now)

    def _frame(self, *message, **more):
        framer = Framer(buffer := bytearray(), dictionary().shapes.read)
        buffer.extend(self.client.frame(*message, **more))
        return framer.next_message()

    def _take_sent(self, now=0):
        while self.session.can_send:
            self.session.send_next(now)
        sent = [Received(data) for data in self._writer.outbox]
        self._writer.outbox.clear()
        return sent
