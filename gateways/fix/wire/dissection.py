"""A FIX message with its tags and values named, and its passwords masked."""

import re

from gateways.api.wiretap import DissectedMessage, Field
from gateways.fix.wire.codec import fields_of
from gateways.fix.wire.dictionary import Dictionary

_SECRET = frozenset({96, 554, 925, 6002, 6003})
_MASK = "********"
_REJECTS = {(35, "3"), (35, "9"), (35, "j"), (150, "8"), (531, "0"), (939, "1"), (750, "2")}
_REJECTS |= {(6064, "1"), (58, "Subscription Failed"), (58, "Unsubscription Failed")}
"""A message that has any of these fields is shown as a refusal."""
_SUMMARY_MEANINGS = (150, 856, 939, 531, 750, 1409, 6050, 6090, 326, 54)
"""The tags that begin a summary, each given by the name of its value."""
_SUMMARY_FORMS = {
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
"""The tags that end a summary, and how each value is written."""


def dissect(dictionary: Dictionary, message: bytes | str) -> DissectedMessage:
    pairs = fields_of(message.decode("latin-1") if isinstance(message, bytes) else message)
    pairs = [(tag, printable(tag, value)) for tag, value in pairs]
    # A repeated tag is summarised by its first value, as for the first side of a cross. MsgType
    # is the exception, since the session reads its last.
    values = dict(reversed(pairs)) | {35: dict(pairs)[35]}
    fields = tuple(
        Field(tag, dictionary.name(tag), value, _meaning(dictionary, tag, value))
        for tag, value in pairs
    )
    number = values.get(34, "")
    return DissectedMessage(
        title=dictionary.meaning(35, values[35]) or f"Unknown type {values[35][:8]}",
        sequence=int(number) if re.fullmatch("[0-9]{1,12}", number) else None,
        summary=_summary(dictionary, values),
        raw="".join(f"{tag}={value}|" for tag, value in pairs),
        fields=fields,
        refusal=not _REJECTS.isdisjoint(pairs),
    )


def _summary(dictionary: Dictionary, values: dict[int, str]) -> str:
    words = ["Resent:"] if values.get(43) == "Y" else []
    words += [_meaning(dictionary, tag, values[tag]) for tag in _SUMMARY_MEANINGS if tag in values]
    # A fill shows its own size and price, and not the order's.
    left_out = (38, 44) if 32 in values else ()
    for tag, form in _SUMMARY_FORMS.items():
        if tag not in left_out and values.get(tag, "").strip():
            words.append(form.format(values[tag]))
    return " ".join(filter(None, words)).removeprefix("– ")


def _meaning(dictionary: Dictionary, tag: int, value: str) -> str:
    """Return a value's name in plain case. An abbreviation, such as GTC, keeps its capitals."""
    name = dictionary.meaning(tag, value)
    plain = tag != 35 and (len(name) > 3 or name in ("NEW", "BUY", "DAY", "MID", "YES"))
    return name.replace("_", " ").capitalize() if plain else name


def printable(tag: int, value: str) -> str:
    """Return a value as it may be shown: masked if it is a password, and with no control codes."""
    if tag in _SECRET and value.strip():
        return _MASK
    return value if value.isprintable() else ascii(value)[1:-1]
