"""The `sandown tour` commands."""

from typing import Annotated

import typer
from typer import Argument

from app.cli import flags
from app.cli.streams import raise_faults, warn
from engine.model.times import clock_text
from gateways.api.errors import UserError
from gateways.api.tours import TourRequest

_SLOW_SEEK_SECONDS = 2

tour = typer.Typer(help="The built-in tours, and those in the data folder's tours directory.")


def request_of(
    demo: bool, name: str | None, chapter: int | None, waits: bool
) -> TourRequest | None:
    """Returns the tour that the window's options ask for. Any one of them asks for a tour."""
    if demo or name is not None or chapter or waits:
        return TourRequest(name or "", (chapter or 1) - 1, waits)
    return None


@tour.command("list")
def list_tours(data: flags.Data = None) -> None:
    """List the tours, one a line. Play one with `sandown --tour NAME`."""
    from app.store.folder import DataFolder
    from app.tours.library import TourLibrary

    for card in TourLibrary(DataFolder(data).path).cards():
        about = (
            f"faulty: {card.problem}" if card.problem else f"{card.minutes:>2} min  {card.title}"
        )
        print(f"{card.id:<12} {' '.join(about.splitlines())}")


@tour.command("check")
def check_tours(
    file: Annotated[str | None, Argument(help="A tour's file or name. Default: all.")] = None,
    data: flags.Data = None,
) -> None:
    """Play a tour with no window, and print each chapter's start and length."""
    from app.store.folder import DataFolder
    from app.tours.checking import check
    from app.tours.library import TourLibrary
    from app.training.checking import LessonWarningsError

    library = TourLibrary(DataFolder(data).path)
    faults = []
    for path in library.paths().values() if file is None else [library.find(file)]:
        try:
            chapters = check(path)
        except LessonWarningsError as error:
            faults += error.faults
        except UserError as error:
            faults.append(str(error))
        else:
            minutes, seconds = divmod(round(sum(chapter.seconds for chapter in chapters)), 60)
            print(f"{path.stem} plays to its end, in {minutes} min {seconds} s")
            for number, chapter in enumerate(chapters, 1):
                times = f"lasts {chapter.seconds:3.0f} s  reached in {chapter.seek_seconds:.1f} s"
                print(f"{number:>3}  {clock_text(chapter.starts_at)}  {times}  {chapter.title}")
                if chapter.seek_seconds > _SLOW_SEEK_SECONDS:
                    warn(f"note: chapter {number} is slow to reach. Try a start, or a warm_up.")
    raise_faults(faults)
