"""Checks a message's shape against QuickFIX-format dictionaries. The engine judges its values."""

import re
import xml.etree.ElementTree as ET
from dataclasses import dataclass, field
from enum import IntEnum
from pathlib import Path

from gateways.fix.codec import Fields

_DECIMAL = r"-?([0-9]{1,24}(\.[0-9]{0,24})?|\.[0-9]{1,24})"
_DATE = r"[0-9]{4}(0[1-9]|1[0-2])(0[1-9]|[12][0-9]|3[01])"
_FORMATS = {
    "INT": r"-?[0-9]{1,10}",
    **dict.fromkeys(("SEQNUM", "LENGTH", "NUMINGROUP"), r"[0-9]{1,12}"),
    **dict.fromkeys(("QTY", "PRICE"), _DECIMAL),
    "CHAR": r"[!-~]",
    "BOOLEAN": r"[YN]",
    "LOCALMKTDATE": _DATE,
    "UTCTIMESTAMP": _DATE + r"-([01][0-9]|2[0-3]):[0-5][0-9]:([0-5][0-9]|60)(\.[0-9]{1,9})?",
}
_PRINTABLE = r"[ -~]+"
# Vol 02 §7.3.1: a client's SendingTime is not validated.
_UNCHECKED = frozenset({52, 122})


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
    """Answered with a session-level Reject."""

    def __init__(self, reason: Reason, tag: int | None, text: str) -> None:
        super().__init__(text)
        self.reason, self.tag = reason, tag


class Message(dict[int, str]):
    """Values by tag. Of a repeated tag the last counts (Vol 02 §3.10.1.7)."""

    def __init__(self) -> None:
        self.groups: dict[int, list[dict[int, str]]] = {}


@dataclass
class _Layout:
    tags: list[int] = field(default_factory=list)
    required: list[int] = field(default_factory=list)
    groups: dict[int, "_Layout"] = field(default_factory=dict)


class Dictionary:
    def __init__(self, *paths: Path) -> None:
        roots = [ET.parse(path).getroot() for path in paths]
        fields = [node.attrib for root in roots for node in root.iterfind("fields/field")]
        self._tags = {each["name"]: int(each["number"]) for each in fields}
        self._names = {tag: name for name, tag in self._tags.items()}
        self._formats = {
            int(each["number"]): re.compile(_FORMATS.get(each["type"], _PRINTABLE)).fullmatch
            for each in fields
        }
        header = [node for root in roots for node in root.iterfind("header/*")]
        self._layouts = {
            node.attrib["msgtype"]: self._layout([*header, *node])
            for root in roots
            for node in root.iterfind("messages/message")
        }

    def __contains__(self, message_type: str) -> bool:
        return message_type in self._layouts

    def parse(self, fields: Fields) -> Message:
        """Tags that the message type does not define are ignored."""
        layout = self._layouts.get(dict(fields)[35])
        if layout is None:
            raise MalformedError(Reason.INVALID_MSG_TYPE, 35, "Invalid MsgType")
        message, index = Message(), 0
        while index < len(fields):
            tag, value = fields[index]
            index += 1
            if tag in layout.tags:
                message[tag] = self._checked(tag, value)
            if group := layout.groups.get(tag):
                message.groups[tag], index = self._group(fields, index, tag, group)
        self.require(message, *layout.required)
        return message

    def require(self, values: dict[int, str], *tags: int) -> None:
        for tag in tags:
            if tag not in values:
                raise self._fault(Reason.REQUIRED_TAG_MISSING, tag, "Required tag missing")

    def _group(
        self, fields: Fields, index: int, counter: int, layout: _Layout
    ) -> tuple[list[dict[int, str]], int]:
        count, entries = int(fields[index - 1][1]), list[dict[int, str]]()
        while index < len(fields) and (tag := fields[index][0]) in layout.tags:
            if tag == layout.tags[0]:
                entries.append({})
            elif not entries:
                raise self._fault(Reason.GROUP_OUT_OF_ORDER, tag, "Repeating group out of order")
            entries[-1][tag] = self._checked(tag, fields[index][1])
            index += 1
        if len(entries) != count:
            raise self._fault(Reason.INCORRECT_GROUP_COUNT, counter, "Incorrect count of entries")
        for entry in entries:
            self.require(entry, *layout.required)
        return entries, index

    def _checked(self, tag: int, value: str) -> str:
        if not value:
            raise self._fault(Reason.TAG_WITHOUT_VALUE, tag, "Tag specified without a value")
        if tag not in _UNCHECKED and not self._formats[tag](value):
            raise self._fault(Reason.INCORRECT_DATA_FORMAT, tag, "Incorrect data format for value")
        return value

    def _fault(self, reason: Reason, tag: int, text: str) -> MalformedError:
        return MalformedError(reason, tag, f"{text}: {self._names[tag]} ({tag})")

    def _layout(self, nodes: list[ET.Element]) -> _Layout:
        layout = _Layout()
        for node in nodes:
            tag = self._tags[node.attrib["name"]]
            layout.tags.append(tag)
            if node.get("required") == "Y":
                layout.required.append(tag)
            if node.tag == "group":
                layout.groups[tag] = self._layout(list(node))
        return layout
