"""Checks a message against data dictionaries in QuickFIX's format, and reads its groups.

Only the form of a message is checked: its required tags, its formats and its repeating groups. A
value that is well formed but wrong is for the engine to refuse, with a reject code.
"""

import re
import xml.etree.ElementTree as ET
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cache
from itertools import chain
from pathlib import Path

from gateways.fix.wire.message import Field, Fields, Message
from gateways.fix.wire.shapes import Shapes

_DECIMAL = r"-?(?:[0-9]{1,24}(?:\.[0-9]{0,24})?|\.[0-9]{1,24})"
_DATE = r"[0-9]{4}(?:0[1-9]|1[0-2])(?:0[1-9]|[12][0-9]|3[01])"
_FORMATS = {
    "INT": r"-?[0-9]{1,10}",
    **dict.fromkeys(("SEQNUM", "LENGTH", "NUMINGROUP"), r"[0-9]{1,12}"),
    **dict.fromkeys(("QTY", "PRICE"), _DECIMAL),
    "CHAR": r"[!-~]",
    "BOOLEAN": r"[YN]",
    "LOCALMKTDATE": _DATE,
    "UTCTIMESTAMP": _DATE + r"-(?:[01][0-9]|2[0-3]):[0-5][0-9]:(?:[0-5][0-9]|60)(?:\.[0-9]{1,9})?",
}
_PRINTABLE = r"[ -~]+"
# Vol 02 §7.3.1: a client's SendingTime is not validated.
_UNCHECKED = dict.fromkeys((52, 122), re.compile("[^\x01]+"))
_MULTIPLE_VALUES = frozenset({18})
"""The tags whose value is a list with spaces between."""


class Reason(IntEnum):
    """SessionRejectReason (373)."""

    REQUIRED_TAG_MISSING = 1
    TAG_WITHOUT_VALUE = 4
    VALUE_INCORRECT = 5
    INCORRECT_DATA_FORMAT = 6
    COMP_ID_PROBLEM = 9
    INVALID_MSG_TYPE = 11
    GROUP_OUT_OF_ORDER = 15
    INCORRECT_GROUP_COUNT = 16
    UNSUPPORTED_VERSION = 18
    OTHER = 99


class MalformedError(Exception):
    """A message breaks the dictionary's rules, and is answered with a session-level Reject."""

    def __init__(self, reason: Reason, tag: int | None, text: str) -> None:
        super().__init__(text)
        self.reason = reason
        self.tag = tag


@dataclass
class _Layout:
    """The fields of a message type, or of one entry of a repeating group."""

    first: int
    """The tag that begins each entry of a group."""
    tags: set[int] = field(default_factory=set)
    required: list[int] = field(default_factory=list)
    groups: dict[int, "_Layout"] = field(default_factory=dict)
    outer_tags: set[int] = field(default_factory=set)
    """The tags of the message and the groups that hold this group. Any of them ends it."""


@cache
def _read_xml(path: Path) -> ET.Element:
    """Parse a dictionary's file once, since every market, rewind and lesson makes its gateways."""
    return ET.parse(path).getroot()


class Dictionary:
    def __init__(self, *paths: Path) -> None:
        roots = [_read_xml(path) for path in paths]
        fields = [node.attrib for root in roots for node in root.iterfind("fields/field")]
        self._tags = {entry["name"]: int(entry["number"]) for entry in fields}
        self._names = {tag: name for name, tag in self._tags.items()}
        self._formats = {
            int(entry["number"]): re.compile(_FORMATS.get(entry["type"], _PRINTABLE))
            for entry in fields
        } | _UNCHECKED
        self._meanings = {
            int(node.attrib["number"]): {v.attrib["enum"]: v.attrib["description"] for v in node}
            for root in roots
            for node in root.iterfind("fields/field[value]")
        }
        self._meanings[35] = {
            node.attrib["msgtype"]: node.attrib["name"]
            for root in roots
            for node in root.iterfind("messages/message")
        }
        self.shapes = Shapes(self._parse, lambda tag: self._formats[tag].pattern)
        header = [node for root in roots for node in root.iterfind("header/*")]
        self._layouts = {
            node.attrib["msgtype"]: self._layout([*header, *node])
            for root in roots
            for node in root.iterfind("messages/message")
        }

    def name(self, tag: int) -> str:
        return self._names.get(tag, "")

    def meaning(self, tag: int, value: str) -> str:
        return self._meanings.get(tag, {}).get(value, "")

    def echo(self, message: Message, *tags: int) -> list[tuple[int, object]]:
        """Return these fields of a request, less any that the client's engine would reject."""
        given = (tag for tag in tags if tag in message)
        return [(tag, message[tag]) for tag in given if self._is_known_value(tag, message[tag])]

    def parse(self, fields: Fields) -> Message:
        """Read a message, ignoring tags that its type does not define. Raises MalformedError."""
        message = self._parse(fields)
        self.shapes.learn(fields)
        return message

    def _parse(self, fields: Fields) -> Message:
        layout = self._layouts.get(dict(fields)[35])
        if layout is None:
            raise MalformedError(Reason.INVALID_MSG_TYPE, 35, "Invalid MsgType")
        message = Message()
        rest = iter(fields)
        field = next(rest, None)
        while field:
            field = self._read(message, field, rest, layout)
        self.require(message, *layout.required)
        return message

    def require(self, values: dict[int, str], *tags: int) -> None:
        for tag in tags:
            if tag not in values:
                raise self.fault(Reason.REQUIRED_TAG_MISSING, tag, "Required tag missing")

    def fault(self, reason: Reason, tag: int, text: str) -> MalformedError:
        return MalformedError(reason, tag, f"{text}: {self._names[tag]} ({tag})")

    def _is_known_value(self, tag: int, value: str) -> bool:
        known = self._meanings.get(tag)
        given = value.split(" ") if tag in _MULTIPLE_VALUES else [value]
        return known is None or all(code in known for code in given)

    def _read(
        self, into: Message, first: Field, rest: Iterator[Field], layout: _Layout
    ) -> Field | None:
        """Read fields up to the end of the next group, and return the field that follows it."""
        for tag, value in chain((first,), rest):
            if tag in layout.tags:
                into[tag] = self._checked(tag, value)
                if tag in layout.groups:
                    return self._read_group(into, tag, rest, layout.groups[tag])
        return None

    def _read_group(
        self, into: Message, count: int, rest: Iterator[Field], group: _Layout
    ) -> Field | None:
        """Read a group's entries, and return the field that follows them."""
        entries: list[Message] = []
        into.groups = {**into.groups, count: entries}
        expected = int(into[count])
        may_have_ended = False
        field = next(rest, None)
        while field and (field[0] in group.tags or field[0] not in group.outer_tags):
            tag, value = field
            if tag not in group.tags:
                # An unknown tag is ignored. In the last entry, it may be the first after the group.
                may_have_ended = len(entries) == expected
                field = next(rest, None)
                continue
            if may_have_ended and (not entries or tag in entries[-1]):
                break
            if tag == group.first:
                entries.append(Message())
            elif not entries:
                raise self.fault(Reason.GROUP_OUT_OF_ORDER, tag, "Repeating group out of order")
            entries[-1][tag] = self._checked(tag, value)
            inner = group.groups.get(tag)
            field = self._read_group(entries[-1], tag, rest, inner) if inner else next(rest, None)
        if len(entries) != expected:
            raise self.fault(Reason.INCORRECT_GROUP_COUNT, count, "Incorrect count of entries")
        for entry in entries:
            self.require(entry, *group.required)
        return field

    def _checked(self, tag: int, value: str) -> str:
        if not value:
            raise self.fault(Reason.TAG_WITHOUT_VALUE, tag, "Tag specified without a value")
        if not self._formats[tag].fullmatch(value):
            raise self.fault(Reason.INCORRECT_DATA_FORMAT, tag, "Incorrect data format for value")
        return value

    def _layout(self, nodes: list[ET.Element], outer_tags: Iterable[int] = ()) -> _Layout:
        tags = [self._tags[node.attrib["name"]] for node in nodes]
        layout = _Layout(tags[0], set(tags), outer_tags=set(outer_tags))
        for tag, node in zip(tags, nodes, strict=True):
            if node.get("required") == "Y":
                layout.required.append(tag)
            if node.tag == "group":
                layout.groups[tag] = self._layout(list(node), layout.tags | layout.outer_tags)
        return layout
