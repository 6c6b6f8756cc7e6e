"""The saved state of a class. It is kept apart from the markets, and so outlasts a rewind."""

import hashlib
import hmac
import re
import secrets
import unicodedata
from collections.abc import Container, Iterable
from datetime import datetime
from itertools import count
from pathlib import Path

import msgspec
from anyascii import anyascii
from msgspec import Struct, field

from engine.model.firms import Member
from engine.model.trades.caps import Caps
from gateways.api.classroom import (
    MAX_SEAT_NAME_LENGTH,
    ClassMessage,
    LessonBundle,
    LessonResult,
    Ranking,
    SeatRole,
)
from gateways.api.errors import UserError

FORMAT = 1
MAX_UNREAD = 20
"""The most messages that wait for one seat. A new one then takes the place of the oldest."""
_LETTERS = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
_LOOKALIKES = str.maketrans("OIL", "011", "- ")


def new_code() -> str:
    """Returns a join code: forty random bits, in characters that cannot be confused."""
    return "-".join("".join(secrets.choice(_LETTERS) for _ in range(4)) for _ in range(2))


def same_secret(offered: str, known: str) -> bool:
    """Compare two secrets in constant time. An empty `known` matches nothing."""
    return bool(known) and hmac.compare_digest(digest_of(offered), digest_of(known))


def digest_of(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


class Seat(Struct):
    member: Member
    role: SeatRole = field(name="post", default=SeatRole.TRADER)
    caps: Caps = Caps()
    key: str = ""
    """The digest of the key with which the seat last connected."""
    address: str = ""
    """The address of the computer that the seat belongs to, if any."""
    removed: bool = False
    results: dict[int, LessonResult] = field(name="marks", default_factory=dict)
    """The seat's result in each lesson that it has opened, by the lesson's number."""
    only_briefed: set[int] = field(default_factory=set)
    """The lessons that the seat has opened without ever going past the briefing."""
    unread: list[ClassMessage] = field(default_factory=list)
    """The instructor's messages that the seat has yet to dismiss, oldest first."""

    @property
    def name(self) -> str:
        return self.member.name


class Roster(Struct):
    """The contents of `class.json`. It is stored by field name, so give a new field a default."""

    format: int = FORMAT
    code: str = field(default_factory=new_code)
    port: int = 0
    seats: list[Seat] = field(default_factory=list)
    caps: Caps = Caps()
    ranking: Ranking = Ranking.HIDDEN
    lessons: list[str] = field(default_factory=list)
    bundle: LessonBundle | None = field(name="paper", default=None)
    """The files of the latest lesson, while it runs."""
    frozen: bool = False
    messages_sent: int = 0
    round: int = 0
    """The number of the class's latest round, or 0 if it has had none."""
    in_round: bool = False
    """Whether the class is in that round's market."""

    def find(self, name: str) -> Seat | None:
        wanted = normalise_name(name).casefold()
        return next((seat for seat in self.seats if seat.name.casefold() == wanted), None)

    def post(self, text: str, seats: Iterable[Seat], *, to_all: bool) -> None:
        """Add a message to some seats' unread ones."""
        self.messages_sent += 1
        sent = datetime.now().astimezone().replace(microsecond=0)
        message = ClassMessage(self.messages_sent, text, sent, to_all)
        for seat in seats:
            seat.unread = [*seat.unread, message][-MAX_UNREAD:]

    def has_code(self, typed: str) -> bool:
        return same_secret(typed.upper().translate(_LOOKALIKES), self.code.replace("-", ""))


class _Header(Struct):
    format: int


def read_roster(path: Path) -> Roster:
    if not path.exists():
        return Roster()
    try:
        data = path.read_bytes()
        if msgspec.json.decode(data, type=_Header).format > FORMAT:
            raise UserError(f"{path} was saved by a newer Sandown. Upgrade, or start a new class.")
        return msgspec.json.decode(data, type=Roster)
    except (OSError, ValueError) as error:
        raise UserError(f"Cannot read {path}: {error}. Start a new class.") from error


def normalise_name(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).split())


def member_for(name: str, firms: Container[str], accounts: Container[str]) -> Member:
    """Returns a new firm for a seat, whose code and account are not in `firms` and `accounts`."""
    name = normalise_name(name)
    if not (0 < len(name) <= MAX_SEAT_NAME_LENGTH and name.isprintable()):
        raise UserError(f"A seat's name has 1 to {MAX_SEAT_NAME_LENGTH} printable characters.")
    stem = re.sub(r"[^A-Z0-9]", "", anyascii(name.split()[0]).upper())[:6] or "SEAT"
    codes = (stem if number == 1 else f"{stem}{number}" for number in count(1))
    firm = next(code for code in codes if code not in firms)
    drawn = (f"7{secrets.randbelow(10**7):07}" for _ in count())
    account = next(number for number in drawn if number not in accounts)
    return Member(firm, name, f"{firm}EQ", account[-5:], account)
