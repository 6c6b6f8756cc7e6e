"""Asks where to save the gradebook, and writes the files off the window's thread."""

import asyncio
from collections.abc import Callable, Iterator
from datetime import date
from itertools import count as numbers_from
from pathlib import Path

from PySide6.QtCore import QObject, Qt, QThread, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from engine.model.wording import count
from gateways.api.errors import UserError
from gateways.api.grade_grid import GradeGrid
from gateways.api.grade_rows import lesson_result_rows, save_grid_as_csv, save_grid_as_xlsx
from gateways.api.gradebook import GradebookService
from gateways.api.saving import save_bytes
from gateways.api.spreadsheet import save_csv
from ui.gradebook.trainee_pdf import file_names, save_trainee_pdfs, trainee_pdf
from ui.kit.dialogs import ask_where_to_save
from ui.kit.tasks import start_task, write_file


class Exporter(QObject):
    reported = Signal(str, str)
    """A sentence on how an export is going, and its tone."""

    def __init__(self, window: QWidget, gradebook: GradebookService) -> None:
        super().__init__(window)
        self._window, self._gradebook = window, gradebook

    def ask_for_xlsx(self, grid: GradeGrid) -> None:
        self._ask("gradebook.xlsx", grid, lambda path: save_grid_as_xlsx(path, grid))

    def ask_for_csv(self, grid: GradeGrid) -> None:
        self._ask("gradebook.csv", grid, lambda path: save_grid_as_csv(path, grid))

    def ask_for_lesson_results(self, grid: GradeGrid) -> None:
        def write(path: Path) -> None:
            save_csv(path, lesson_result_rows(grid, self._gradebook.attempts_by_grade()))

        self._ask("results.csv", grid, write)

    def ask_for_pdfs(self, grid: GradeGrid) -> None:
        """Asks for a file if the grid has one trainee, and otherwise for a folder."""
        if len(grid.rows) == 1:
            [row] = grid.rows

            def write(path: Path) -> Iterator[Path]:
                save_bytes(path, trainee_pdf(self._gradebook, grid, row))
                yield path

            name = next(file_names([row.trainee.name]))
            ask_where_to_save(self._window, name, lambda path: self._draw(path, write(path), 1))
            return
        dialog = QFileDialog(self._window, "Save a folder of PDFs in", str(Path.home()))
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setFileMode(QFileDialog.FileMode.Directory)
        dialog.setOption(QFileDialog.Option.ShowDirsOnly)
        dialog.fileSelected.connect(lambda chosen: self._save_pdfs(Path(chosen), grid))
        dialog.open()

    def _ask(self, name: str, grid: GradeGrid, write: Callable[[Path], None]) -> None:
        async def save(path: Path) -> tuple[str, str]:
            self.reported.emit(f"Saving {path}…", "muted")
            try:
                return await write_file(path, lambda: write(path), count(len(grid.rows), "trainee"))
            except UserError as error:
                return str(error), "down"

        ask_where_to_save(
            self._window, name, lambda path: start_task(self, save(path), self._report)
        )

    def _save_pdfs(self, parent: Path, grid: GradeGrid) -> None:
        """Saves the PDFs in a new folder, so that they replace no file."""
        stem = f"Gradebook {date.today()}"
        folders = (parent / (f"{stem} ({n})" if n > 1 else stem) for n in numbers_from(1))
        folder = next(folder for folder in folders if not folder.exists())
        self._draw(folder, save_trainee_pdfs(folder, self._gradebook, grid), len(grid.rows))

    def _draw(self, path: Path, saving: Iterator[Path], total: int) -> None:
        thread = _PdfThread(path, saving, total)
        thread.reported.connect(self.reported)
        start_task(self, thread.run_to_end())

    def _report(self, outcome: tuple[str, str]) -> None:
        self.reported.emit(*outcome)


class _PdfThread(QThread):
    """Saves PDFs. Qt lays out text only on a thread that it has started itself."""

    reported = Signal(str, str)

    def __init__(self, path: Path, saving: Iterator[Path], total: int) -> None:
        super().__init__()
        self._path, self._saving, self._total = path, saving, total

    async def run_to_end(self) -> None:
        """Runs the thread. If the task is cancelled, as at exit, it stops after one file."""
        self.start()
        try:
            await asyncio.to_thread(self.wait)
        finally:
            self.requestInterruption()
            self.wait()

    def run(self) -> None:
        try:
            for saved, _ in enumerate(self._saving, 1):
                if self.isInterruptionRequested():
                    return
                self.reported.emit(f"Saved {saved:,} of {count(self._total, 'PDF')}…", "muted")
        except OSError as error:
            self.reported.emit(f"Cannot write {self._path}: {error.strerror}.", "down")
        except UserError as error:
            self.reported.emit(str(error), "down")
        else:
            self.reported.emit(f"Saved {count(self._total, 'PDF')} to {self._path}.", "text")
