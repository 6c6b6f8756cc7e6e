"""`sandown gradebook`, which exports a data folder's gradebook with no display."""

from pathlib import Path

from app.classroom.grades import gradebook_in
from app.gradebook.store import Gradebook
from app.store.folder import DataFolder
from engine.model.wording import count, listed
from gateways.api.errors import UserError
from gateways.api.grade_grid import GradeGrid, grid_of
from gateways.api.grade_rows import save_grid_as_csv, save_grid_as_xlsx
from gateways.api.gradebook import NO_CLASS, GradebookContents

_WRITERS = {".xlsx": save_grid_as_xlsx, ".csv": save_grid_as_csv}


def export_gradebook(
    data: Path | None, out: Path | None, pdfs: Path | None, class_number: int | None, name: str
) -> None:
    """Saves the files. The gradebook itself logs a line for each file that it cannot bring in."""
    if out is None and pdfs is None:
        raise UserError("Give --out with a .xlsx or .csv file, or --pdfs with a folder, or both.")
    if out and out.suffix.lower() not in _WRITERS:
        raise UserError(f"End the name {out} with .xlsx or .csv.")
    data = DataFolder(data).path
    gradebook = gradebook_in(data)
    contents = gradebook.contents()
    grid = _chosen_grid(contents, data, class_number, name)
    try:
        if out:
            _WRITERS[out.suffix.lower()](out, grid)
            print(f"Saved {count(len(grid.rows), 'trainee')} to {out}.")
        if pdfs:
            print(f"Saved {count(_save_pdfs(pdfs, gradebook, grid), 'PDF')} to {pdfs}.")
    except OSError as error:
        raise UserError(
            f"Cannot write {error.filename or out or pdfs}: {error.strerror}."
        ) from error


def _chosen_grid(
    contents: GradebookContents, data: Path, class_number: int | None, name: str
) -> GradeGrid:
    if not contents.trainees:
        raise UserError(f"The gradebook in {data} has no trainees.")
    numbers = [NO_CLASS, *(number for number, _ in contents.classes)]
    if class_number is not None and class_number not in numbers:
        choices = listed([f"{NO_CLASS} (outside a class)", *map(str, numbers[1:])])
        raise UserError(f"There is no class {class_number}. The gradebook has {choices}.")
    grid = grid_of(contents, class_number).named(name)
    if not grid.rows:
        raise UserError("No trainee matches.")
    return grid


def _save_pdfs(folder: Path, gradebook: Gradebook, grid: GradeGrid) -> int:
    # Only PDFs need Qt.
    from app.cli.offscreen import offscreen_application
    from ui.gradebook.trainee_pdf import save_trainee_pdfs

    _app = offscreen_application()
    return len(list(save_trainee_pdfs(folder, gradebook, grid)))
