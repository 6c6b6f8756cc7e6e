"""The session-level checks that a dictionary cannot state (Vol 02 §3.9)."""

from gateways.fix.wire.dictionary import Dictionary, Reason
from gateways.fix.wire.message import Message

_BY_ORDER_TYPE = (
    40,
    {"2": [44], "3": [99], "4": [44, 99], "P": [1094, 1084, 110], "R": [1094, 1084, 110, 99]},
)
_CONDITIONALLY_REQUIRED = {
    "D": _BY_ORDER_TYPE,
    "G": _BY_ORDER_TYPE,
    "q": (530, {"1": [48], "9": [1300]}),
    "AE": (856, {"0": [1123, 829, 48, 32, 31, 552], **{kind: [1003] for kind in "236"}}),
}
"""For each MsgType: a deciding tag, and the other tags that each of its values requires."""

# The values allowed in a cross. For any other, Vol 02 §7.5.8 wants a session-level Reject, where
# a bad value in another message gets an Execution Report.
_CROSS = {550: {"0"}, 552: {"2"}, 40: {"2"}, 59: {"0"}}
_CROSS_SIDE = {54: {"1", "2"}, 528: {"A", "P"}, 453: {"2", "3"}}
_CROSS_ROLES = {452: {"1", "53", "76"}}, {452: {"17", "37", "100"}}


def check_conditions(dictionary: Dictionary, message: Message) -> None:
    """Raise MalformedError if a message lacks a tag that it needs, or is a cross that is amiss."""
    dictionary.require(message, *_required_tags(message))
    check_possible_duplicate(dictionary, message)
    if message[35] == "s":
        _check_values(dictionary, message, _CROSS)
        for side, roles in zip(message.groups[552], _CROSS_ROLES, strict=True):
            _check_values(dictionary, side, _CROSS_SIDE)
            for party in side.groups[453]:
                _check_values(dictionary, party, roles)


def check_possible_duplicate(dictionary: Dictionary, values: dict[int, str]) -> None:
    """Raise MalformedError if a possible duplicate has no OrigSendingTime (122)."""
    # Some engines leave OrigSendingTime out of a gap fill, which stands for no one message.
    if values.get(43) == "Y" and values[35] != "4":
        dictionary.require(values, 122)


def _required_tags(message: Message) -> list[int]:
    msg_type = message[35]
    required: list[int] = []
    if msg_type in _CONDITIONALLY_REQUIRED:
        tag, by_value = _CONDITIONALLY_REQUIRED[msg_type]
        required += by_value.get(message.get(tag, ""), ())
    # An order that is good till a date or time needs ExpireDate or ExpireTime.
    if message.get(59) == "6" and msg_type in ("D", "G") and 432 not in message:
        required.append(126)
    # A cancellation or amendment needs OrderID or OrigClOrdID.
    if msg_type in ("F", "G") and 37 not in message:
        required.append(41)
    # SecurityID needs SecurityIDSource.
    if 48 in message:
        required.append(22)
    return required


def _check_values(dictionary: Dictionary, values: Message, allowed: dict[int, set[str]]) -> None:
    for tag in allowed:
        if tag in values and values[tag] not in allowed[tag]:
            raise dictionary.fault(Reason.VALUE_INCORRECT, tag, "Value is incorrect for this tag")
