"""The panel of an instrument's reference data, schedule and tolerances."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import NamedTuple

from PySide6.QtGui import QResizeEvent

from engine.model.descriptions.sessions import session_names
from engine.model.listing import Listing
from engine.model.reference.calendar import DayKind, has_days_of
from engine.model.reference.instruments import Instrument
from engine.model.reference.money import money_text
from engine.model.reference.profile import ClosingSource, Profile, Tolerance
from engine.model.reference.sizes import (
    exchange_market_size,
    liquidity_rating,
    monthly_value,
    reserve_size,
)
from engine.model.sessions import Session, Slot
from engine.model.times import clock_text
from engine.model.wording import count
from ui.kit.docks import Panel
from ui.kit.theme import theme
from ui.kit.widgets import STRETCH, Choice, column, named, row
from ui.market import words
from ui.market.view import Changes, MarketView
from ui.tables.columns import Column, muted
from ui.tables.table import Table


class Fact(NamedTuple):
    name: str
    value: str
    meaning: str


_WIDTH_FOR_BOTH, _WITHOUT_BREAKERS = 620, 510
_RATINGS = {1: "1, high", 2: "2, medium", 3: "3, low"}
_SOURCES: dict[ClosingSource, str] = {
    "uncrossing": "the closing auction",
    "vwap": "the late VWAP",
    "mid": "the mid",
    "last": "the last trade",
}


def facts(listing: Listing, profile: Profile) -> Iterator[Fact]:
    """Yield the rows of an instrument's reference data."""
    instrument = listing.instrument
    ratings = profile.ratings
    yield Fact("Segment", f"{instrument.segment}, {listing.segment.market}", listing.segment.name)
    if sector := profile.index.title_of(instrument.sector):
        yield Fact("Sector", sector, "Each sector has an index of its ordinary shares.")
    if instrument.underlying:
        yield _underlying(instrument)
    yield _reserve_size_or_price_limits(listing)
    yield Fact(
        "EMS",
        _shares(exchange_market_size(instrument, ratings)),
        f"Exchange market size: the daily volume over {ratings.ems_divisor}.",
    )
    value = money_text(monthly_value(instrument, ratings), profile)
    yield Fact(
        "Liquidity",
        _RATINGS[liquidity_rating(instrument, ratings)],
        f"It trades {value} a month, on {instrument.days_traded}% of days.",
    )
    yield Fact("Daily volume", _shares(instrument.adv), "The average, in shares.")
    yield _tick_and_lot(listing)
    yield _closing_price_sources(listing)
    if has_days_of(profile.calendar, DayKind.CLOSE_OUT):
        part = "takes part" if instrument.fco else "no part"
        yield Fact("Futures close-out", part, "Its quarterly auction.")
    yield Fact("ID", str(instrument.id), "SecurityID (48) on every gateway.")
    yield Fact("ISIN", instrument.isin or words.NOTHING, instrument.name)


def _underlying(instrument: Instrument) -> Fact:
    name, gearing = instrument.underlying, instrument.gearing
    meaning = (
        f"It {'rises' if gearing > 0 else 'falls'} about {abs(gearing)}% when {name} rises 1%."
    )
    geared = f"{name}, geared {gearing}×".replace("geared -", "geared −")
    return Fact("Underlying", name if gearing == 1 else geared, meaning)


def _reserve_size_or_price_limits(listing: Listing) -> Fact:
    size = reserve_size(listing.instrument, listing.segment)
    limits = listing.price_limits
    if size or not limits:
        return Fact("MRS", _shares(size), _reserve_rule(listing))
    return Fact(
        "Price limits",
        f"{words.price(limits.low)} to {words.price(limits.high)}",
        f"No order may be priced over {limits.percent}%, or a tick, from the previous close.",
    )


def _tick_and_lot(listing: Listing) -> Fact:
    meaning = "The steps of price and size."
    if ticks := listing.segment.ticks:
        steps = (f"{tick:,} from {start:,}" for start, tick in sorted(ticks.items()))
        meaning += f" The tick is {', '.join(steps)}."
    lot = count(listing.instrument.lot, "share")
    return Fact("Tick, lot", f"{words.price(listing.tick)}, {lot}", meaning)


def _closing_price_sources(listing: Listing) -> Fact:
    sources = [_SOURCES[source] for source in listing.segment.closing_price]
    sources.append("the previous close")
    first = sources[0].removeprefix("the ")
    return Fact("Close set by", first, f"The first of {', '.join(sources)}.")


class DetailsPanel(Panel):
    """The two tables are side by side if they fit, and otherwise the user chooses one."""

    def __init__(self, view: MarketView) -> None:
        super().__init__()
        self._view = view
        self._shown = view.listing.slots, view.listing.override
        name = Column[Fact](
            "Reference", "Daily volume", lambda x: x.name, tone=muted, no_elide=True
        )
        value = Column[Fact]("", "00,000,000 shares", lambda x: x.value, stretches=True)
        self.facts = named("Reference data", Table([name, value], lambda fact: fact.name, ""))
        self.facts.rows.tooltip = lambda fact: fact.meaning
        columns = [
            Column[Slot](
                "From",
                "00:00",
                lambda x: clock_text(x.start, "minutes") if x.start else "",
                tone=muted,
            ),
            Column[Slot](
                "Session",
                "Continuous trading",
                lambda x: session_names(view.listing, x.session)[0],
                tone=lambda x: x.session,
                stretches=True,
            ),
            self._tolerance_column("Static", lambda tolerance: tolerance.static),
            self._tolerance_column("Dynamic", lambda tolerance: tolerance.dynamic),
        ]
        self.schedule = Table(columns, lambda x: x, "The market does not trade today.")
        self.schedule.setAccessibleName("Schedule")
        self.choice = Choice({"facts": "Reference", "schedule": "Schedule"}, "quiet")
        self.choice.chosen.connect(self._arrange)
        self._tables = row(self.facts, self.schedule, spacing=10)
        self.setLayout(column(row(self.choice, STRETCH), self._tables, spacing=0))
        view.symbol_changed.connect(self._refresh)
        view.changed.connect(self._on_changes)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._arrange()

    @property
    def _has_breakers(self) -> bool:
        return self._view.profile.has_breakers or bool(self._view.listing.bands(Session.CONTINUOUS))

    def _arrange(self) -> None:
        needed = _WIDTH_FOR_BOTH if self._has_breakers else _WITHOUT_BREAKERS
        has_room = self.width() >= theme.scaled(needed)
        self.choice.setHidden(has_room)
        self.facts.horizontalHeader().setVisible(has_room)
        self.facts.setVisible(has_room or self.choice.value == "facts")
        self.schedule.setVisible(has_room or self.choice.value == "schedule")
        self._tables.setStretch(0, 10)
        self._tables.setStretch(1, 11 if self._has_breakers else 8)

    def _on_changes(self, changes: Changes) -> None:
        listing = self._view.listing
        if changes.reset or (listing.slots, listing.override) != self._shown:
            self._refresh()

    def _refresh(self) -> None:
        """Fill the tables of facts and of sessions.

        Calls that are not on today's timetable come last, to show their breakers' tolerances.
        """
        listing = self._view.listing
        self._shown = listing.slots, listing.override
        slots = [slot for slot in listing.slots if slot.session is not Session.CLOSED]
        unscheduled = [
            s for s in Session if listing.tolerance(s) and all(x.session is not s for x in slots)
        ]
        for title in "Static", "Dynamic":
            self.schedule.set_column_hidden(title, not self._has_breakers)
        self._arrange()
        for table in self.facts, self.schedule:
            table.rows.clear()
        self.facts.rows.put(facts(listing, self._view.profile))
        self.schedule.rows.put(slots + [Slot(session, 0, 0) for session in unscheduled])

    def _tolerance_column(
        self, title: str, percent_of: Callable[[Tolerance], Decimal]
    ) -> Column[Slot]:
        def value(slot: Slot) -> Decimal | None:
            tolerance = self._view.listing.tolerance(slot.session)
            return percent_of(tolerance) if tolerance else None

        def text(slot: Slot) -> str:
            return "" if (percent := value(slot)) is None else f"{percent}%"

        # Every row has the same number, which aligns the column and keeps the timetable's order.
        return Column(title, "00%", text, lambda _: 0, value=value, unit="%")


def _shares(number: int | None) -> str:
    return words.NOTHING if number is None else count(number, "share")


def _reserve_rule(listing: Listing) -> str:
    if (rule := listing.segment.mrs) is None:
        return "This segment takes no hidden orders."
    text = "Minimum reserve size: the least size of a hidden order"
    if listing.instrument.mrs is not None:
        return f"{text}."
    cap = (
        f", capped at a value of {rule.most_value_cents // 100:,}" if rule.most_value_cents else ""
    )
    floor = f", and at least {rule.at_least:,}" if rule.at_least else ""
    return f"{text}. It is {rule.percent_of_adv}% of the daily volume{cap}{floor}."
