"""An unmodified QuickFIX initiator, run as a process of its own, with validation fully on.

It reads messages as lines of tag=value|, and writes what it receives as JSON lines.
"""

import json
import sys

import quickfix as fix


def say(what, message):
    pairs = (field.split("=", 1) for field in message.toString().split("\x01") if field)
    sys.stdout.write(json.dumps({"what": what, **dict(pairs)}) + "\n")
    sys.stdout.flush()


class Application(fix.Application):
    def __init__(self, settings):
        super().__init__()
        self.settings = settings

    def onCreate(self, session):
        self.session, own = session, self.settings.get(session)
        self.password = own.getString("Password")
        names = "TransportDataDictionary", "AppDataDictionary"
        self.dictionaries = [fix.DataDictionary(own.getString(name)) for name in names]

    def onLogon(self, session):
        pass

    def onLogout(self, session):
        pass

    def toAdmin(self, message, session):
        kind = message.getHeader().getField(35)
        if kind == "A":
            message.setField(fix.Password(self.password))
        elif kind == "0" and message.isSetField(112):
            say("in sync", message)
        elif kind == "3":
            say("QuickFIX rejected a message", message)

    def fromAdmin(self, message, session):
        if message.getHeader().getField(35) == "3":
            say("the venue rejected a message", message)
        elif message.getHeader().getField(35) == "0" and message.isSetField(112):
            say("received", message)

    def toApp(self, message, session):
        pass

    def fromApp(self, message, session):
        say("received", message)

    def send(self, line):
        text = f"8=FIXT.1.1|9=0|{line.strip()}|10=000|".replace("|", "\x01")
        fix.Session.sendToTarget(fix.Message(text, *self.dictionaries, False), self.session)


def main(settings_file):
    settings = fix.SessionSettings(settings_file)
    application = Application(settings)
    store = fix.FileStoreFactory(settings)
    initiator = fix.SocketInitiator(application, store, settings)
    initiator.start()
    for line in sys.stdin:
        application.send(line)
    initiator.stop(True)


if __name__ == "__main__":
    main(*sys.argv[1:])
