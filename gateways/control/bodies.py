"""The bodies that move the clock, rewind and bookmark, and the bases of the action bodies.

A body is the JSON of a POST request. msgspec checks its fields' names and types. A body's methods
check the rest, and raise ValueError with a sentence for the client.
"""

from abc import abstractmethod
from datetime import datetime, time
from typing import Annotated

from msgspec import Meta

from engine.model.firms import Member, Participant
from engine.model.prices import Price, parse_price
from engine.model.reference.calendar import DayKind, next_day_of, opening_call_start
from engine.model.reference.profile import Settings
from engine.model.sessions import Scope
from engine.model.times import Instant, date_of, instant
from engine.state.state import State
from gateways.api.logins import Operation

Cents = str | int
"""A price or an amount as it is posted, in the profile's unit."""
Name = Annotated[str, Meta(min_length=1)]
"""A participant's name. An empty name is refused, since it would widen the action."""


class NotFoundError(ValueError):
    """A body names something that does not exist. The reply has the status 404."""


class ClockBody(Settings):
    speed: float | None = None
    advance_to: str | None = None
    cancel_jump: bool = False

    def target(self, state: State, now: Instant) -> Instant | None:
        """Returns the time to jump to, or None if the body asks for no jump."""
        if self.advance_to is None:
            return None
        if self.advance_to not in (DayKind.EARLY_CLOSE, DayKind.CLOSE_OUT):
            return parse_time("advance_to", self.advance_to, now)
        day = next_day_of(state.profile.calendar, DayKind(self.advance_to), date_of(now))
        if day is None:
            raise ValueError(f"The calendar has no {self.advance_to} day in the coming year.")
        instruments = [listing.instrument for listing in state.listings.values()]
        return opening_call_start(state.profile, instruments, day)


class RewindBody(Settings):
    to: str | None = None
    bookmark: str | None = None

    def target(self, now: Instant) -> Instant | str:
        """Returns the time to rewind to, or else the name of the bookmark."""
        if self.to is not None and self.bookmark is None:
            return parse_time("to", self.to, now)
        if self.bookmark is not None and self.to is None:
            return self.bookmark
        raise ValueError("Give to, or else bookmark.")


class BookmarkBody(Settings):
    name: str


class ActionBody(Settings, tag_field="action", kw_only=True):
    """The base of every body of `POST /v1/operations`.

    Each class under it that has no subclasses is one action, and its tag is the `action` field.
    """

    dry_run: bool = False
    author: str = ""
    note: str = ""

    @abstractmethod
    def operation(self, state: State) -> Operation:
        """Returns the operation that the body asks for. The caller adds the author and note."""


class ScopedBody(ActionBody, kw_only=True):
    """The base of the bodies that name a symbol, a segment or a market."""

    symbol: str | None = None
    segment: str | None = None
    market: str | None = None

    def scope(self) -> tuple[Scope, str]:
        if (given := self.optional_scope()) is None:
            raise ValueError("Give exactly one of symbol, segment and market.")
        return given

    def optional_scope(self) -> tuple[Scope, str] | None:
        given = [(scope, name) for scope in Scope if (name := getattr(self, scope)) is not None]
        if len(given) > 1:
            raise ValueError("Give exactly one of symbol, segment and market.")
        return given[0] if given else None


class MemberBody(ActionBody, kw_only=True):
    """The base of the bodies that name a firm, and perhaps a trader group or trader in it."""

    firm: str
    trader_group: Name = ""
    trader: Name = ""

    def who(self, state: State) -> Participant:
        return participant_named(state, self.firm, self.trader_group, self.trader)

    def member(self, state: State) -> Member:
        """Returns the first trader of the firm, group or trader that the body names."""
        return first_member_of(state, self.who(state))


def first_member_of(state: State, who: Participant) -> Member:
    for member in state.members.values():
        if who.covers(member.owner()):
            return member
    raise NotFoundError(f"There is no {who.title[:80]}.")


def participant_named(state: State, firm: str, group: str, trader: str) -> Participant:
    """Returns the participant. A trader that is in only one group may be named without it."""
    if trader and not group:
        groups = [
            member.group
            for member in state.members.values()
            if member.firm == firm and member.trader == trader
        ]
        if len(groups) > 1:
            raise ValueError(f"Give a trader_group: {trader} is in {' and '.join(groups)}.")
        group = next(iter(groups), "")
    return Participant(firm, group, trader)


def parse_cents(cents: Cents) -> Price:
    return parse_price(str(cents))


def parse_optional_cents(cents: Cents | None) -> Price | None:
    return None if cents is None else parse_cents(cents)


def parse_time(name: str, text: str, now: Instant) -> Instant:
    """Parses a time of today, or a date and time. `name` is the field to name in an error."""
    try:
        if "T" in text or " " in text:
            parsed = datetime.fromisoformat(text)
        else:
            parsed = datetime.combine(date_of(now), time.fromisoformat(text))
    except ValueError:
        parsed = None
    if parsed is None or parsed.tzinfo or ":" not in text:
        raise ValueError(f"{name} must be HH:MM:SS or YYYY-MM-DDTHH:MM:SS.")
    return instant(parsed.date(), parsed.time())
