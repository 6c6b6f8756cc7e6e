"""The bodies that enter and change parent orders."""

from msgspec import UNSET, UnsetType
from msgspec.structs import replace

from engine.model.ids import parent_number
from engine.model.orders import Side
from engine.model.parent_defaults import DEFAULT_PERCENT, default_clip
from engine.model.parents import Algo, Benchmark, Parent, Tactic
from engine.model.reference.profile import Settings
from engine.model.requests import ChangeParent, NewParent
from engine.model.times import Instant
from engine.state.state import State
from gateways.control.bodies import (
    Cents,
    Name,
    NotFoundError,
    first_member_of,
    parse_optional_cents,
    parse_time,
    participant_named,
)


class NewParentBody(Settings, kw_only=True):
    firm: str
    symbol: str
    side: Side
    size: int
    algo: Algo
    until: str | None = None
    limit: Cents | None = None
    account: str | None = None
    percent: int | None = None
    clip: int | None = None
    benchmark: Benchmark = Benchmark.VWAP
    at_close: bool = False
    instruction: str = ""
    trader_group: Name = ""
    trader: Name = ""

    def request(self, state: State, now: Instant) -> NewParent:
        who = participant_named(state, self.firm, self.trader_group, self.trader)
        member = first_member_of(state, who)
        tactic = Tactic(self.algo, self.percent, self.clip, self.at_close)
        return NewParent(
            owner=member.owner(),
            symbol=self.symbol,
            side=self.side,
            size=self.size,
            account=member.account if self.account is None else self.account,
            limit=parse_optional_cents(self.limit),
            until=_end_time(self.until, now),
            benchmark=self.benchmark,
            tactic=_with_defaults(tactic, state, self.symbol, self.size),
            instruction=self.instruction,
        )


class ChangeParentBody(Settings, kw_only=True):
    """A field that is left out keeps its value. A `limit` of null removes the limit."""

    paused: bool | None = None
    size: int | None = None
    limit: Cents | UnsetType | None = UNSET
    until: str | None = None
    benchmark: Benchmark | None = None
    algo: Algo | None = None
    percent: int | None = None
    clip: int | None = None
    at_close: bool | None = None

    def request(self, state: State, parent: Parent, now: Instant) -> ChangeParent:
        if self == ChangeParentBody():
            raise ValueError(f"Give at least one of {', '.join(self.__struct_fields__)}.")
        size = parent.size if self.size is None else self.size
        return ChangeParent(
            owner=parent.owner,
            symbol=parent.symbol,
            parent_id=parent.id,
            size=self.size,
            limit=None if self.limit is UNSET else parse_optional_cents(self.limit),
            remove_limit=self.limit is None,
            until=_end_time(self.until, now),
            benchmark=self.benchmark,
            tactic=_with_defaults(self._tactic(parent.tactic), state, parent.symbol, size),
            paused=self.paused,
        )

    def _tactic(self, old: Tactic) -> Tactic:
        """Returns the new tactic. Another algorithm does not inherit the old one's parameters."""
        kept = old if self.algo in (None, old.algo) else Tactic()
        return Tactic(
            self.algo or old.algo,
            kept.percent if self.percent is None else self.percent,
            kept.clip if self.clip is None else self.clip,
            old.at_close if self.at_close is None else self.at_close,
        )


def parent_named(state: State, text: str) -> Parent:
    """Returns one of today's parents, live or ended, given the text of its ID."""
    if parent := state.parents.get(parent_number(text)):
        return parent
    raise NotFoundError(f"There is no parent order {text[:20]!r} today.")


def _with_defaults(tactic: Tactic, state: State, symbol: str, size: int) -> Tactic:
    """Returns a tactic with the percentage or the clip that its algorithm needs, if it has none."""
    if tactic.algo is Algo.POV and tactic.percent is None:
        return replace(tactic, percent=DEFAULT_PERCENT)
    if tactic.algo is Algo.ICEBERG and tactic.clip is None and symbol in state.listings:
        return replace(tactic, clip=default_clip(size, state.listings[symbol].instrument.lot))
    return tactic


def _end_time(text: str | None, now: Instant) -> Instant | None:
    return None if text is None else parse_time("until", text, now)
