"""FAST templates, read once from their XML."""

import xml.etree.ElementTree as ET
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from gateways.fast.wire import RANGES, FastError

Values = dict[str, Any]
"""The values of a message, or of an entry of a sequence, by field name."""
Message = tuple[str, Values]
"""A template's name and the values for it."""

_KINDS = {"string", "decimal", *RANGES}
_OPERATORS = {"constant", "default", "copy", "increment", "tail"}


class Field(Struct, frozen=True):
    name: str
    kind: str
    """The FAST type, such as `string` or `uInt32`."""
    optional: bool
    operator: str | None
    initial: Any
    """The value that the template gives to the operator: a constant, a default or a first value."""
    key: str
    """The dictionary's key for the field's previous value. By default it is the field's name."""
    sequence: "Sequence | None" = None
    """The sequence whose length this field is, if any."""
    tag: int = 0

    @property
    def takes_bit(self) -> bool:
        """Whether the field has a bit in the presence map."""
        return self.operator is not None and (self.operator != "constant" or self.optional)


class Sequence(NamedTuple):
    """A repeating group of fields."""

    name: str
    fields: tuple[Field, ...]
    has_map: bool
    """Whether each entry starts with a presence map."""


class Template(NamedTuple):
    id: int
    name: str
    fields: tuple[Field, ...]


RESET = Template(120, "Reset", ())
"""The message that empties the dictionary, from level 1 of the FAST Session Control Protocol."""


def read_templates(path: Path) -> list[Template]:
    """Read a templates file.

    Its templates must share one dictionary, and not refer to each other.
    """
    return [
        Template(int(node.attrib["id"]), node.attrib["name"], tuple(map(_field, node)))
        for node in ET.parse(path).getroot()
    ]


def _field(node: ET.Element) -> Field:
    optional = node.get("presence") == "optional"
    if _tag(node) != "sequence":
        return _scalar(node, _tag(node), optional)
    length, *members = node
    fields = tuple(map(_field, members))
    sequence = Sequence(node.attrib["name"], fields, any(field.takes_bit for field in fields))
    return replace(_scalar(length, "uInt32", optional), sequence=sequence)


def _scalar(node: ET.Element, kind: str, optional: bool) -> Field:
    name = node.attrib["name"]
    operator, text = (_tag(node[0]), node[0].get("value")) if len(node) else (None, None)
    if kind not in _KINDS or operator not in (None, *_OPERATORS):
        raise FastError(f"{name} has a type or an operator that this codec lacks")
    parse = {"string": str, "decimal": Decimal}.get(kind, int)
    return Field(
        name,
        kind,
        optional,
        operator,
        None if text is None else parse(text),
        node[0].get("key", name) if operator else name,
        tag=int(node.get("id", 0)),
    )


def _tag(node: ET.Element) -> str:
    """Returns an XML element's name without its namespace."""
    return node.tag.rpartition("}")[2]
