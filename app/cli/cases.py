"""The `sandown case` commands."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from app.cli import flags
from app.cli.streams import raise_faults
from engine.model.wording import count
from gateways.api.errors import UserError

case = typer.Typer(help="The built-in cases, and those in the data folder's cases directory.")


@case.command("list")
def list_cases(data: flags.Data = None) -> None:
    """List the cases, one a line."""
    from app.cases.library import CaseLibrary
    from app.store.folder import DataFolder

    for card in CaseLibrary(DataFolder(data).path / "cases").cards():
        about = (
            f"faulty: {card.problem}"
            if card.problem
            else f"{', '.join(card.desks):<18} {card.minutes:>2} min  {card.title}"
        )
        print(f"{card.id:<22} {' '.join(about.splitlines())}")


@case.command("check")
def check_cases(
    file: Annotated[str | None, Argument(help="A case's file or name. Default: all.")] = None,
    seeds: Annotated[int, Option(min=1, max=1_000, help="How many seeds to try.")] = 3,
    seats: Annotated[
        bool, Option("--seats", help="Play in classes of 12 and 30 seats, which takes longer.")
    ] = False,
    data: flags.Data = None,
) -> None:
    """Prove that the model beats doing nothing, rushing, ramping and halting everything."""
    from app.cases.checking import CLASS_SIZES, STRATEGY_TITLES, check_case
    from app.cases.library import CaseLibrary
    from app.store.folder import DataFolder

    library = CaseLibrary(DataFolder(data).path / "cases")
    if file is None:
        chosen = list(library.paths().values())
    else:
        is_name = file in library.paths() or not (Path(file).suffix or Path(file).exists())
        chosen = [library.path_of(file) if is_name else Path(file)]
    faults: list[str] = []
    for path in chosen:
        for size in CLASS_SIZES if seats else (None,):
            try:
                check = check_case(path, range(1, seeds + 1), size)
            except UserError as error:
                faults.append(str(error))
                break
            with_seats = f", with {size} seats" if size else ""
            verdict = "FAILS" if check.faults else "is marked fairly"
            print(f"{path.stem} {verdict}, on {count(seeds, 'seed')}{with_seats}")
            for row in check.scores:
                who = f"{' '.join(row.role.split())}: {STRATEGY_TITLES[row.strategy]}"
                each = " ".join(f"{score:3.0f}" for score in row.by_seed.values())
                print(f"  {who:<40} mean {row.mean:3.0f}   by seed {each}", flush=True)
            faults += (f"{fault}{with_seats}" for fault in check.faults)
    raise_faults(faults)
