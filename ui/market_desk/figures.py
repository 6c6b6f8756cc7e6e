"""The figures that the overview's cards share, kept up to date one instrument at a time."""

from collections import Counter
from collections.abc import Iterable, Iterator
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

from engine.model.descriptions.sessions import session_names
from engine.model.indices import Index, Points, index_of_all
from engine.model.listing import Listing
from engine.model.reference.money import money_value
from engine.model.reference.profile import Profile
from engine.model.sessions import CALLS, Session, Slot
from engine.model.times import Instant
from ui.market import words
from ui.market.listings import change_today, shown_price
from ui.market.view import MarketView
from ui.market_desk.map_states import is_interrupted

_MULTIPLES = (10**12, "tn"), (10**9, "bn"), (10**6, "m")


class ScheduledCall(NamedTuple):
    start: Instant
    name: str
    session: Session


class MarketFigures:
    def __init__(self, view: MarketView) -> None:
        self.view = view
        self.has_index = bool(view.indices.main.members)
        self.totals: Index = view.indices.main
        """The source of the turnover and the breadth. With no index, it holds every instrument."""
        self.moves: dict[str, int] = {}
        """The change of each of the index's members, so that no warrant crowds out the shares."""
        self.turnovers: dict[str, int] = {}
        self.interrupted: dict[str, Listing] = {}
        """The instruments that are in a call, halted or suspended."""
        self.priced: set[str] = set()
        """The instruments that have a traded, indicative or closing price today."""
        self.typical = next(iter(view.listings.values()))
        """An instrument that is in `usual_state`, the state which most of the market is in."""
        self.usual_state = words.state(self.typical)
        self.calls: Counter[ScheduledCall] = Counter()
        """How many instruments take part in each of today's scheduled calls."""
        self._timetables: dict[str, tuple[Slot, ...]] = {}
        self._states: dict[str, words.StateLabel] = {}

    def update(self, symbols: Iterable[str]) -> None:
        view, is_restated = self.view, False
        for symbol in symbols:
            listing = view.listings[symbol]
            self.turnovers[symbol] = listing.statistics.turnover
            change = change_today(listing)
            (self.priced.discard if change is None else self.priced.add)(symbol)
            if listing.instrument.is_share or not self.has_index:
                self.moves[symbol] = change or 0
            if is_interrupted(listing):
                self.interrupted[symbol] = listing
            else:
                self.interrupted.pop(symbol, None)
            if (slots := self._timetables.get(symbol, ())) is not listing.slots:
                self.calls -= Counter(_calls_in(listing, slots))
                self.calls.update(_calls_in(listing, listing.slots))
                self._timetables[symbol] = listing.slots
            if (state := words.state(listing)) != self._states.get(symbol):
                self._states[symbol], is_restated = state, True
        if is_restated:
            counts = Counter(self._states.values())
            self.usual_state = max(counts, key=lambda x: (counts[x], x.tone == Session.CONTINUOUS))
            symbol = next(x for x, state in self._states.items() if state == self.usual_state)
            self.typical = view.listings[symbol]
        if not self.has_index:
            self.totals = index_of_all(view.listings.values())

    def indicative_value(self) -> Points | None:
        """Return the index at the indicative prices, while most of the market is in a call."""
        in_call = self.typical.session in CALLS
        if not (
            self.has_index and in_call and any(x.indicative for x in self.interrupted.values())
        ):
            return None
        listings = self.view.listings
        return self.totals.value_at({x: shown_price(listings[x]) for x in self.totals.members})


def _calls_in(listing: Listing, slots: Iterable[Slot]) -> Iterator[ScheduledCall]:
    for slot in slots:
        if slot.session in CALLS:
            yield ScheduledCall(slot.start, session_names(listing, slot.session)[0], slot.session)


def describe_listing(view: MarketView, symbol: str) -> str:
    """Return an instrument's name, sector, price and state, for a tooltip."""
    listing = view.listings[symbol]
    figures = f"{words.price(shown_price(listing))}, {words.percent(change_today(listing) or 0)}"
    figures = f"Indicative {figures}" if listing.indicative else figures
    state = f"{words.state(listing).full}, {words.countdown(listing, view.clock.now)}"
    sectors = [index.name for index in view.indices.containing(symbol)[1:]]
    return "\n".join([f"{symbol}  {listing.instrument.name}", *sectors, figures, state])


def short_money(value: int, profile: Profile) -> str:
    """Return a size times a price as "R 1.24bn", or in whole units if it is under a million."""
    amount = money_value(value, profile)
    for multiple, suffix in _MULTIPLES:
        figure = (amount / multiple).quantize(Decimal("0.01"), ROUND_HALF_UP)
        if figure >= 1 and amount >= _MULTIPLES[-1][0]:
            return f"{profile.currency} {figure:,}{suffix}"
    return f"{profile.currency} {amount:,.0f}"
