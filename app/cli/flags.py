"""The options that several commands share, and their conversion to `Options`."""

import ipaddress
from datetime import date, time
from enum import StrEnum, auto
from os.path import expanduser
from pathlib import Path
from typing import Annotated, Any, Literal

from msgspec.structs import replace
from typer import Exit, Option

from app.setup.config import Config, read_config
from app.setup.lists.cells import FIELDS
from app.setup.lists.headings import field_with_heading
from app.setup.market_config import NewMarketOptions
from app.setup.options import Options
from engine.model.prices import read_number
from gateways.api.clock import MAX_SPEED
from gateways.api.errors import UserError
from gateways.api.lists import ListChoices, PriceUnit, Unpriced
from gateways.api.version import VERSION

_MARKET, _LIST, _ENDPOINTS, _WINDOW = "Market", "Instrument list", "Endpoints", "Window"


class DeskName(StrEnum):
    TRADER = auto()
    OPERATIONS = auto()
    CONNECTIONS = auto()
    TRAINING = auto()
    CLASS = auto()
    MARKET = auto()


class Switch(StrEnum):
    ON = auto()
    OFF = auto()


def _flag(name: str, metavar: str | None, text: str, panel: str, **limits: Any) -> Any:
    return Option(
        name, metavar=metavar, help=text, rich_help_panel=panel, show_default=False, **limits
    )


def _print_version(asked: bool) -> None:
    if asked:
        print(f"Sandown {VERSION}")
        raise Exit


def examples(*lines: tuple[str, str]) -> str:
    """Format the examples that end a command's help. Each is a command line and its effect."""
    return "\n\n".join(
        [
            "[bold]Examples[/bold]",
            *(f"[cyan]{command}[/cyan]\n  {effect}" for command, effect in lines),
        ]
    )


Data = Annotated[
    Path | None, _flag("--data", "DIR", "The data folder. Default: the user's own.", _MARKET)
]
MarketName = Annotated[
    str | None, _flag("--market", "jse|idx|FILE", "The market profile. Default: jse.", _MARKET)
]
Day = Annotated[
    str | None,
    _flag("--date", "YYYY-MM-DD", "The day. Default: today or the next trading day.", _MARKET),
]
Start = Annotated[
    str | None, _flag("--start", "HH:MM[:SS]|now", "The time of day. Default: 08:58.", _MARKET)
]
Speed = Annotated[
    float | None,
    _flag(
        "--speed",
        "X",
        "Market seconds to a wall second; 0 stops the clock. "
        "Default: as it was left, or else 10, with a window; 1 without.",
        _MARKET,
    ),
]
Seed = Annotated[
    int | None, _flag("--seed", "N", "Fixes the crowd and the auctions' random ends.", _MARKET)
]
NoCrowd = Annotated[
    bool, _flag("--no-crowd", None, "No simulated members: the books start empty.", _MARKET)
]
MarketBreaker = Annotated[
    Switch | None,
    _flag(
        "--market-breaker",
        "on|off",
        "Halt the market when its index falls. Default: on for idx with a crowd, in a window.",
        _MARKET,
        case_sensitive=False,
    ),
]
Follow = Annotated[
    list[str] | None,
    _flag(
        "--follow",
        "SYMBOL=FILE",
        "The crowd follows these bars or trades, as CSV or xlsx. Repeatable.",
        _MARKET,
    ),
]
Instruments = Annotated[
    Path | None, _flag("--instruments", "FILE", "The instruments to list, as CSV or xlsx.", _LIST)
]
Columns = Annotated[
    list[str] | None,
    _flag("--column", "FIELD=HEADING", "The column of a field, such as symbol. Repeatable.", _LIST),
]
PricesIn = Annotated[
    PriceUnit | None,
    _flag(
        "--prices-in",
        "major|minor",
        "The prices' unit, such as rand or cents.",
        _LIST,
        case_sensitive=False,
    ),
]
UnpricedRows = Annotated[
    str | None,
    _flag(
        "--unpriced",
        "skip|PRICE",
        "Leave out rows with no price, or give them this one, in cents or rupiah.",
        _LIST,
    ),
]
New = Annotated[bool, _flag("--new", None, "Start a new market, and keep the stored one.", _MARKET)]
Temporary = Annotated[
    bool, _flag("--temporary", None, "A throwaway market, for a client's tests.", _MARKET)
]
Bind = Annotated[
    str, _flag("--bind", "ADDRESS", "Where gateways listen. Default: 127.0.0.1.", _ENDPOINTS)
]
HostClass = Annotated[bool, _flag("--host-class", None, "Let seats join.", _ENDPOINTS)]
ClassBind = Annotated[
    str | None,
    _flag("--class-bind", "ADDRESS", "Host a class here, and open nothing else here.", _ENDPOINTS),
]
FreePorts = Annotated[
    bool, _flag("--free-ports", None, "Let the system choose every port.", _ENDPOINTS)
]
Throttle = Annotated[
    int | None,
    _flag(
        "--throttle",
        "N",
        "FIX messages a second for each CompID; 0 is no limit.",
        _ENDPOINTS,
        min=0,
        max=1_000_000,
    ),
]
ConfigFile = Annotated[
    Path | None,
    _flag(
        "--config", "FILE", "TOML for ports, participants, the token, limits and feeds.", _ENDPOINTS
    ),
]


Login = Annotated[str | None, _flag("--login", "COMPID", "Default: BRAVO's.", _ENDPOINTS)]


Version = Annotated[
    bool, Option("--version", help="Print the version.", is_eager=True, callback=_print_version)
]
Desk = Annotated[
    DeskName | None, _flag("--desk", None, "The first tab. Default: the one last used.", _WINDOW)
]
Demo = Annotated[bool, _flag("--demo", None, "Play a captioned tour, in a loop.", _WINDOW)]
Tour = Annotated[
    str | None, _flag("--tour", "NAME|FILE", "Play this tour. See `sandown tour list`.", _WINDOW)
]
Chapter = Annotated[int | None, _flag("--chapter", "N", "Begin the tour here.", _WINDOW, min=1)]
Present = Annotated[
    bool, _flag("--present", None, "Have the tour wait for you after each chapter.", _WINDOW)
]
Screenshot = Annotated[
    Path | None, _flag("--screenshot", "FILE", "Save a PNG just before exit.", _WINDOW)
]
ExitAfter = Annotated[
    float | None,
    _flag("--exit-after", "SECONDS", "Exit after this much wall time.", _WINDOW, min=0),
]


def options_from(
    given: dict[str, Any], default_speed: float, *, in_window: bool = False
) -> Options:
    """Check a command's arguments, `given` by name, and return them as `Options`."""
    start = _start(given["start"])
    speed = given["speed"]
    if speed is None:
        speed = 1 if start == "now" else default_speed
    if not 0 <= speed <= MAX_SPEED:
        raise UserError(f"--speed must be from 0 to {MAX_SPEED:,}.")
    config = read_config(given["config"]) if given["config"] else Config()
    if given["throttle"] is not None:
        config = replace(config, limits=replace(config.limits, throttle=given["throttle"]))
    if not given["instruments"] and (given["column"] or given["prices_in"] or given["unpriced"]):
        raise UserError("--column, --prices-in and --unpriced say how to read --instruments FILE.")
    breaker = given["market_breaker"]
    bind = _address("--bind", given["bind"])
    class_address = _address("--class-bind", given["class_bind"]) if given["class_bind"] else None
    return Options(
        data=given["data"],
        market_options=NewMarketOptions(
            market=given["market"],
            instruments=given["instruments"],
            day=_day(given["day"]),
            start=start,
            seed=given["seed"],
            crowd=not given["no_crowd"],
            list_choices=list_choices(given["column"], given["prices_in"], given["unpriced"]),
            market_breaker=None if breaker is None else breaker == Switch.ON,
            in_window=in_window,
            follow=files_to_follow(given["follow"]),
        ),
        speed=speed,
        bind=bind,
        class_address=class_address or (bind if given["host_class"] else None),
        temporary=given["temporary"],
        new=given["new"],
        free_ports=given["free_ports"],
        config=config,
    )


def list_choices(
    columns: list[str] | None, prices_in: PriceUnit | None, unpriced: str | None
) -> ListChoices:
    """Read `--column`, `--prices-in` and `--unpriced`, which say how to read an instrument list."""
    chosen: dict[str, str] = {}
    for text in columns or ():
        name, equals, heading = text.partition("=")
        if not equals or (field := field_with_heading(name)) is None:
            raise UserError(
                f"--column must be FIELD=HEADING, not {text[:60]!r}. "
                f"The fields are {', '.join(FIELDS)}."
            )
        if chosen.setdefault(field, heading) != heading:
            raise UserError(f"--column names two columns for {field}.")
    return ListChoices(chosen, prices_in, None if unpriced is None else _unpriced(unpriced))


def files_to_follow(texts: list[str] | None) -> dict[str, Path]:
    files: dict[str, Path] = {}
    for text in texts or ():
        symbol, _, name = (part.strip() for part in text.partition("="))
        if not (symbol and name):
            raise UserError(f"--follow must be SYMBOL=FILE, not {text[:60]!r}.")
        # Not every shell expands a tilde after the equals sign.
        file = Path(expanduser(name))  # noqa: PTH111
        if files.setdefault(symbol, file) != file:
            raise UserError(f"--follow names two files for {symbol[:20]}.")
    return files


def _unpriced(text: str) -> Unpriced:
    if text.lower() == "skip":
        return "skip"
    if (price := read_number(text)) is None or price <= 0:
        raise UserError(f"--unpriced must be skip or a price above zero, not {text[:40]!r}.")
    return price


def _day(text: str | None) -> date | None:
    try:
        return None if text is None else date.fromisoformat(text)
    except ValueError:
        raise UserError(f"--date must be a date as YYYY-MM-DD, not {text!r}.") from None


def _start(text: str | None) -> time | Literal["now"] | None:
    if text is None or text == "now":
        return "now" if text else None
    try:
        hours, minutes, *seconds = map(int, text.split(":", 2))
        return time(hours, minutes, seconds[0] if seconds else 0)
    except (ValueError, OverflowError):
        raise UserError(f"--start must be HH:MM, HH:MM:SS or now, not {text!r}.") from None


def _address(flag: str, text: str) -> str:
    try:
        return str(ipaddress.IPv4Address("127.0.0.1" if text == "localhost" else text))
    except ValueError:
        raise UserError(f"{flag} must be an IPv4 address, not {text!r}.") from None
