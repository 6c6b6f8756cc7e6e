"""A minimal FIX client that shares no code with the gateway, and can break the protocol.

Messages are written as `tag=value|tag=value`. Where QuickFIX is installed, it validates every
message that the client receives.
"""

import asyncio
import re
from functools import cache

from app.setup.protocols import DICTIONARIES
from tests.support.platforms import HAS_QUICKFIX

if HAS_QUICKFIX:
    import quickfix

TARGETS = {"fix": "JSEFIXGW", "drop_copy": "JSEDCPGW", "post_trade": "JSEPTGW"}
PASSWORD = "Sandown#1"
PARTIES = "453=2|448=20001|447=D|452=53|448=BRAVOEQ|447=D|452=76"
TIME = "60=20260302-07:05:00.000"


def wire(text):
    """The bytes of a message, with its BeginString, BodyLength and CheckSum added."""
    body = text.replace("|", "\x01").encode("latin-1") + b"\x01"
    data = b"8=FIXT.1.1\x019=%d\x01%b" % (len(body), body)
    return data + b"10=%03d\x01" % (sum(data) % 256)


def with_changes(text, changes):
    """Return a body with new values by tag. None drops a tag, and a missing tag is added."""
    pairs = [field.split("=", 1) for field in text.split("|")]
    pairs += [[str(tag), None] for tag in changes if str(tag) not in dict(pairs)]
    changed = [(tag, changes.get(int(tag), value)) for tag, value in pairs]
    return "|".join(f"{tag}={value}" for tag, value in changed if value is not None)


def new_order(client_id="A", side=2, size=100, price=10_010, changes=None):
    terms = f"40=2|54={side}|30001=1|38={size}|1138={size}|44={price}|528=P"
    return with_changes(
        f"11={client_id}|{PARTIES}|1=20000001|48=1001|22=8|{terms}|{TIME}", changes or {}
    )


def cancel(client_id, original, changes=None):
    return with_changes(
        f"11={client_id}|41={original}|48=1001|22=8|{PARTIES}|54=2|{TIME}", changes or {}
    )


def mass_cancel(client_id="M", scope="530=7", targets=((1, "BRAVO"),)):
    named = "|".join(f"1462={name}|1463=D|1464={role}" for role, name in targets)
    return f"11={client_id}|{scope}|1461={len(targets)}|{named}|{TIME}"


def cross(cross_id="X", price=10_000, changes=None):
    other = PARTIES.replace("452=53", "452=37").replace("452=76", "452=100")
    sides = f"54=1|11={cross_id}B|1=20000001|528=P|{PARTIES}"
    sides += f"|54=2|11={cross_id}S|1=20000002|528=A|{other}"
    terms = f"48=1001|22=8|{TIME}|44={price}|38=100|40=2"
    return with_changes(f"548={cross_id}|549=5|550=0|552=2|{sides}|{terms}", changes or {})


def trade_report(report_id="R", counterparty=None, changes=None):
    """A report in which BRAVO buys in a portfolio trade, from another firm or its own client."""
    sides = (
        f"552=1|54=1|453=1|448={counterparty}|447=D|452=17|1=20000001|528=P"
        if counterparty
        else f"552=2|54=1|{PARTIES}|1=20000001|528=P|54=2|1=20000002|528=A"
    )
    terms = f"1123={3 if counterparty else 1}|856=0|487=0|829=2009|48=1001|22=8|32=500|31=10010"
    return with_changes(f"571={report_id}|{terms}|{sides}", changes or {})


def without_ids(message, *tags):
    """Return a message's fields, less `tags` and the header fields that always differ."""
    return [pair for pair in message.pairs if pair[0] not in (9, 10, 34, 52, *tags)]


def gateway_of(comp_id):
    return {"DC1": "drop_copy", "PT1": "post_trade"}.get(comp_id[-3:], "fix")


@cache
def dictionaries():
    return [quickfix.DataDictionary(str(path)) for path in DICTIONARIES]


def validate(data):
    transport, application = dictionaries()
    message = quickfix.Message(data.decode("ascii"), transport, application, True)
    quickfix.DataDictionary.validate(
        message, transport, transport if message.isAdmin() else application
    )


class Received(dict):
    """A validated message, as values by tag. `pairs` keeps the order and the repeated tags."""

    def __init__(self, data):
        self.pairs = [
            (int(t), v) for t, v in re.findall(r"(\d+)=([^\x01]*)\x01", data.decode("ascii"))
        ]
        super().__init__(self.pairs)
        assert data == wire("|".join(f"{tag}={value}" for tag, value in self.pairs[2:-1]))
        if HAS_QUICKFIX:
            validate(data)

    def pick(self, *tags):
        return [self.get(tag) for tag in tags]

    def every(self, tag):
        return [value for own_tag, value in self.pairs if own_tag == tag]


class Client:
    def __init__(self, reader, writer, comp_id, number):
        self.reader, self.writer, self.comp_id, self.number = reader, writer, comp_id, number

    @classmethod
    async def connect(cls, port, comp_id="BRAVO1", number=1):
        return cls(*await asyncio.open_connection("127.0.0.1", port), comp_id, number)

    def frame(self, kind, body="", number=None, header=""):
        if number is None:
            number, self.number = self.number, self.number + 1
        parts = [
            f"35={kind}|49={self.comp_id}|56={TARGETS[gateway_of(self.comp_id)]}|34={number}",
            header,
            body,
        ]
        return wire("|".join(filter(None, parts)))

    def send(self, *arguments, **more):
        self.writer.write(self.frame(*arguments, **more))

    def send_logon(self, changes=None):
        self.send("A", with_changes(f"98=0|108=30|554={PASSWORD}|1137=9", changes or {}))

    async def log_on(self, changes=None):
        self.send_logon(changes)
        logon, test = await self.receive(), await self.receive()
        assert (logon[35], test[35]) == ("A", "1")
        self.send("0", f"112={test[112]}")
        return logon

    async def receive(self):
        async with asyncio.timeout(20):
            return Received(
                await self.reader.readuntil(b"\x0110=") + await self.reader.readexactly(4)
            )

    async def ask(self, *arguments, **more):
        self.send(*arguments, **more)
        return await self.receive()

    async def drain(self):
        """Return all that the venue has sent so far. A Test Request is sent to mark the end."""
        self.send("1", "112=end")
        received = []
        while (message := await self.receive()).pick(35, 112) != ["0", "end"]:
            received.append(message)
        return received

    async def take(self, count):
        return [await self.receive() for _ in range(count)]

    async def first(self, *arguments, **more):
        """Send a message and return its first answer. Any other answers are discarded."""
        self.send(*arguments, **more)
        return (await self.drain())[0]

    async def is_closed(self):
        """Whether the venue hangs up with nothing more to say."""
        async with asyncio.timeout(20):
            try:
                return await self.reader.read() == b""
            except ConnectionResetError:
                return True

    async def log_out(self):
        assert (await self.ask("5")).pick(35, 1409) == ["5", "4"]
        assert await self.is_closed()

    def close(self):
        self.writer.close()
