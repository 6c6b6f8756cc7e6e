"""The order-entry core, driven by a gateway that knows nothing of FIX and has no socket.

The stand-in borrows the feed's demo logins, since it has no `Gateway` of its own.
"""

from collections import deque
from datetime import timedelta
from functools import partial

import msgspec
import pytest

from engine.model.events import OrderRejected
from engine.model.operations.logins import LoginStep, Switch
from engine.model.orders import Side
from gateways import operator
from gateways.api.logins import Gateway, LoginChange
from gateways.api.wiretap import DissectedMessage
from gateways.order_entry import order_entry
from gateways.order_entry.order_entry import OrderEntry
from gateways.order_entry.report_store import ReportStore
from gateways.order_entry.setup import ProtocolAdapter
from gateways.order_entry.spool import Spool
from gateways.port import Subscriber
from tests.support.engine import MONDAY, order

LOGIN = "BRAVOMD1"
TUESDAY = MONDAY + timedelta(days=1)


class TextStore(ReportStore[str]):
    max_held = 100
    next_numbers = None, None
    resets = 0

    def __init__(self, venue, comp_id):
        space = f"stand-in {comp_id}"
        decode = msgspec.json.Decoder(list[tuple[int, str]]).decode
        super().__init__(Spool(space, venue.read_records(space), decode), venue.state.day)

    def as_possible_resend(self, report):
        return f"{report}?"

    def reset(self):
        self.resets += 1

    def forget_sent(self):
        pass


class TextSession:
    def __init__(self):
        self.closed = False
        self.received = []

    def send_report(self, report, now):
        self.received.append(report)

    def send_away(self, status, text, now):
        self.received.append(text)
        self.closed = True


class TextGateway(Subscriber):
    """Its reports are lines of text, such as "A OrderAccepted"."""

    def __init__(self, setup, drop_copy):
        self.venue = setup.venue
        protocol = ProtocolAdapter(Gateway.FAST, partial(TextStore, self.venue), DissectedMessage)
        self.core = OrderEntry(setup, protocol, self.encode, drop_copy)
        self.staged_kinds = self.core.staged_kinds
        self.state = self.core.session_states[LOGIN]
        self.requests = deque()

    @staticmethod
    def encode(event, client_id, possible_resend):
        return f"{client_id} {type(event).__name__}"

    def serve(self):
        if self.core.serve():
            return True
        if not self.requests:
            return False
        self.core.execute(self.requests.popleft(), self.reply)
        return True

    def reply(self, events):
        rejections = [(event, "Rejected") for event in events if type(event) is OrderRejected]
        self.core.send_replies(LOGIN, rejections)

    def stage(self, events):
        self.core.stage(events, report=lambda event: None)

    def take_unsaved(self):
        return self.core.take_unsaved([self.state])

    def log_on(self):
        session = TextSession()
        self.core.session_opened(self.state, session)
        while self.state.store.held:
            session.received.append(self.state.store.release())
        return session

    async def lose(self, session):
        session.closed = True
        self.core.session_ended(self.state, "The test dropped it.")
        await self.venue.retime()

    async def sell(self, client_id, size=100):
        terms = {"firm": "BRAVO", "login": LOGIN, "client_id": client_id}
        self.requests.append(order("KRU", Side.SELL, size, 10_000, **terms))
        await self.venue.retime()


@pytest.fixture
def gateway(host, monkeypatch):
    for module in order_entry, operator:
        monkeypatch.setattr(module, "ORDER_ENTRY_GATEWAYS", (Gateway.FIX, Gateway.FAST))
    drop_copy = host.runtime.gateways["drop_copy"].acceptor
    gateway = TextGateway(drop_copy.setup, drop_copy.copy)
    host.venue.attach(gateway)
    return gateway


async def test_an_order_is_reported_to_its_login_and_reaches_drop_copy_and_post_trade_once(
    gateway, script, log_on, host
):
    copies, trades = await log_on("BRAVODC1"), await log_on("BRAVOPT1")
    session = gateway.log_on()

    await gateway.sell("A")
    await script.buy(100)

    assert session.received == ["A OrderAccepted", "A OrderFilled"]
    assert [copy.pick(11, 150) for copy in await copies.drain()] == [["A", "0"], ["A", "F"]]
    assert [trade.pick(35, 11) for trade in await trades.drain()] == [["AE", "A"]]
    assert not host.venue.read_records(f"JSEFIXGW {LOGIN} held")


async def test_a_rejection_is_the_gateway_s_own_reply_and_is_copied_as_fix(gateway, log_on):
    copies, session = await log_on("BRAVODC1"), gateway.log_on()

    await gateway.sell("A", size=0)

    assert session.received == ["Rejected"]
    assert [copy.pick(11, 150) for copy in await copies.drain()] == [["A", "8"]]


async def test_the_orders_of_a_desk_and_of_a_fix_login_are_copied_once(gateway, script, log_on):
    copies, session = await log_on("BRAVODC1"), gateway.log_on()

    await script.sell(1, at=10_000, firm="BRAVO")
    await script.sell(2, at=10_000, firm="BRAVO", login="BRAVO1")

    assert [copy[38] for copy in await copies.drain()] == ["1", "2"]
    assert session.received == []


async def test_a_missed_report_is_stored_and_is_still_owed_the_next_day(gateway, script, host):
    session = gateway.log_on()
    await gateway.sell("A")
    await gateway.lose(session)

    await script.buy(100)
    await script.to("08:45", TUESDAY)

    assert list(TextStore(host.venue, LOGIN).held) == [(1, "A OrderFilled?")]
    assert gateway.log_on().received == ["A OrderFilled"]


async def test_the_day_roll_logs_a_session_out_and_resets_its_numbers(gateway, script):
    session = gateway.log_on()

    await script.to("08:45", TUESDAY)

    assert session.received[-1].startswith("A new trading day has begun")
    assert (gateway.state.store.day, gateway.state.store.resets) == (TUESDAY, 1)


async def test_cancel_on_disconnect_expires_the_login_s_orders(gateway, script, host):
    await script.act(LoginChange(LOGIN, LoginStep.SWITCH_ON, switch=Switch.CANCEL_ON_DISCONNECT))
    session = gateway.log_on()
    await gateway.sell("A")

    await gateway.lose(session)

    assert not host.venue.state.orders
    assert gateway.log_on().received == ["A OrderExpired"]


async def test_market_operations_locks_the_login_as_it_would_a_fix_one(gateway, script):
    session = gateway.log_on()

    await script.act(LoginChange(LOGIN, LoginStep.LOCK))

    assert session.received == ["Market Operations has locked this login"]
    assert not gateway.state.logged_on
