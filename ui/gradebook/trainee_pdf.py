"""A trainee's record as a PDF, and a folder of them. No function here touches a widget."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from datetime import date
from itertools import count as numbers_from
from pathlib import Path

from engine.model.wording import count
from gateways.api.grade_grid import (
    SELF_REPORTED,
    WHICH_COUNTS,
    GradeCell,
    GradeGrid,
    GradeRow,
    figure,
    result_of,
)
from gateways.api.gradebook import Debrief, Grade, GradebookService, SeatRound
from gateways.api.saving import save_bytes
from gateways.api.scores import Penalty
from ui.gradebook.words import attempt_count, time_text, verdict
from ui.kit.pdf import PdfReport

_MAX_STEM_LENGTH = 50
"""At four bytes a character, this leaves a name within the 255 bytes that file systems allow."""
_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)[0-9¹²³]", re.IGNORECASE)
"""The names that Windows keeps for its devices."""


def trainee_pdf(gradebook: GradebookService, grid: GradeGrid, row: GradeRow) -> bytes:
    """Returns a summary of a trainee's exercises, and then each one's objectives and attempts."""
    cells = [
        (exercise, row.cells[exercise]) for exercise in grid.exercises if exercise in row.cells
    ]
    report = PdfReport(row.trainee.name, "Sandown gradebook")
    report.note(f"{grid.scope or 'Every lesson and case'}, as of {date.today()}")
    if not cells:
        report.paragraph("No lesson or case has been attempted.")
        return report.to_bytes()
    average = "" if row.average is None else f" The average score is {figure(row.average)} of 100."
    report.paragraph(f"Passed {row.passes} of {count(len(cells), 'exercise')}.{average}")
    report.table(
        ("Exercise", "Kind", "Finished", "Score", "Result", "Attempts"),
        [
            (x.title, x.kind.title(), *_outcome(cell.counted), str(attempt_count(cell)))
            for x, cell in cells
        ],
        numbers=(3, 5),
        widths=(32, 8, 18, 7, 26, 9),
    )
    report.note(WHICH_COUNTS)
    if any(grade.self_reported for _, cell in cells for grade in cell.grades):
        report.note(f"Self-reported: {SELF_REPORTED}")
    for exercise, cell in cells:
        if cell.counted.objectives or len(cell.grades) > 1:
            report.heading(exercise.title)
            _add_exercise(report, grid, cell, gradebook.debrief(cell.counted.id))
    return report.to_bytes()


def save_trainee_pdfs(folder: Path, gradebook: GradebookService, grid: GradeGrid) -> Iterator[Path]:
    """Saves a PDF for each row, and yields its path. Raises OSError or UserError."""
    folder.mkdir(exist_ok=True)
    names = file_names(row.trainee.name for row in grid.rows)
    for row, name in zip(grid.rows, names, strict=True):
        save_bytes(folder / name, trainee_pdf(gradebook, grid, row))
        yield folder / name


def file_names(trainees: Iterable[str]) -> Iterator[str]:
    """Yields a name for each trainee's PDF that is legal, and distinct, on every system."""
    taken: set[str] = set()
    for name in trainees:
        kept = (x if unicodedata.category(x)[0] in "LMN" or x in "-_'" else " " for x in name)
        stem = " ".join("".join(kept).split())[:_MAX_STEM_LENGTH].strip(" -") or "Trainee"
        stem = f"{stem}_" if _DEVICE.fullmatch(stem) else stem
        choices = (f"{stem} ({n}).pdf" if n > 1 else f"{stem}.pdf" for n in numbers_from(1))
        chosen = next(choice for choice in choices if _folded(choice) not in taken)
        taken.add(_folded(chosen))
        yield chosen


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKD", name).upper().casefold()


def _outcome(grade: Grade) -> tuple[str, str, str]:
    """Returns a grade's time, score and result."""
    result = result_of(grade).capitalize() + (", self-reported" if grade.self_reported else "")
    return time_text(grade), "" if grade.score is None else figure(grade.score), result


def _add_exercise(
    report: PdfReport, grid: GradeGrid, cell: GradeCell, debrief: Debrief | None
) -> None:
    grade = cell.counted
    where = grid.class_titles.get(grade.class_number, "")
    marked = " The score is self-reported." if grade.self_reported else ""
    report.paragraph(f"{where}.{marked}", lead=f"{verdict(grade)}.")
    if rows := _objective_rows(grade, debrief):
        report.table(("Objective", "Comment", "Points"), rows, numbers=(2,), widths=(36, 51, 13))
    if len(cell.grades) > 1:
        report.table(
            ("Attempt", "Class", "Finished", "Score", "Result"),
            [
                (
                    f"{number}, which counts" if each is grade else str(number),
                    grid.class_titles.get(each.class_number, ""),
                    *_outcome(each),
                )
                for number, each in enumerate(cell.grades, 1)
            ],
            numbers=(3,),
            widths=(18, 24, 18, 8, 32),
        )


def _objective_rows(grade: Grade, debrief: Debrief | None) -> list[tuple[str, str, str]]:
    penalties = []
    if isinstance(debrief, SeatRound):
        comments = [f"{x.measured} {x.advice}".strip() for x in debrief.seat.criteria]
        penalties = [_penalty_row(x) for x in debrief.seat.penalties]
    elif debrief:
        comments = ["Met." if x.met else f"Not met. {x.advice}" for x in debrief.scores]
    else:
        comments = [""] * len(grade.objectives)
    objectives = [
        (objective.title, comment, f"{figure(objective.earned)} of {figure(objective.points)}")
        for objective, comment in zip(grade.objectives, comments, strict=False)
    ]
    return objectives + penalties


def _penalty_row(penalty: Penalty) -> tuple[str, str, str]:
    if penalty.waiver:
        return "Penalty, waived", f"{penalty.text}\nReason: {penalty.waiver}", "0"
    return "Penalty", penalty.text, f"−{figure(penalty.points)}"
