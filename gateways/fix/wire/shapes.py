"""Reading a message in one step, when others with the same tags in the same order have been read.

A client sends few shapes of message. `Dictionary.parse` reads the first few of each, and the
pattern is made from what it did, so this holds no rule of its own.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from operator import itemgetter

from gateways.fix.wire.message import Fields, Message

LEARNT_AFTER = 8
"""Making a pattern takes as long as reading a hundred messages."""
MAX_SHAPES, MAX_OF_A_LENGTH = 256, 8
_MAX_COUNTED = 1_000


class _Placed(str):
    """A value that knows which field of its message it was."""

    place: int


class _Part:
    """A message, or an entry of a group, as places in a match."""

    def __init__(self, message: Message) -> None:
        self._tags = tuple(message)
        own = [each.place for each in message.values() if isinstance(each, _Placed)]
        self._groups = {tag: list(map(_Part, entries)) for tag, entries in message.groups.items()}
        parts = [part for entries in self._groups.values() for part in entries]
        self.counts: set[int] = {*self._groups, *(tag for part in parts for tag in part.counts)}
        within = [place for part in parts for place in part.places]
        self.places: list[int] = own + within
        # With a spare at the end, each gives a tuple even for one tag.
        self._pick, self._pick_entries = itemgetter(*own, 0), itemgetter(*within, 0)
        self._last: tuple[object, dict[int, list[Message]]] = None, {}

    def read(self, values: tuple[str, ...]) -> Message:
        message = Message(zip(self._tags, self._pick(values)))  # noqa: B905
        if self._groups:
            # A client's parties are usually those of its last message.
            if (given := self._pick_entries(values)) != self._last[0]:
                read = {tag: [x.read(values) for x in parts] for tag, parts in self._groups.items()}
                self._last = given, read
            message.groups = self._last[1]
        return message


class Shapes:
    def __init__(self, parse: Callable[[Fields], Message], pattern: Callable[[int], str]) -> None:
        """`pattern` gives what `parse` allows as a tag's value."""
        self._parse, self._pattern = parse, pattern
        self._seen: Counter[tuple[object, ...]] = Counter()
        self._known: defaultdict[int, list[tuple[re.Pattern[str], _Part]]] = defaultdict(list)

    def read(self, text: str) -> Message | None:
        """None unless it has a known shape, and `parse` would find no fault in it."""
        for pattern, whole in self._known.get(text.count("\x01"), ()):
            if found := pattern.fullmatch(text):
                return whole.read(found.groups())
        return None

    def learn(self, fields: Fields) -> None:
        """From a message that `parse` has taken."""
        if len(self._seen) >= _MAX_COUNTED:
            self._seen.clear()
        self._seen[shape := (fields[2], *(tag for tag, _ in fields))] += 1
        if self._seen[shape] != LEARNT_AFTER or not self._has_room(len(fields)):
            return
        placed = [(tag, _Placed(value)) for tag, value in fields]
        for place, (_, value) in enumerate(placed):
            value.place = place
        whole = _Part(self._parse(list(placed)))
        # Only the checksum may go unread. Any other tag is repeated, or not of this message.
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
