"""An unmodified QuickFIX initiator, run as a process of its own, with validation fully on.

It reads a message's type and fields as JSON lines, and writes what it receives likewise.
"""

import json
import sys
from pathlib import Path

import quickfix as fix

SETTINGS = """
[DEFAULT]
ConnectionType=initiator
SocketConnectHost={host}
SocketConnectPort={fix[port]}
HeartBtInt=30
ReconnectInterval=1
StartTime=00:00:00
EndTime=00:00:00
NonStopSession=Y
FileStorePath={store}
UseDataDictionary=Y
TransportDataDictionary={fix[transport_dictionary]}
AppDataDictionary={fix[dictionary]}
[SESSION]
BeginString=FIXT.1.1
DefaultApplVerID=FIX.5.0SP2
SenderCompID={login[comp_id]}
TargetCompID={fix[comp_id]}
"""


def say(what, message):
    pairs = (field.split("=", 1) for field in message.toString().split("\x01") if field)
    sys.stdout.write(json.dumps({"what": what, **dict(pairs)}) + "\n")
    sys.stdout.flush()


class Application(fix.Application):
    def __init__(self, login):
        super().__init__()
        self.login = login

    def onCreate(self, session):
        self.session = session

    def onLogon(self, session):
        pass

    def onLogout(self, session):
        pass

    def toAdmin(self, message, session):
        kind = message.getHeader().getField(35)
        if kind == "A":
            message.setField(fix.Password(self.login["password"]))
        elif kind == "0" and message.isSetField(112):
            say("in sync", message)
        elif kind == "3":
            say("QuickFIX rejected a message", message)

    def fromAdmin(self, message, session):
        if message.getHeader().getField(35) == "3":
            say("the venue rejected a message", message)

    def toApp(self, message, session):
        pass

    def fromApp(self, message, session):
        say("received", message)

    def send(self, kind, fields):
        message = fix.Message()
        message.getHeader().setField(35, kind)
        for role, party in (53, "trader"), (76, "trader_group"):
            group = fix.Group(453, 448)
            for tag, value in (448, self.login[party]), (447, "D"), (452, str(role)):
                group.setField(tag, value)
            message.addGroup(group)
        message.setField(fix.TransactTime())
        for tag, value in fields.items():
            message.setField(int(tag), str(value))
        fix.Session.sendToTarget(message, self.session)


def main(endpoints_file, folder):
    endpoints = json.loads(Path(endpoints_file).read_text())
    login, path = endpoints["logins"][1], Path(folder, "quickfix.cfg")
    path.write_text(SETTINGS.format(**endpoints, login=login, store=Path(folder, "store")))
    application, settings = Application(login), fix.SessionSettings(str(path))
    store = fix.FileStoreFactory(settings)
    initiator = fix.SocketInitiator(application, store, settings)
    initiator.start()
    for line in sys.stdin:
        application.send(*json.loads(line))
    initiator.stop(True)


if __name__ == "__main__":
    main(*sys.argv[1:])
