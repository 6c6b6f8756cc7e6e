"""The markets, orders and child processes that the benchmarks share."""

import json
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from app.setup.market_config import MarketConfig, NewMarketOptions, build_market_config
from engine.model.firms import Member
from engine.model.orders import Side
from engine.model.prices import CENT
from engine.model.requests import NewOrder

ROOT = Path(__file__).parents[1]
MONDAY = date(2026, 3, 2)
CLOSE = 10_000
"""The previous close of every made-up instrument, in cents."""


def market_options(start: time = time(9, 5), instruments: Path | None = None) -> NewMarketOptions:
    """Return options for the built-in list with the crowd, or for `instruments` with no crowd."""
    return NewMarketOptions(None, instruments, MONDAY, start, seed=1, crowd=instruments is None)


def instrument_list(folder: str, count: int) -> Path:
    """Write a list of `count` made-up instruments in `folder`, and return its path."""
    rows = (f"{n + 1},S{n},Share {n},ZA01,{CLOSE},100" for n in range(count))
    path = Path(folder, "instruments.csv")
    path.write_text("\n".join(["id,symbol,name,segment,previous_close,mrs", *rows]))
    return path


def synthetic_market(instruments: int, start: time = time(9, 5)) -> MarketConfig:
    with TemporaryDirectory() as folder:
        return build_market_config(market_options(start, instrument_list(folder, instruments)))


def order(
    member: Member, symbol: str, side: Side, size: int, cents: int | None, **terms: Any
) -> NewOrder:
    return NewOrder(
        owner=member.owner(),
        account=member.account,
        symbol=symbol,
        side=side,
        size=size,
        price=None if cents is None else cents * CENT,
        **terms,
    )


@contextmanager
def python(*arguments: object) -> Iterator["subprocess.Popen[str]"]:
    """Run Python with these arguments in a child process, which is ended when the block exits."""
    command, pipe = [sys.executable, *map(str, arguments)], subprocess.PIPE
    with subprocess.Popen(command, cwd=ROOT, text=True, stdin=pipe, stdout=pipe) as process:
        try:
            yield process
        finally:
            process.terminate()


def line_from(process: "subprocess.Popen[str]") -> str:
    if not (process.stdout and (line := process.stdout.readline())):
        raise RuntimeError(f"{process.args!r} ended too soon")
    return line


@contextmanager
def serving(data: str, *arguments: object) -> Iterator[tuple[int, dict[str, Any]]]:
    """Run `sandown serve` during the block, and give its process ID and its endpoints."""
    fixed = "--data", data, "--free-ports", "--seed", 1
    with python("main.py", "serve", *fixed, *arguments) as venue:
        line_from(venue)
        yield venue.pid, json.loads(Path(data, "endpoints.json").read_text())
