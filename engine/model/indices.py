"""A market's indices: the main one, and one for each sector.

An index is the worth of a fixed basket of ordinary shares, scaled so that it stood at the profile's
`base` before the market's first day. It depends only on its members' statistics. So it needs no
event and no stored state, and it follows a cancelled trade, a new day and a rewind by itself.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from statistics import median_low

from engine.model.breakers import percent_ratio
from engine.model.listing import Listing
from engine.model.prices import CENT, Price, nearest_tick
from engine.model.reference.instruments import Instrument
from engine.model.reference.profile import BreakerLevel, Profile
from engine.model.trades.statistics import Statistics

Points = int
"""An index's value, in thousandths of a point as a price is of a cent. It is whole hundredths."""

_HUNDREDTH: Points = CENT // 100
_PRECISION = 10**24
"""How many parts a share in a basket is divided into, so that equal weights are equal."""


def points_text(value: Points) -> str:
    """Format an index's value for people, such as "1,012.50"."""
    return f"{value / CENT:,.2f}"


def breaker_threshold(level: BreakerLevel, previous_close: Points) -> Points:
    """Return the highest value that is more than a level's percentage below the previous close."""
    numerator, denominator = percent_ratio(level.fall_percent)
    allowed = previous_close * numerator // (100 * denominator * _HUNDREDTH)
    return previous_close - (allowed + 1) * _HUNDREDTH


class Index:
    """One index. Reading its value, turnover or breadth takes constant time."""

    def __init__(self, name: str, base: Points, basket: dict[Instrument, int]) -> None:
        self.name = name
        self.members = tuple(share.symbol for share in basket)
        self.turnover = 0
        """The value that the members have traded on the book today."""
        self.advancers = 0
        """How many members are marked above their previous close. `decliners` are below it."""
        self.decliners = 0
        self._base = base
        self._basket = {share.symbol: held for share, held in basket.items()}
        self._first_worth = sum(share.previous_close * held for share, held in basket.items())
        self._worth = self._previous_worth = self._first_worth

    @property
    def value(self) -> Points:
        """The value at each member's mark: its close, last price or previous close."""
        return self._points(self._worth)

    @property
    def previous_close(self) -> Points:
        return self._points(self._previous_worth)

    @property
    def unchanged(self) -> int:
        return len(self.members) - self.advancers - self.decliners

    def value_at(self, prices: Mapping[str, Price]) -> Points:
        """Return the value that the index has at these prices, which must include every member."""
        return self._points(sum(prices[symbol] * held for symbol, held in self._basket.items()))

    def _points(self, worth: int) -> Points:
        if not self.members:
            return self._base
        return max(nearest_tick(self._base * worth, self._first_worth, _HUNDREDTH), _HUNDREDTH)

    def move(self, symbol: str, old: Statistics, new: Statistics) -> None:
        """Replace one member's part in the totals. Only this module calls this."""
        held, was, now = self._basket[symbol], old.mark, new.mark
        self._worth += (now - was) * held
        self._previous_worth += (new.previous_close - old.previous_close) * held
        self.turnover += new.turnover - old.turnover
        self.advancers += (now > new.previous_close) - (was > old.previous_close)
        self.decliners += (now < new.previous_close) - (was < old.previous_close)


class Indices(Mapping[str, Index]):
    """The indices by name: the main one first, and then the sectors' in alphabetical order.

    Whoever keeps listings up to date can keep these too, by calling `update` at each
    `StatisticsChanged`. No index has the name of a symbol or of another index, in any letter case.
    """

    def __init__(self, profile: Profile, listings: Iterable[Listing]) -> None:
        listings = list(listings)
        shares = [listing.instrument for listing in listings if listing.instrument.is_share]
        basket = _basket(shares)
        taken = {listing.symbol.casefold() for listing in listings}
        self._by_name: dict[str, Index] = {}
        self._of_share: dict[str, tuple[Index, ...]] = {}
        self._sectors: dict[str, Index] = {}

        def add(name: str, members: list[Instrument]) -> Index:
            while name.casefold() in taken:
                name += " Index"
            taken.add(name.casefold())
            index = Index(name, profile.index.base * CENT, {one: basket[one] for one in members})
            self._by_name[name] = index
            for symbol in index.members:
                self._of_share[symbol] = (*self.containing(symbol), index)
            return index

        self.main = add(profile.index.name, shares)
        for title, members in _by_sector(profile, shares):
            index = add(title, members)
            for word in index.name, title, *(share.sector for share in members):
                self._sectors.setdefault(word.casefold(), index)
        self._statistics = {share.symbol: Statistics(share.previous_close) for share in shares}
        for listing in listings:
            self.update(listing.symbol, listing.statistics)

    def __getitem__(self, name: str) -> Index:
        return self._by_name[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_name)

    def __len__(self) -> int:
        return len(self._by_name)

    @property
    def sectors(self) -> list[Index]:
        return list(self._by_name.values())[1:]

    def sector(self, word: str) -> Index | None:
        """Return the index of the sector that has this code or title, in any letter case."""
        return self._sectors.get(word.strip().casefold())

    def containing(self, symbol: str) -> tuple[Index, ...]:
        """Return the main index and then any sector's for an ordinary share, and otherwise none."""
        return self._of_share.get(symbol, ())

    def update(self, symbol: str, statistics: Statistics) -> tuple[Index, ...]:
        """Take in an instrument's new statistics, and return the indices that contain it."""
        indices = self._of_share.get(symbol, ())
        if indices:
            old, self._statistics[symbol] = self._statistics[symbol], statistics
            for index in indices:
                index.move(symbol, old, statistics)
        return indices


def index_of_all(listings: Collection[Listing]) -> Index:
    """Return an index of one of each instrument, for the turnover and breadth of them all."""
    index = Index("", CENT, {listing.instrument: 1 for listing in listings})
    for listing in listings:
        first = Statistics(listing.instrument.previous_close)
        index.move(listing.symbol, first, listing.statistics)
    return index


def capitalisations(shares: list[Instrument]) -> dict[Instrument, int]:
    """Return each share's value before the market's first day.

    A share with no count is given the median capitalisation of the others. So in a list with no
    counts, every share has the same.
    """
    known = {share: share.shares * share.previous_close for share in shares if share.shares}
    usual = median_low(known.values()) if known else 1
    return {share: known.get(share, usual) for share in shares}


def _basket(shares: list[Instrument]) -> dict[Instrument, int]:
    """Return how much of each share an index holds, which weights it by its capitalisation."""
    values = capitalisations(shares)
    return {share: value * _PRECISION // share.previous_close for share, value in values.items()}


def _by_sector(profile: Profile, shares: list[Instrument]) -> list[tuple[str, list[Instrument]]]:
    """Return each sector's title and shares. Titles that differ only in letter case are one."""
    sectors: dict[str, tuple[str, list[Instrument]]] = {}
    for share in shares:
        if title := profile.index.title_of(share.sector):
            sectors.setdefault(title.casefold(), (title, []))[1].append(share)
    return [sectors[key] for key in sorted(sectors)]
