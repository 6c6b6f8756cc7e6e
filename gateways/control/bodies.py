"""What every posted body is made from. One that makes no sense raises ValueError."""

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
Name = Annotated[str, Meta(min_length=1)]
"""An empty one would widen an action to everyone."""


class NotFoundError(ValueError):
    pass


class ClockBody(Settings):
    speed: float | None = None
    advance_to: str | None = None
    cancel_jump: bool = False

    def target(self, state: State, now: Instant) -> Instant | None:
        if self.advance_to not in (DayKind.EARLY_CLOSE, DayKind.CLOSE_OUT):
            return (
                None if self.advance_to is None else parse_time("advance_to", self.advance_to, now)
            )
        day = next_day_of(state.profile.calendar, DayKind(self.advance_to), date_of(now))
        if day is None:
            raise ValueError(f"The calendar has no {self.advance_to} day in the coming year.")
        return opening_call_start(
            state.profile, [x.instrument for x in state.listings.values()], day
        )


class RewindBody(Settings):
    to: str | None = None
    bookmark: str | None = None

    def target(self, now: Instant) -> Instant | str:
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
    firm: str
    trader_group: Name = ""
    trader: Name = ""

    def who(self, state: State) -> Participant:
        return who_of(state, self.firm, self.trader_group, self.trader)

    def member(self, state: State) -> Member:
        """The first that fits."""
        who = self.who(state)
        if found := next((m for m in state.members.values() if who.covers(m.owner())), None):
            return found
        raise NotFoundError(f"There is no {who.title[:80]}.")


def who_of(state: State, firm: str, group: str, trader: str) -> Participant:
    """A trader's group may be left out, if it has only one."""
    if trader and not group:
        groups = [m.group for m in state.members.values() if (m.firm, m.trader) == (firm, trader)]
        if len(groups) > 1:
            raise ValueError(f"Give a trader_group: {trader} is in {' and '.join(groups)}.")
        group = next(iter(groups), "")
    return Participant(firm, group, trader)


def parse_cents(cents: Cents) -> Price:
    return parse_price(str(cents))


def parse_optional_cents(cents: Cents | None) -> Price | None:
    return None if cents is None else parse_cents(cents)


def parse_time(name: str, text: str, now: Instant) -> Instant:
    try:
        if "T" in text or " " in text:
            found = datetime.fromisoformat(text)
        else:
            found = datetime.combine(date_of(now), time.fromisoformat(text))
    except ValueError:
        found = None
    if found is None or found.tzinfo or ":" not in text:
        raise ValueError(f"{name} must be HH:MM:SS or YYYY-MM-DDTHH:MM:SS.")
    return instant(found.date(), found.time())
