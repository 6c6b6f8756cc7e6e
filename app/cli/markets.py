"""The commands for stored markets: `sandown markets`, `verify`, `export` and `report`."""

import asyncio
import signal
import sys
from contextlib import closing
from enum import StrEnum, auto
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from app.cli import flags
from app.store.folder import DataFolder
from gateways.api.errors import UserError

_NAME_OR_PATH = "As `sandown markets list` gives it, or the path of a market's file."
_TIME = "HH:MM:SS, or YYYY-MM-DDTHH:MM:SS."

stored = typer.Typer()
markets = typer.Typer(help="The markets that the data folder holds.")
stored.add_typer(markets, name="markets")


class Export(StrEnum):
    ORDERS = auto()
    TRADES = auto()
    AUDIT = auto()


@markets.command("list")
def list_markets(data: flags.Data = None) -> None:
    """List the stored markets, the most recently used first."""
    folder = DataFolder(data)
    if not (listed := folder.stored_markets()):
        print(f"There is no stored market in {folder.path}.", file=sys.stderr)
    for market in listed:
        size = f"{market.megabytes:>8,.1f} MB"
        print(f"{market.name:<28} {size}  last used {market.used:%Y-%m-%d %H:%M}")


@markets.command(
    "delete",
    epilog=flags.examples(("sandown markets delete jse-2026-03-02", "Free its disk space.")),
)
def delete_market(
    name: Annotated[str, Argument(help="As `sandown markets list` gives it.")],
    data: flags.Data = None,
) -> None:
    """Delete a stored market for good. It must not be open."""
    DataFolder(data).delete_market(name)


@markets.command(
    "backup",
    epilog=flags.examples(
        ("sandown markets backup jse-2026-03-02 monday.sandown", "Save it, even while it runs.")
    ),
)
def back_up_market(
    name: Annotated[str, Argument(help=_NAME_OR_PATH)],
    file: Annotated[Path, Argument(help="The file to write.")],
    data: flags.Data = None,
    without_log: Annotated[
        bool,
        Option(
            "--without-log",
            help="For a crashed market whose -wal file is lost: save what its own file holds.",
        ),
    ] = False,
) -> None:
    """Write a market as one whole file. It may be running, closed or killed."""
    from app.store.copies import back_up_file

    # Make SIGTERM act like Ctrl+C, so that an unfinished copy is removed.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    back_up_file(_market_file(data, name), file, without_log=without_log)
    print(file)
    if without_log:
        print("The backup lacks whatever was only in the log.", file=sys.stderr)


@stored.command("verify")
def verify_journal(
    name: Annotated[
        str | None, Argument(help=f"{_NAME_OR_PATH} Default: the market that was open last.")
    ] = None,
    data: flags.Data = None,
) -> None:
    """Replay a market's journal, and check all else that it stores. The market may be running."""
    from app.host.loading import damage_explained
    from app.host.trial_load import check_opens
    from app.store.journal import Journal
    from app.store.verify import verify

    path = _market_file(data, name)
    with damage_explained(), closing(Journal(path)) as journal:
        verdict = verify(journal)
        asyncio.run(check_opens(journal))
    older = f", and {verdict.trusted:,} of other rules were read" if verdict.trusted else ""
    print(f"{path.name} is sound: {verdict.replayed:,} steps replay exactly{older}.")
    print(f"State hash {verdict.digest}")


@stored.command()
def export(
    what: Export,
    data: flags.Data = None,
    out: Annotated[Path | None, Option(metavar="FILE", help="Write here instead.")] = None,
) -> None:
    """Print a market's orders, trades or audit trail as CSV. The market may be running."""
    from app.host.loading import damage_explained
    from app.store import exports
    from app.store.journal import Journal
    from gateways.api.spreadsheet import save_csv, write_csv

    with damage_explained(), closing(Journal(_market_file(data))) as journal:
        rows = list(getattr(exports, what)(journal))
    if out is None:
        write_csv(sys.stdout, rows)
    else:
        try:
            save_csv(out, rows)
        except OSError as error:
            raise UserError(f"Cannot write {out}: {error.strerror}.") from error


@stored.command(
    epilog=flags.examples(
        ("sandown report --out today.pdf", "The whole market, today so far."),
        (
            "sandown report --out kru.pdf --symbol KRU --from 2026-03-02T09:00 --to 09:45",
            "One instrument, on an earlier day.",
        ),
    )
)
def report(
    out: Annotated[Path, Option(metavar="FILE.pdf", help="The file to write.")],
    symbol: Annotated[
        str, Option(metavar="S", help="The instrument. Default: the whole market.")
    ] = "",
    since: Annotated[
        str | None,
        Option("--from", metavar="T", help=f"{_TIME} Default: the start of the day."),
    ] = None,
    until: Annotated[
        str | None, Option("--to", metavar="T", help=f"{_TIME} Default: the end of the day.")
    ] = None,
    account: Annotated[
        str, Option(metavar="TEXT", help="The controller's account of the incident.")
    ] = "",
    data: flags.Data = None,
) -> None:
    """Write an incident's report as a PDF. It needs no display, and the market may be running."""
    from app.cli.report import write_report

    asyncio.run(write_report(_market_file(data), out, symbol, since, until, account))


@stored.command()
def gradebook(
    out: Annotated[Path | None, Option(metavar="FILE", help="A .xlsx or .csv file.")] = None,
    pdfs: Annotated[
        Path | None, Option(metavar="DIR", help="A folder for a PDF of each trainee.")
    ] = None,
    class_number: Annotated[
        int | None, Option("--class", metavar="N", help="Only this class. 0 is work outside any.")
    ] = None,
    name: Annotated[str, Option(metavar="TEXT", help="Only the trainees with this name.")] = "",
    data: flags.Data = None,
) -> None:
    """Export the gradebook. It needs no display, and works while a class runs."""
    from app.cli.gradebook import export_gradebook

    export_gradebook(data, out, pdfs, class_number, name)


def _market_file(data: Path | None, name: str | None = None) -> Path:
    """Return the file for `name`, a path or a market's name. The default is the current market."""
    folder = DataFolder(data)
    if name is not None:
        return Path(name) if Path(name).is_file() else folder.stored_market(name)
    if (path := folder.current_market()) is None:
        raise UserError(f"There is no stored market in {folder.path}.")
    return path
