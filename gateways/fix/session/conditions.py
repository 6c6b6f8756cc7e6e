"""The session-level checks that a dictionary cannot state (Vol 02 §3.9)."""

from gateways.fix.wire.dictionary import Dictionary, Reason
from gateways.fix.wire.message import Message

_OF_ORDERS = (
    40,
    {"2": [44], "3": [99], "4": [44, 99], "P": [1094, 1084, 110], "R": [1094, 1084, 110, 99]},
)
_NEEDS = {
    "D": _OF_ORDERS,
    "G": _OF_ORDERS,
    "q": (530, {"1": [48], "9": [1300]}),
    "AE": (856, {"0": [1123, 829, 48, 32, 31, 552], **{kind: [1003] for kind in "236"}}),
}
"""By message type: a tag, and the tags that each of its values calls for."""

# §7.5.8 wants a Reject for these, where other messages get an Execution Report.
_CROSS = {550: {"0"}, 552: {"2"}, 40: {"2"}, 59: {"0"}}
_CROSS_SIDE = {54: {"1", "2"}, 528: {"A", "P"}, 453: {"2", "3"}}
_CROSS_ROLES = {452: {"1", "53", "76"}}, {452: {"17", "37", "100"}}


def check_conditions(dictionary: Dictionary, message: Message) -> None:
    dictionary.require(message, *_needed(message))
    check_possible_duplicate(dictionary, message)
    if message[35] == "s":
        _check_values(dictionary, message, _CROSS)
        for side, roles in zip(message.groups[552], _CROSS_ROLES, strict=True):
            _check_values(dictionary, side, _CROSS_SIDE)
            for party in side.groups[453]:
                _check_values(dictionary, party, roles)


def check_possible_duplicate(dictionary: Dictionary, values: dict[int, str]) -> None:
    # Some engines leave OrigSendingTime out of a gap fill, which stands for no one message.
    if values.get(43) == "Y" and values[35] != "4":
        dictionary.require(values, 122)


def _needed(message: Message) -> list[int]:
    needed: list[int] = []
    if (kind := message[35]) in _NEEDS:
        tag, by_value = _NEEDS[kind]
        needed += by_value.get(message.get(tag, ""), ())
    if message.get(59) == "6" and kind in ("D", "G") and 432 not in message:
        needed.append(126)
    if kind in ("F", "G") and 37 not in message:
        needed.append(41)
    if 48 in message:
        needed.append(22)
    return needed


def _check_values(dictionary: Dictionary, values: Message, allowed: dict[int, set[str]]) -> None:
    for tag in allowed:
        if tag in values and values[tag] not in allowed[tag]:
            raise dictionary.fault(Reason.VALUE_INCORRECT, tag, "Value is incorrect for this tag")
