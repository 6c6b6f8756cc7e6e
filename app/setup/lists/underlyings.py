"""Links each warrant, note and ETF of an instrument list to the share or index that it follows."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence

from msgspec.structs import replace

from app.setup.lists.words import SECTORS, bare_symbol, letters
from engine.model.indices import Indices
from engine.model.listing import Listing
from engine.model.reference.instruments import Instrument
from engine.model.reference.profile import Profile
from gateways.api.lists import ListRow

WARRANT_GEARING = 3
"""The gearing of a warrant for which the list gives none."""

_WARRANT_SYMBOL = re.compile(r"(.+)-W[0-9]?")
_WARRANT_WORDS = {"warrant", "warrants", "waran"}
_COMPANY_FORMS = {"pt", "tbk", "persero", "ltd", "limited", "plc"}


def with_underlyings(
    rows: Sequence[ListRow], profile: Profile, warn: Callable[[int, str], None], *, infer: bool
) -> tuple[ListRow, ...]:
    """Return the rows with each underlying as an exact symbol or index name, or else with none.

    With `infer`, a warrant gets the share that its symbol or name plainly shows. `warn` is given
    the number of each row whose underlying cannot be used, and the cause.
    """
    listed = {row.number: row.instrument for row in rows if row.instrument}
    if infer:
        listed |= dict(_inferred(listed))
    if any(instrument.underlying for instrument in listed.values()):
        listed |= dict(_resolved(listed, profile, warn))
        listed |= dict(_circular(listed, warn))
    return tuple(
        row._replace(instrument=_geared(listed[row.number])) if row.instrument else row
        for row in rows
    )


def _inferred(listed: Mapping[int, Instrument]) -> Iterator[tuple[int, Instrument]]:
    shares = [each for each in listed.values() if not (each.sub_type or _is_warrant(each))]
    symbols = {share.symbol for share in shares}
    by_name: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for share in shares:
        by_name[_words(share.name)].append(share.symbol)

    def candidates(warrant: Instrument) -> list[str]:
        if (match := _WARRANT_SYMBOL.fullmatch(warrant.symbol)) and match[1] in symbols:
            return [match[1]]
        words = _words(warrant.name)
        starts = (words[:length] for length in range(len(words), 0, -1))
        named = next((by_name[start] for start in starts if start in by_name), None)
        return named or list(symbols.intersection(warrant.name.split()))

    for number, instrument in listed.items():
        if _is_warrant(instrument) and len(found := candidates(instrument)) == 1:
            yield number, replace(instrument, underlying=found[0])


def _resolved(
    listed: Mapping[int, Instrument], profile: Profile, warn: Callable[[int, str], None]
) -> Iterator[tuple[int, Instrument]]:
    """Spell each underlying as the market does, and drop one that the market does not have."""
    symbols = {each.symbol.casefold(): each.symbol for each in listed.values()}
    symbols |= {each.symbol: each.symbol for each in listed.values()}
    indices = Indices(
        profile, (Listing.new(each, profile.segments[each.segment]) for each in listed.values())
    )

    def spelling(word: str) -> str:
        if symbol := symbols.get(word) or symbols.get(bare_symbol(word).casefold()):
            return symbol
        name = re.sub(r"(?i) index$", "", word)
        if name.casefold() == profile.index.name.casefold() or word == indices.main.name:
            return indices.main.name
        spellings = word, name, SECTORS.get(letters(name), "")
        return next((index.name for each in spellings if (index := indices.sector(each))), "")

    for number, instrument in listed.items():
        if word := instrument.underlying:
            if not (name := spelling(word)):
                known = f"a listed symbol, {indices.main.name} or a sector that has shares"
                warn(number, f"it must be {known}, not {word[:40]!r}")
            yield number, replace(instrument, underlying=name)


def _circular(
    listed: Mapping[int, Instrument], warn: Callable[[int, str], None]
) -> Iterator[tuple[int, Instrument]]:
    """Drop the underlying of each instrument that would follow itself, directly or not."""
    follows = {each.symbol: each.underlying for each in listed.values()}
    in_circle: set[str] = set()
    for symbol in list(follows):
        chain = []
        while symbol in follows:
            chain.append(symbol)
            symbol = follows.pop(symbol)
        if symbol in chain:
            in_circle.update(chain[chain.index(symbol) :])
    for number, instrument in listed.items():
        if instrument.symbol in in_circle:
            warn(number, f"{instrument.symbol} would follow itself")
            yield number, replace(instrument, underlying="")


def _geared(instrument: Instrument) -> Instrument:
    """Give a warrant its default gearing, and a put its sign, which published lists leave out."""
    gearing = instrument.gearing
    if not instrument.underlying:
        return replace(instrument, gearing=1)
    if _is_warrant(instrument):
        gearing = gearing or WARRANT_GEARING
        gearing = -abs(gearing) if "put" in _words(instrument.name) else gearing
    return replace(instrument, gearing=gearing or 1)


def _is_warrant(instrument: Instrument) -> bool:
    return bool(
        instrument.sub_type == "WR"
        or _WARRANT_SYMBOL.fullmatch(instrument.symbol)
        or _WARRANT_WORDS.intersection(_words(instrument.name))
    )


def _words(name: str) -> tuple[str, ...]:
    """The words of a name in lower case, without those for a company's legal form."""
    return tuple(word for word in re.findall(r"\w+", name.lower()) if word not in _COMPANY_FORMS)
