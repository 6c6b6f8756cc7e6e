"""The session takes its time as an argument, so nothing here waits."""

from app.host.floor import DICTIONARIES
from gateways.fix.account import Account
from gateways.fix.codec import Framer
from gateways.fix.dictionary import Dictionary
from gateways.fix.ledger import Ledger
from gateways.fix.session import Session
from gateways.fix.throttle import Throttle
from gateways.fix.writer import Writer
from tests.support.engine import MONDAY
from tests.support.fix import Client, Received, new_order


class Line:
    """A session that came into sync at time 0, with a heartbeat interval of 30 seconds."""

    def __init__(self, throttle=0):
        dictionary, ledger = Dictionary(*DICTIONARIES), Ledger("test", lambda _: {}, MONDAY)
        self._client, self._writer = (
            Client(None, None, "BRAVO1", 1),
            Writer("JSEFIXGW", "BRAVO1", ledger),
        )
        logon = dictionary.parse(self._fields("A", "98=0|108=30|1137=9"))
        self.session = Session(
            Account(None, ledger, Throttle(throttle)), dictionary, self._writer, logon, 0
        )
        self.send(0, "0", f"112={self._heard()[1][112]}")

    def send(self, now, *message):
        self.session.receive(self._fields(*message), now)
        return self._heard()

    def tick(self, now):
        self.session.tick(now)
        return self._heard()

    def _fields(self, *message):
        framer = Framer()
        framer.feed(self._client.frame(*message))
        return framer.next_message()

    def _heard(self):
        heard = [Received(data) for data in self._writer.outbox]
        self._writer.outbox.clear()
        return heard


def kinds(messages):
    return [message[35] for message in messages]


def test_a_silent_client_gets_a_heartbeat_then_a_test_request_then_a_logout():
    line = Line()

    assert [kinds(line.tick(now)) for now in (29, 30, 37, 66, 74)] == [[], ["0"], ["1"], [], ["5"]]
    assert line.session.closed


def test_an_answered_test_request_keeps_the_session():
    line = Line()
    [test] = line.tick(40)
    line.send(41, "0", f"112={test[112]}")

    assert kinds(line.tick(77)) == ["0"]


def test_messages_over_the_rate_are_rejected_until_a_second_has_passed():
    line = Line(throttle=2)

    heard = [line.send(now, "D", new_order()) for now in (1.0, 1.1, 1.2, 2.0)]

    assert [kinds(each) for each in heard] == [[], [], ["j"], []]
    assert "Throttled" in heard[2][0][58]


def test_a_sixth_second_over_the_rate_ends_the_session():
    line = Line(throttle=1)

    heard = [kinds(line.send(now, "D", new_order())) for now in range(1, 7) for _ in range(2)]

    assert heard[1::2] == [["j"]] * 5 + [["j", "5"]]
