"""Matches each file that a user asks the crowd to follow with an instrument of the market."""

from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from pathlib import Path

from app.setup.lists.words import bare_symbol
from app.setup.paths.reading import FirstDay, PathReading, read_path
from engine.model.reference.instruments import Instrument
from engine.model.reference.profile import Profile
from gateways.api.errors import UserError

MAX_FOLLOWED = 50


def read_followed(
    files: Mapping[str, Path], profile: Profile, instruments: Sequence[Instrument], first: FirstDay
) -> dict[str, PathReading]:
    """Read each symbol's path. Raises a UserError that has the faults of every file."""
    if len(files) > MAX_FOLLOWED:
        raise UserError(f"At most {MAX_FOLLOWED} instruments can follow a file.")
    paths: dict[str, PathReading] = {}
    faults = []
    for symbol, file in files.items():
        try:
            instrument = instrument_called(symbol, instruments)
            if instrument is None:
                raise UserError(_unknown(symbol, instruments))
            if instrument.symbol in paths:
                raise UserError(f"--follow names two files for {instrument.symbol}.")
            paths[instrument.symbol] = read_path(file, profile, instrument, first)
        except UserError as error:
            faults.append(str(error))
    if faults:
        raise UserError(" ".join(dict.fromkeys(faults)))
    return paths


def instrument_called(symbol: str, instruments: Sequence[Instrument]) -> Instrument | None:
    """The instrument that has this symbol, or else has it in another case or without a suffix."""
    loose = {each.symbol.upper(): each for each in instruments}
    exact = (each for each in instruments if each.symbol == symbol)
    return next(exact, loose.get(bare_symbol(symbol).upper()))


def _unknown(symbol: str, instruments: Sequence[Instrument]) -> str:
    symbols = [each.symbol for each in instruments]
    example = next(iter(get_close_matches(symbol[:20].upper(), symbols)), symbols[0])
    return f"--follow needs one of the market's symbols, such as {example}, not {symbol[:20]!r}."
