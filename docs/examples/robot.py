"""A market maker for the robot contest. It joins the best bid and offer, within a position limit.

In the kit's folder, run:  sandown feed listen --json --endpoints endpoints.json | python robot.py
"""

import json
import sys
from pathlib import Path
from queue import Queue
from threading import Thread
from uuid import uuid4

import quickfix as fix

CLIP, MAX_POSITION = 500, 3_000
BUY, SELL = "1", "2"
events = Queue()


class Robot(fix.Application):
    def __init__(self, settings):
        super().__init__()
        self.settings, self.security, self.ready = settings, None, False
        self.position, self.best, self.orders = 0, {}, {}

    def decide(self):
        """The strategy. Change this."""
        for side, room in (BUY, MAX_POSITION - self.position), (SELL, MAX_POSITION + self.position):
            price, order = self.best.get(side), self.orders.get(side)
            if order is None and price and room >= CLIP:
                terms = {40: 2, 38: CLIP, 1138: CLIP, 44: price, 528: "P"}
                client_id = self.send("D", side, terms | {1: self.login.getString("Account")})
                self.orders[side] = {"id": client_id, "price": price, "cancel": None}
            elif order and not order["cancel"] and not (price and order["price"] == price):
                order["cancel"] = self.send("F", side, {41: order["id"]})

    def on_feed(self, message):
        self.security = self.security or message.get("SecurityID")
        for entry in message.get("MDEntries", ()):
            side = {"0": BUY, "1": SELL}.get(entry["MDEntryType"])
            if side and entry.get("SecurityID", message.get("SecurityID")) == self.security:
                self.best[side] = None if entry.get("MDUpdateAction") == 2 else entry["MDEntryPx"]

    def on_report(self, report):
        if report.get(150) == "F":
            self.position += int(report[32]) * (1 if report[54] == BUY else -1)
            print(f"Filled {report[32]} at {report[31]}. Position {self.position}.", flush=True)
        for side, order in list(self.orders.items()):
            # A Business Reject names the request in tag 379, as while the seats are frozen.
            refused = report.get(379) == order["id"]
            gone = report.get(151) == "0" or report.get(39) in ("2", "4", "8", "C")
            if refused or (gone and order["id"] in (report.get(11), report.get(41))):
                del self.orders[side]
            elif report[35] != "8" and order["cancel"] in (report.get(11), report.get(379)):
                order["cancel"] = None

    def on_logon(self, ready):
        # A request or its answer may have been lost with the connection, so cancel every order.
        self.ready = ready
        for order in () if ready else self.orders.values():
            order["price"] = order["cancel"] = None

    def send(self, kind, side, terms):
        request, client_id = fix.Message(), uuid4().hex[:16]
        request.getHeader().setField(35, kind)
        for role, name in ("53", "Trader"), ("76", "TraderGroup"):
            party = fix.Group(453, 448)
            for tag, value in (448, self.login.getString(name)), (447, "D"), (452, role):
                party.setField(tag, value)
            request.addGroup(party)
        for tag, value in ({11: client_id, 48: self.security, 22: 8, 54: side} | terms).items():
            request.setField(tag, str(value))
        request.setField(30001, "1")
        request.setField(fix.TransactTime())
        fix.Session.sendToTarget(request, self.session)
        return client_id

    # QuickFIX calls the methods below on a thread of its own.

    def onCreate(self, session):
        self.session, self.login = session, self.settings.get(session)

    def toAdmin(self, message, session):
        kind = message.getHeader().getField(35)
        if kind == "A":
            message.setField(fix.Password(self.login.getString("Password")))
            message.setField(fix.ResetSeqNumFlag(True))
        elif kind == "0" and message.isSetField(112):
            # Orders are taken once the venue's Test Request has been answered.
            events.put((self.on_logon, True))

    def onLogout(self, session):
        events.put((self.on_logon, False))

    def fromApp(self, message, session):
        fields = (field.partition("=") for field in message.toString().split("\x01") if field)
        events.put((self.on_report, {int(tag): value for tag, _, value in fields if tag.isdigit()}))

    def ignore(self, *arguments):
        pass

    onLogon = fromAdmin = toApp = ignore


def read_feed(robot):
    for line in sys.stdin:
        events.put((robot.on_feed, json.loads(line)))
    events.put(None)


settings = fix.SessionSettings(str(next(Path().glob("*.cfg"))))
robot, store = Robot(settings), fix.MemoryStoreFactory()
initiator = fix.SocketInitiator(robot, store, settings)
initiator.start()
Thread(target=read_feed, args=[robot], daemon=True).start()
due = False
for handle, content in iter(events.get, None):
    handle(content)
    # A refusal alone is no reason to send again.
    due |= handle != robot.on_report or content.get(150) not in (None, "8")
    if due and robot.ready and robot.security and events.empty():
        due = False
        robot.decide()
initiator.stop()
