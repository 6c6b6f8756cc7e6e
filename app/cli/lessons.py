"""The `sandown lesson` commands."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from app.cli import flags
from app.cli.streams import raise_faults, warn
from engine.model.wording import count
from gateways.api.errors import UserError

lesson = typer.Typer(help="The built-in lessons, and those in the data folder's lessons directory.")


@lesson.command("list")
def list_lessons(data: flags.Data = None) -> None:
    """List the lessons, one a line."""
    from app.store.folder import DataFolder
    from app.training.library import Library

    for card in Library(DataFolder(data).path / "lessons").cards():
        about = (
            f"faulty: {card.problem}"
            if card.problem
            else f"{card.role:<10} {card.minutes:>2} min  {card.title}"
        )
        print(f"{card.id:<20} {' '.join(about.splitlines())}")
        if card.warning:
            warn(card.warning)


@lesson.command("check")
def check_lessons(
    file: Annotated[str | None, Argument(help="A lesson's file or name. Default: all.")] = None,
    seeds: Annotated[int, Option(min=1, max=1_000, help="How many seeds to try.")] = 5,
    data: flags.Data = None,
) -> None:
    """Prove that each model solution passes, and that each mistake and doing nothing fail."""
    from app.store.folder import DataFolder
    from app.training.checking import LessonWarningsError, check
    from app.training.library import Library

    library = Library(DataFolder(data).path / "lessons")
    paths = library.paths()
    chosen = list(paths.values()) if file is None else [paths.get(file, Path(file))]
    faults = (
        [card.problem for card in library.cards() if card.id not in paths] if file is None else []
    )
    for path in chosen:
        try:
            notes = check(path, range(1, seeds + 1))
        except LessonWarningsError as error:
            faults += error.faults
        except UserError as error:
            faults.append(str(error))
        else:
            print(
                f"{path.stem:<20} passes and fails as it should, on {count(seeds, 'seed')}",
                flush=True,
            )
            for note in notes:
                warn(f"note: {note}")
    raise_faults(faults)
