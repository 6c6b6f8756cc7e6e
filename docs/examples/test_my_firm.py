"""A firm's own tests against a throwaway Sandown. They need `sandown` on the PATH, and quickfix."""

import json
import subprocess
from queue import Queue
from urllib.request import ProxyHandler, Request, build_opener

import pytest
import quickfix as fix


class Firm(fix.Application):
    """Your own application goes here."""

    def __init__(self, settings):
        super().__init__()
        self.settings = settings
        self.reports = Queue()
        self.ready = Queue()

    def onCreate(self, session):
        self.session = session
        self.login = self.settings.get(session)

    def toAdmin(self, message, session):
        kind = message.getHeader().getField(35)
        if kind == "A":
            message.setField(fix.Password(self.login.getString("Password")))
        elif kind == "0" and message.isSetField(112):
            # Orders are taken once the venue's Test Request has been answered.
            self.ready.put(True)

    def fromApp(self, message, session):
        self.reports.put(
            {tag: message.getField(tag) for tag in (150, 103) if message.isSetField(tag)}
        )

    def buy(self, client_id, size, price):
        order = fix.Message()
        order.getHeader().setField(35, "D")
        for role, name in ("53", "Trader"), ("76", "TraderGroup"):
            party = fix.Group(453, 448)
            for tag, value in (448, self.login.getString(name)), (447, "D"), (452, role):
                party.setField(tag, value)
            order.addGroup(party)
        terms = {11: client_id, 1: self.login.getString("Account"), 48: 1001, 22: 8, 30001: 1}
        terms |= {54: 1, 40: 2, 38: size, 1138: size, 44: price, 528: "P"}
        for tag, value in terms.items():
            order.setField(tag, str(value))
        order.setField(fix.TransactTime())
        fix.Session.sendToTarget(order, self.session)
        return self.reports.get(timeout=20)

    def ignore(self, *arguments):
        pass

    onLogon = onLogout = fromAdmin = toApp = ignore


@pytest.fixture
def control(tmp_path):
    """Starts an empty market, its clock stopped in the opening call, and gives its control API."""
    serve = ["sandown", "serve", "--temporary", "--free-ports", "--no-crowd", "--speed", "0"]
    when = ["--date", "2026-03-02", "--start", "08:45", "--data", tmp_path]
    with subprocess.Popen(serve + when, stdout=subprocess.PIPE) as venue:
        venue.stdout.readline()  # The venue prints a line once it is ready.
        api = json.loads((tmp_path / "endpoints.json").read_text())["control"]

        def post(route, **body):
            url, token = f"http://127.0.0.1:{api['port']}/v1/{route}", f"Bearer {api['token']}"
            request = Request(url, json.dumps(body).encode(), {"Authorization": token})
            build_opener(ProxyHandler({})).open(request).close()

        yield post
        post("shutdown")


@pytest.fixture
def firm(control, tmp_path):
    subprocess.run(["sandown", "kit", tmp_path / "kit", "--data", tmp_path], check=True)
    settings = fix.SessionSettings(str(tmp_path / "kit" / "BRAVO1.cfg"))
    firm = Firm(settings)
    store = fix.FileStoreFactory(settings)
    initiator = fix.SocketInitiator(firm, store, settings)
    initiator.start()
    firm.ready.get(timeout=20)
    yield firm
    initiator.stop(True)
    # QuickFIX keeps a session's name until its initiator has gone.
    del initiator


def test_a_day_order_expires_when_the_day_ends(firm, control):
    assert firm.buy("first", 100, 9_990) == {150: "0"}

    control("clock", advance_to="18:16:00")

    assert firm.reports.get(timeout=20) == {150: "C"}


def test_an_order_is_rejected_in_a_halt(firm, control):
    control("clock", advance_to="09:15:00")
    control("operations", action="halt", symbol="KRU", reason=2)

    assert firm.buy("first", 100, 9_990) == {150: "8", 103: "9002"}
