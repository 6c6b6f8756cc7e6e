"""What can be posted. A body that makes no sense raises ValueError."""

from collections.abc import Container
from datetime import datetime, time
from typing import Literal

from engine.commands import (
    DEFAULT_HALT_REASON,
    Action,
    Announce,
    HaltTrading,
    RemoveOrder,
    ResumeTrading,
)
from engine.ids import order_number
from engine.operations.news import News, Urgency
from engine.reference.profile import Settings
from engine.sessions.calendar import DayKind, next_day_of, opening_call
from engine.sessions.session import Scope
from engine.state import State
from engine.times import Instant, date_of, instant


class ClockChange(Settings):
    speed: float | None = None
    advance_to: str | None = None
    cancel_jump: bool = False

    def target(self, state: State, now: Instant) -> Instant | None:
        if self.advance_to is None:
            return None
        if self.advance_to in (DayKind.EARLY_CLOSE, DayKind.CLOSE_OUT):
            day = next_day_of(state.profile.calendar, DayKind(self.advance_to), date_of(now))
            if day is None:
                raise ValueError(f"The calendar has no {self.advance_to} day in the coming year.")
            return opening_call(state.profile, [x.instrument for x in state.listings.values()], day)
        try:
            if "T" in self.advance_to or " " in self.advance_to:
                moment = datetime.fromisoformat(self.advance_to)
            else:
                moment = datetime.combine(date_of(now), time.fromisoformat(self.advance_to))
        except ValueError:
            moment = None
        if moment is None or moment.tzinfo or ":" not in self.advance_to:
            raise ValueError(
                "advance_to must be HH:MM:SS, YYYY-MM-DDTHH:MM:SS, early_close or close_out."
            )
        return instant(moment.date(), moment.time())


class Operation(Settings, tag_field="action", kw_only=True):
    dry_run: bool = False


class Scoped(Operation, kw_only=True):
    symbol: str | None = None
    segment: str | None = None
    market: str | None = None
    reason: int = DEFAULT_HALT_REASON

    def scope(self) -> tuple[Scope, str]:
        given = [(scope, name) for scope in Scope if (name := getattr(self, scope)) is not None]
        if len(given) != 1:
            raise ValueError("Give exactly one of symbol, segment and market.")
        return given[0]


class Halt(Scoped, tag="halt"):
    pass


class Resume(Scoped, tag="resume"):
    pass


class CancelOrder(Operation, tag="cancel_order", kw_only=True):
    order_id: str


class Announcement(Operation, tag="announce", kw_only=True):
    headline: str
    text: str
    urgency: Urgency | Literal["normal", "flash", "background"] = Urgency.NORMAL
    symbols: tuple[str, ...] = ()
    firm: str | None = None
    comp_id: str | None = None


AnyOperation = Halt | Resume | CancelOrder | Announcement


def action_of(body: AnyOperation, comp_ids: Container[str]) -> Action:
    match body:
        case Halt():
            scope, name = body.scope()
            return HaltTrading(scope=scope, name=name, reason=body.reason)
        case Resume():
            scope, name = body.scope()
            return ResumeTrading(scope=scope, name=name)
        case CancelOrder():
            return RemoveOrder(order_id=order_number(body.order_id))
    if body.firm is not None and body.comp_id is not None:
        raise ValueError("Give a firm or a comp_id, not both.")
    if body.comp_id is not None and body.comp_id not in comp_ids:
        raise ValueError(f"There is no login {body.comp_id!r}.")
    urgency = Urgency[body.urgency.upper()] if isinstance(body.urgency, str) else body.urgency
    symbols = tuple(dict.fromkeys(body.symbols))
    return Announce(news=News(body.headline, body.text, urgency, symbols, body.firm, body.comp_id))
