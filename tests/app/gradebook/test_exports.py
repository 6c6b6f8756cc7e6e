from datetime import datetime

import pytest
from openpyxl import load_workbook

from app.classroom.grades import ClassGrades, gradebook_in
from app.cli.gradebook import export_gradebook
from gateways.api.errors import UserError
from tests.support.grades import attempt, class_of, round_of, seat_score
from tests.support.incidents import pages_of
from tests.support.processes import sandown


@pytest.fixture
def data(tmp_path):
    gradebook = gradebook_in(tmp_path)
    gradebook.add_attempt(attempt("=1+1", True, False))
    gradebook.add_round(round_of(seat_score("=1+1", 72.5, fine=10), number=3))
    ClassGrades(gradebook).follow(class_of(**{"#N/A": 100}))
    return tmp_path


def test_the_workbook_has_text_as_text_numbers_as_numbers_and_dates_as_dates(data):
    export_gradebook(data, path := data / "out.xlsx", None, None, "")

    workbook = load_workbook(path)

    assert list(workbook["Gradebook"].values)[1:] == [
        ("#N/A", 1, 100, 100, "passed", None, "yes", None, None, None, None),
        (
            *("=1+1", 1, 56.2, 50, "not passed", datetime(2026, 3, 2), "no"),
            *(62.5, "passed", datetime(2026, 3, 3), "no"),
        ),
    ]
    assert {cell.data_type for sheet in workbook for cell in sheet["A"]} == {"s"}
    assert list(workbook["Objectives"].values)[3][2:5] == ("Cost against VWAP", 70, 42.5)
    attempts = list(workbook["Attempts"].values)
    assert attempts[1][7:9] == ("yes", "yes")
    assert attempts[3][4:11] == (datetime(2026, 3, 3, 14, 30), 62.5, "passed", "yes", "no", 1, 10)


def test_the_csv_has_the_chosen_trainees_with_their_objectives(data):
    export_gradebook(data, path := data / "out.csv", None, 0, "1+")

    headings, row = path.read_text("utf-8-sig").splitlines()

    assert '"Queue, self-reported","Queue, points for Buy 500"' in headings
    assert row == "'=1+1,1,56.2,50,not passed,2026-03-02,no,1,0,62.5,passed,2026-03-03,no,42.5,30"


def test_a_mistake_gets_one_line(data):
    for out, class_number, name, problem in (
        (None, None, "", "Give --out"),
        (data / "gradebook.sqlite", None, "", "End the name"),
        (data / "none" / "a.csv", None, "", "Cannot write"),
        (data / "a.csv", 7, "", "There is no class 7"),
        (data / "a.csv", None, "Zed", "No trainee matches"),
    ):
        with pytest.raises(UserError, match=problem):
            export_gradebook(data, out, None, class_number, name)


@pytest.mark.full_size
def test_the_command_saves_a_pdf_for_each_trainee_with_no_display(data):
    done = sandown("gradebook", "--data", data, "--pdfs", data / "pdfs")

    assert (done.returncode, done.stderr) == (0, "")
    pages = {path.name: pages_of(path.read_bytes()) for path in (data / "pdfs").iterdir()}
    assert "Passed, self-reported" in pages["N A.pdf"][0]
    assert "Penalty You tripped a breaker. −10" in pages["1 1.pdf"][0]
