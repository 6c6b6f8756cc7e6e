"""The FIX benchmark's peer: a QuickFIX acceptor that only acknowledges, on every interface."""

import sys
from itertools import count
from pathlib import Path
from typing import Any

import quickfix

from app.setup.protocols import DICTIONARIES

_SETTINGS = """\
[DEFAULT]
ConnectionType=acceptor
SocketAcceptPort={port}
SocketNodelay=Y
FileStorePath={folder}
StartTime=00:00:00
EndTime=00:00:00
CheckLatency=N
TransportDataDictionary={dictionaries[0]}
AppDataDictionary={dictionaries[1]}
[SESSION]
BeginString=FIXT.1.1
DefaultApplVerID=FIX.5.0SP2
SenderCompID=JSEFIXGW
TargetCompID=BRAVO1
"""


class Acknowledger(quickfix.Application):  # type: ignore[misc]
    numbers = count(1)

    def fromApp(self, order: Any, session: Any) -> None:
        number = str(next(self.numbers))
        report = quickfix.Message()
        report.getHeader().setField(35, "8")
        for tag in 11, 48, 54:
            report.setField(tag, order.getField(tag))
        fixed = {37: number, 17: number, 150: "0", 39: "0", 14: "0", 151: order.getField(38)}
        for tag, value in fixed.items():
            report.setField(tag, value)
        quickfix.Session.sendToTarget(report, session)

    def _ignore(self, *_: object) -> None:
        pass

    onCreate = onLogon = onLogout = toAdmin = fromAdmin = toApp = _ignore  # noqa: N815


def main(folder: str, port: str) -> None:
    path = Path(folder, "acceptor.cfg")
    path.write_text(_SETTINGS.format(port=port, folder=folder, dictionaries=DICTIONARIES))
    # The C++ acceptor holds no reference to these three, so they must outlive it here.
    settings = quickfix.SessionSettings(str(path))
    application = Acknowledger()
    store = quickfix.FileStoreFactory(settings)
    acceptor = quickfix.SocketAcceptor(application, store, settings)
    acceptor.start()
    print(flush=True)
    sys.stdin.read()
    acceptor.stop()


if __name__ == "__main__":
    main(*sys.argv[1:])
