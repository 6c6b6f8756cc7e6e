"""A FIX message with its tags and values named, and its passwords masked."""

import re

from gateways.api.wiretap import DissectedMessage, Field
from gateways.fix.wire.codec import fields_of
from gateways.fix.wire.dictionary import Dictionary

_SECRET = frozenset({96, 554, 925, 6002, 6003})
_MASK = "********"
_REJECTS = {(35, "3"), (35, "9"), (35, "j"), (150, "8"), (531, "0"), (939, "1"), (750, "2")}
_REJECTS |= {(6064, "1"), (58, "Subscription Failed"), (58, "Unsubscription Failed")}
# What a summary gives: the first by their meanings, and the rest by their values.
_MEANT = (150, 856, 939, 531, 750, 1409, 6050, 6090, 326, 54)
_SHOWN = {
    55: "{}",
    32: "{}",
    31: "at {}",
    38: "{}",
    44: "at {}",
    11: "[{}]",
    571: "[{}]",
    112: "{}",
    7: "from {}",
    36: "next is {}",
    148: "{}",
    6058: "planned {}",
    6004: "{}",
    58: "– {}",
}


def dissect(dictionary: Dictionary, message: bytes | str) -> DissectedMessage:
    pairs = fields_of(message.decode("latin-1") if isinstance(message, bytes) else message)
    pairs = [(tag, printable(tag, value)) for tag, value in pairs]
    # A summary is of the first side, and of the type that the session reads.
    values = dict(reversed(pairs)) | {35: dict(pairs)[35]}
    fields = (Field(tag, dictionary.name(tag), v, _meaning(dictionary, tag, v)) for tag, v in pairs)
    shown = {t: form for t, form in _SHOWN.items() if not (32 in values and t in (38, 44))}
    words = ["Resent:"] * (values.get(43) == "Y")
    words += [_meaning(dictionary, tag, values[tag]) for tag in _MEANT if tag in values]
    words += [
        form.format(values[tag]) for tag, form in shown.items() if values.get(tag, "").strip()
    ]
    number = values.get(34, "")
    return DissectedMessage(
        title=dictionary.meaning(35, values[35]) or f"Unknown type {values[35][:8]}",
        sequence=int(number) if re.fullmatch("[0-9]{1,12}", number) else None,
        summary=" ".join(filter(None, words)).removeprefix("– "),
        raw="".join(f"{tag}={value}|" for tag, value in pairs),
        fields=tuple(fields),
        refusal=not _REJECTS.isdisjoint(pairs),
    )


def _meaning(dictionary: Dictionary, tag: int, value: str) -> str:
    """Abbreviations, such as GTC, keep their capitals."""
    name = dictionary.meaning(tag, value)
    plain = tag != 35 and (len(name) > 3 or name in ("NEW", "BUY", "DAY", "MID", "YES"))
    return name.replace("_", " ").capitalize() if plain else name


def printable(tag: int, value: str) -> str:
    if tag in _SECRET and value.strip():
        return _MASK
    return value if value.isprintable() else ascii(value)[1:-1]
