"""The built-in tours, and those in the data folder."""

from pathlib import Path

from app.training.library import files_of
from app.training.reading import read_lesson
from gateways.api.errors import UserError
from gateways.api.tours import TourCard
from resources import path_of

DEMO = path_of("training/demo.toml")
_BUILT_IN = DEMO.with_name("tours")


class TourLibrary:
    def __init__(self, data: Path) -> None:
        self._folder = data / "tours"

    def paths(self) -> dict[str, Path]:
        """The tours' files by name, the demo's first. A user's file replaces a built-in one."""
        return {DEMO.stem: DEMO} | files_of(_BUILT_IN, self._folder)

    def cards(self) -> list[TourCard]:
        return [_card(path) for path in self.paths().values()]

    def find(self, tour: str) -> Path:
        """Returns the file of a tour that is given by its name or its path. Raises UserError."""
        paths = self.paths()
        path = paths.get(tour or DEMO.stem, Path(tour))
        if path.suffix != ".toml" and len(path.parts) < 2:
            names = ", ".join(paths)
            raise UserError(
                f"There is no tour {tour[:60]!r}. Give a .toml file, or one of {names}."
            )
        return path


def _card(path: Path) -> TourCard:
    try:
        tour = read_lesson(path)
    except UserError as error:
        return TourCard(path.stem, path.name, problem=str(error))
    return TourCard(path.stem, tour.title, tour.minutes, tour.summary)
