"""Answers Market Operations' queries about the past from the journal, and writes nothing.

No rule runs, so the steps of any release can be read. An instrument's day needs no snapshot,
because the day's first step carries in each open order.
"""

from collections import deque
from collections.abc import Awaitable, Callable, Iterable
from datetime import date

from app.store.encoded_steps import encode
from app.store.journal import Journal
from app.store.past import StoredDay, events_within
from app.store.step_finder import StepFinder, StoredEvent
from engine.model.events import AnyOrderEvent, OrderElected, Traded, Uncrossed
from engine.model.orders import STOPS, Side
from engine.model.sessions import Session
from engine.model.times import Instant, date_of, instant
from gateways.api.alerts import Alert
from gateways.api.desk import UnansweredError
from gateways.api.errors import UserError
from gateways.api.replay import (
    MAX_CASCADE_STEPS,
    MAX_ORDER_EVENTS,
    CascadeStep,
    Located,
    ReplayDay,
)
from gateways.api.why import Question, Subject
from gateways.views.replay.cascade import Causes
from gateways.views.replay.pages import PageRows

MAX_CACHED_PAGES = 40
"""The most pages of replay that are kept in memory: about four days of a busy share."""

AlertSource = Callable[[date], Awaitable[Iterable[Alert]]]


class Replayer:
    """The `ReplayDesk` of a journal's present branch. A rewind needs a new one."""

    def __init__(
        self,
        journal: Journal,
        now: Callable[[], Instant] | None = None,
        alerts_of: AlertSource | None = None,
    ) -> None:
        """A running market passes its clock, which is ahead of the journal's, and its alerts."""
        self._journal = journal
        self._definition = journal.market_config.definition
        self._finder = StepFinder(journal)
        self._now = now or (lambda: journal.now)
        self._alerts_of = alerts_of
        self._full_pages: dict[tuple[str, date, int], tuple[PageRows, int]] = {}
        """The pages that no later step can change, with the one that was used last at the end."""

    async def replay_days(self) -> list[date]:
        return [stored.day for stored in self._finder.days() if stored.whole]

    async def replay(self, symbol: str, day: date, after_step: int = 0) -> ReplayDay:
        if all(instrument.symbol != symbol for instrument in self._definition.instruments):
            raise UnansweredError(f"{symbol[:80]!r} is not listed.")
        stored, until = self._retained(day)
        rows, last_step = await self._page(symbol, stored, after_step)
        # The day may have been pruned, or the market rewound, while it was read.
        self._retained(day)
        more = last_step < stored.last_seq
        alerts = [] if more else await self._alerts(symbol, stored.day)
        changes, trades, tape = list(rows.changes), list(rows.trades), list(rows.tape)
        return ReplayDay(symbol, stored.day, until, changes, trades, tape, alerts, more, last_step)

    async def _page(self, symbol: str, stored: StoredDay, after_step: int) -> tuple[PageRows, int]:
        """Return a page's rows, and the last step that it covers."""
        key = symbol, stored.day, after_step
        if page := self._full_pages.pop(key, None):
            self._full_pages[key] = page
            return page
        rows, first = PageRows(symbol), max(after_step + 1, stored.first_seq)
        async for step in self._finder.steps(first, stored.last_seq, _stored_text(symbol)):
            rows.add(step.seq, events_within(stored, step))
            if rows.full:
                self._full_pages[key] = rows, step.seq
                if len(self._full_pages) > MAX_CACHED_PAGES:
                    del self._full_pages[next(iter(self._full_pages))]
                return rows, step.seq
        return rows, stored.last_seq

    def _retained(self, day: date) -> tuple[StoredDay, Instant]:
        """Return the market's day that covers a date, and the last moment that it has."""
        days, until = self._finder.days(), self._now()
        if day > date_of(until):
            raise UnansweredError(f"The market has not reached {day}.")
        for stored in reversed(days):
            if stored.day <= day and stored.whole:
                return stored, until
            until = instant(stored.day) - 1
        oldest = next(stored.day for stored in days if stored.whole)
        raise UnansweredError(f"{day} is not retained. This market's past starts on {oldest}.")

    async def _alerts(self, symbol: str, day: date) -> list[Alert]:
        try:
            alerts = await self._alerts_of(day) if self._alerts_of else ()
        except UserError as error:
            raise UnansweredError(str(error)) from error
        return [alert for alert in alerts if alert.symbol == symbol]

    async def locate(self, order: int = 0, trade: int = 0) -> Located | None:
        if order:
            async for found, event in self._finder.order_events(order):
                return Located(event.order.symbol, event.at, event.order.owner.firm, found.step.seq)
        elif trade and (made := await self._finder.trade(trade)):
            traded = made.event
            assert isinstance(traded, Traded)
            party = traded.trade.party(traded.trade.aggressor or Side.BUY)
            return Located(traded.trade.symbol, traded.at, party.owner.firm, made.step.seq)
        return None

    async def order_history(self, order_id: int) -> list[AnyOrderEvent]:
        first: list[AnyOrderEvent] = []
        latest: deque[AnyOrderEvent] = deque(maxlen=MAX_ORDER_EVENTS - 1)
        async for _, event in self._finder.order_events(order_id):
            (latest if first else first).append(event)
        return [*first, *latest]

    async def cascade(self, question: Question) -> list[CascadeStep]:
        links: list[tuple[Causes, int]] = []
        found = await self._effect(question)
        while found and len(links) < MAX_CASCADE_STEPS:
            causes = Causes(self._definition, found.step.events)
            chain = list(causes.chain(found.position))
            links += [(causes, position) for position in chain]
            found = await self._breaker_behind(found._replace(position=chain[-1]))
        if len(links) > MAX_CASCADE_STEPS:
            half = MAX_CASCADE_STEPS // 2
            kept = [causes.link(n) for causes, n in [*links[: half - 1], *links[-half:]]]
            gap = f"{len(links) - len(kept):,} more elections and trades are left out here."
            kept.insert(half - 1, CascadeStep(kept[half - 1].at, gap))
            return kept
        return [causes.link(position) for causes, position in links] if len(links) > 1 else []

    async def _effect(self, question: Question) -> StoredEvent | None:
        """Find the event whose causes a question asks for."""
        if question.subject is Subject.SESSION:
            last = self._journal.last_seq
            return await self._finder.session_start(question.symbol, question.number, last)
        if question.subject is Subject.TRADE:
            return await self._finder.trade(question.number)
        async for found, event in self._finder.order_events(question.number):
            if type(event) is OrderElected:
                return found
            if event.order.type not in STOPS:
                break
        return None

    async def _breaker_behind(self, found: StoredEvent) -> StoredEvent | None:
        """Find the start of a volatility auction, if the event is its uncrossing."""
        event = found.event
        if type(event) is Uncrossed and event.session is Session.VOLATILITY_AUCTION:
            return await self._finder.session_start(event.symbol, event.at, found.step.seq - 1)
        return None


def _stored_text(symbol: str) -> bytes:
    """Return a symbol as the journal has it, less the quotes, which would slow the search."""
    return encode(symbol)[1:-1]
