"""A fast path that checks and reads a familiar message with one regular expression.

A message's *shape* is its MsgType and the order of its tags. A client sends few shapes.
`Dictionary.parse` reads the first few messages of each, and a pattern is then made from what it
did, so this module holds no rule of its own. A message that no pattern matches goes to `parse`.

Without this, an order on the FIX benchmark takes about 1.5 times the CPU. `test_shapes.py` checks
that both ways read a message alike.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from operator import itemgetter

from gateways.fix.wire.message import Fields, Message

LEARNT_AFTER = 8
"""How often a shape is seen before it gets a pattern, which costs as much as a hundred parses."""
MAX_SHAPES = 256
MAX_OF_A_LENGTH = 8
"""The most shapes with one number of fields, since those are tried one after another."""
_MAX_COUNTED = 1_000


class _Placed(str):
    """A value that knows which field of its message it was."""

    place: int


class _Part:
    """Says which groups of a match make up a message, or one entry of a repeating group."""

    def __init__(self, message: Message) -> None:
        self._tags = tuple(message)
        own = [value.place for value in message.values() if isinstance(value, _Placed)]
        self._groups = {tag: list(map(_Part, entries)) for tag, entries in message.groups.items()}
        parts = [part for entries in self._groups.values() for part in entries]
        self.counts: set[int] = {*self._groups, *(tag for part in parts for tag in part.counts)}
        within = [place for part in parts for place in part.places]
        self.places: list[int] = own + within
        # The spare index makes `itemgetter` return a tuple even when there is only one tag.
        self._pick = itemgetter(*own, 0)
        self._pick_entries = itemgetter(*within, 0)
        self._last: tuple[object, dict[int, list[Message]]] = None, {}

    def read(self, values: tuple[str, ...]) -> Message:
        message = Message(zip(self._tags, self._pick(values)))  # noqa: B905
        if self._groups:
            # A client's parties are usually those of its last message.
            if (given := self._pick_entries(values)) != self._last[0]:
                read = {
                    tag: [part.read(values) for part in parts]
                    for tag, parts in self._groups.items()
                }
                self._last = given, read
            message.groups = self._last[1]
        return message


class Shapes:
    def __init__(self, parse: Callable[[Fields], Message], pattern: Callable[[int], str]) -> None:
        """`pattern` gives what `parse` allows as a tag's value."""
        self._parse = parse
        self._pattern = pattern
        self._seen: Counter[tuple[object, ...]] = Counter()
        self._known: defaultdict[int, list[tuple[re.Pattern[str], _Part]]] = defaultdict(list)

    def read(self, text: str) -> Message | None:
        """Return the message, or None unless its shape is known and `parse` would accept it."""
        for pattern, whole in self._known.get(text.count("\x01"), ()):
            if found := pattern.fullmatch(text):
                return whole.read(found.groups())
        return None

    def learn(self, fields: Fields) -> None:
        """Count a message that `parse` has accepted, and make a pattern if its shape is common."""
        if len(self._seen) >= _MAX_COUNTED:
            self._seen.clear()
        shape = fields[2], *(tag for tag, _ in fields)
        self._seen[shape] += 1
        if self._seen[shape] != LEARNT_AFTER or not self._has_room(len(fields)):
            return
        placed = [(tag, _Placed(value)) for tag, value in fields]
        for place, (_, value) in enumerate(placed):
            value.place = place
        whole = _Part(self._parse(list(placed)))
        # `parse` never reads the checksum. If it left another field unread, that tag is repeated or
        # foreign to this type of message, and the shape gets no pattern.
        if len(whole.places) == len(fields) - 1:
            fixed = {35, *whole.counts}
            source = "".join(
                f"{tag}=({re.escape(value) if tag in fixed else self._pattern(tag)})\x01"
                for tag, value in fields[:-1]
            )
            self._known[len(fields)].append((re.compile(source + "10=[0-9]{3}\x01"), whole))

    def _has_room(self, length: int) -> bool:
        few = sum(map(len, self._known.values())) < MAX_SHAPES
        return few and len(self._known.get(length, ())) < MAX_OF_A_LENGTH
