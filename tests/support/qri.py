"""A broker's QRI client that shares no code with the gateway. QuickFIX validates what it reads."""

import asyncio
import re
from functools import cache

from app.setup.protocols import QRI_DICTIONARY
from tests.support.fix import PASSWORD, Client, with_changes
from tests.support.platforms import HAS_QUICKFIX

if HAS_QUICKFIX:
    import quickfix

LISTS = {
    "O": "6052=0",
    "T": "6052=0|54=1",
    "N": "6052=0",
    "L": "76={firm}",
    "E": "65=0RG|6009=EQ",
    "C": "65=0RG|48={security}|6009=EQ",
    "B": "65=0NG|48={security}",
}
"""For the letter of each list, the fields that a request to subscribe to it needs."""


@cache
def dictionary():
    return quickfix.DataDictionary(str(QRI_DICTIONARY))


def framed(text):
    body = text.replace("|", "\x01").encode("latin-1") + b"\x01"
    data = b"8=FIX.4.2-JSX\x019=%d\x01%b" % (len(body), body)
    return data + b"10=%03d\x01" % (sum(data) % 256)


class Received(dict):
    def __init__(self, data):
        text = data.decode("ascii")
        self.pairs = [(int(tag), value) for tag, value in re.findall(r"(\d+)=([^\x01]*)\x01", text)]
        super().__init__(self.pairs)
        if HAS_QUICKFIX:
            # QuickFIX checks the length and the checksum too.
            dictionary().validate(quickfix.Message(text, dictionary(), True))

    def pick(self, *tags):
        return [self.get(tag) for tag in tags]

    @property
    def list(self):
        """Which subscription this message belongs to."""
        if self[35] != "8":
            return {"U4": "E", "U5": "C", "U6": "L"}.get(self[35])
        return "T" if 198 in self else {"1": "O", "2": "B", None: "N"}[self.get(21)]

    @property
    def attributes(self):
        codes, data = ([value for tag, value in self.pairs if tag == each] for each in (6046, 6047))
        return dict(zip(codes, data, strict=True))


class Broker(Client):
    security = 2001

    def frame(self, kind, body="", number=None, header=""):
        if number is None:
            number, self.number = self.number, self.number + 1
        start = f"35={kind}|49={self.comp_id}|56=JONES|34={number}|52=20260302-02:05:00"
        return framed("|".join(filter(None, (start, header, body))))

    def send_logon(self, changes=None):
        self.send(
            "A", with_changes(f"98=0|108=45|6001={self.comp_id}|6002={PASSWORD}", changes or {})
        )

    async def log_on(self, changes=None):
        """Log on, and return the second of the venue's two replies."""
        self.send_logon(changes)
        first, second = await self.take(2)
        assert first.pick(35, 98, 6090) == ["A", "0", None]
        return second

    async def receive(self):
        async with asyncio.timeout(60):
            return Received(
                await self.reader.readuntil(b"\x0110=") + await self.reader.readexactly(4)
            )

    def request(self, kind, changes=None):
        terms = LISTS[kind].format(firm=self.comp_id.removesuffix("QR1"), security=self.security)
        return with_changes(f"6001={self.comp_id}|6050={kind}|6051=0|{terms}", changes or {})

    async def toggle(self, kind, changes=None):
        """Send a subscription request, and return the reply and all that follows it."""
        self.send("U2", self.request(kind, changes))
        return await self.drain()

    async def subscribe(self, kind, changes=None):
        reply, *rows = await self.toggle(kind, changes)
        assert reply.pick(35, 6063, 6064, 58, 6066) == [
            "U7",
            "0",
            "0",
            "Subscription Success",
            "U2",
        ]
        return rows

    async def change_password(self, old, new):
        reply = await self.ask("U1", f"6001={self.comp_id}|6002={old}|6003={new}|6004= ")
        assert reply.pick(35, 6001, 6002, 6003) == ["U1", " ", " ", " "]
        return reply[6004]


class Picture:
    """What a broker knows of the market from its subscriptions alone."""

    def __init__(self):
        self.rows = {kind: {} for kind in "OTNBEC"}
        self.limit, self.execution_ids = None, []

    def follow(self, message):
        if message[35] == "8":
            self.execution_ids.append(message[17])
            self.rows[message.list][message.get(198, message[37]), message[54]] = message
        elif message.list == "C":
            self.rows["C"].setdefault(message[48], {}).update(message.attributes)
        elif message.list == "E":
            self.rows["E"][message[48]] = message
        elif message.list == "L":
            self.limit = [int(amount) for amount in message.pick(6056, 6057, 6058, 6061)]
