"""A message that has come in."""

from collections.abc import Mapping
from types import MappingProxyType

Field = tuple[int, str]
Fields = list[Field]


class Message(dict[int, str]):
    """Values by tag. Of a repeated tag the last counts (Vol 02 §3.10.1.7)."""

    groups: Mapping[int, list["Message"]] = MappingProxyType({})
    """Each repeating group's entries, by the tag that counts them. Messages may share them."""
