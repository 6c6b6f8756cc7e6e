"""A message that has come in, and one that is to go out."""

from collections.abc import Mapping
from types import MappingProxyType

from engine.model.value import Value

Field = tuple[int, str]
Fields = list[Field]


class Message(dict[int, str]):
    """A message's values by tag. A repeated tag has its last value (Vol 02 §3.10.1.7)."""

    groups: Mapping[int, list["Message"]] = MappingProxyType({})
    """Each repeating group's entries, by the tag that counts them. Do not change them."""


class Outgoing(Value):
    """A message to a client, without the header that it is given as it is sent."""

    type: str
    """MsgType (35)."""
    body: str
    """The fields after the header, already rendered as tag=value."""
    sent_at: str = ""
    """The SendingTime (52) of its first sending, which a resend gives as OrigSendingTime (122)."""
    possible_resend: bool = False
    """Whether it carries PossResend (97)."""
