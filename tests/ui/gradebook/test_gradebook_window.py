import asyncio

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QWidget

from app.classroom.grades import ClassGrades, gradebook_in
from tests.support.classroom import until
from tests.support.grades import attempt, class_of, round_of, scores_in, seat_score
from tests.support.incidents import pages_of
from tests.support.screen import dialog_of, open_menu, type_into
from ui.gradebook.opening import open_gradebook
from ui.gradebook.trainee_pdf import file_names
from ui.gradebook.window import GradebookWindow
from ui.kit import tasks
from ui.kit.theme import DEFAULT_SIZE, theme

Key = Qt.Key


async def idle():
    while tasks._running:
        await asyncio.wait(tasks._running)


@pytest.fixture
def gradebook():
    gradebook = gradebook_in(None)
    gradebook.add_attempt(attempt("Ann", True, True))
    gradebook.add_attempt(attempt("Ann", True, False, day=3))
    grades, roster = ClassGrades(gradebook), class_of(Bob=50, Cy=None)
    grades.follow(roster)
    grades.hand_in(roster, roster.seats[0], 0, attempt("Bob", False, True))
    grades.add_round(roster, round_of(seat_score("Bob", 55, fine=10)))
    return gradebook


@pytest.fixture
async def book(qapp, qtbot, gradebook):
    qapp.setQuitOnLastWindowClosed(False)
    theme.apply("dark", DEFAULT_SIZE)
    qtbot.addWidget(parent := QWidget())
    parent.resize(1280, 720)
    open_gradebook(parent, gradebook)
    await idle()
    window = parent.findChild(GradebookWindow)
    yield window
    await idle()


def shown(book):
    cells = book.grid.cells
    return {
        row.trainee.name: [cells.index(r, c).data() for c in range(2, cells.columnCount())]
        for r, row in enumerate(cells.rows)
    }


def click_cell(book, row, column, modifier=Qt.KeyboardModifier.NoModifier):
    at = book.grid.visualRect(book.grid.cells.index(row, column)).center()
    QTest.mouseClick(book.grid.viewport(), Qt.MouseButton.LeftButton, modifier, at)


def pick(button, text):
    button.click()
    menu = open_menu()
    [action] = [action for action in menu.actions() if action.text().startswith(text)]
    QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())


async def confirm(book):
    dialog_of(book).ok.click()
    await idle()


async def test_the_grid_is_narrowed_by_class_and_by_name(book):
    assert shown(book) == {
        "Ann": ["✓ 100", ""],
        "Bob": ["✗ 50*", "✗ 45"],
        "Cy": ["Not finished", ""],
    }

    QTest.keyClick(book.classes, Key.Key_Down)
    await idle()
    assert list(shown(book)) == ["Bob", "Cy"]
    QTest.keyClicks(book.search, "bo\r")
    book.objectives.click()

    assert shown(book) == {"Bob": ["✗ 50*", "0 of 1*", "1 of 1*", "✗ 45", "25 of 70", "30 of 30"]}
    assert not book.grab().isNull()


async def test_a_cell_opens_the_attempt_that_counts_and_follows_a_waiver(book, gradebook):
    panel = book.attempts
    click_cell(book, 0, 2)
    assert panel.table.only_selected().score == 100
    panel.table.selectRow(0)
    assert "Bid sooner." in panel.debrief.text.toPlainText()
    QTest.keyClick(book.grid, Key.Key_Down)
    assert "not checked by the host" in panel.about.text()
    QTest.keyClick(book.grid, Key.Key_Right)

    gradebook.add_round(round_of(seat_score("Bob", 55, fine=10, waiver="My shock.")))
    book.refresh()
    await idle()

    assert (shown(book)["Bob"][1], panel.table.only_selected().score) == ("✓ 55", 55)
    assert panel.debrief.scorecard.isVisible()
    QTest.keyClick(book.grid, Key.Key_Escape)
    assert (panel.isVisible(), book.isVisible()) == (False, True)


async def test_a_total_is_not_said_to_have_no_attempt(book):
    click_cell(book, 0, 2)
    assert (book.attempts.table.isVisible(), book.attempts.hint.isVisible()) == (True, False)

    click_cell(book, 0, 0)
    assert (book.attempts.table.isVisible(), book.attempts.hint.isVisible()) == (False, True)


async def test_trainees_are_renamed_merged_and_deleted_only_once_confirmed(book, gradebook):
    click_cell(book, 1, 0)
    QTest.keyClick(book.grid, Key.Key_F2)
    type_into(dialog_of(book).name, "ann")
    await confirm(book)
    assert "Merge the two" in dialog_of(book).note.text()
    type_into(dialog_of(book).name, "Rob")
    await confirm(book)
    click_cell(book, 0, 0, Qt.KeyboardModifier.ControlModifier)
    pick(book.trainee_button, "Merge")
    await confirm(book)
    assert list(shown(book)) == ["Ann", "Cy"]

    click_cell(book, 0, 0)
    QTest.keyClick(book.grid, Key.Key_Delete)
    assert dialog_of(book).note.text().startswith("This deletes 4 attempts")
    assert "Ann" in scores_in(gradebook)
    await confirm(book)

    assert list(shown(book)) == list(scores_in(gradebook)) == ["Cy"]


async def save(book, item, path):
    pick(book.export_button, item)
    dialog_of(book).selectFile(str(path))
    dialog_of(book).accept()
    await idle()
    await until(lambda: not book.note.text().endswith("…") and book.note.text())


async def test_the_lesson_attempts_keep_their_columns_and_add_one(book, tmp_path):
    await save(book, "Lesson attempts", path := tmp_path / "results.csv")

    headings, first, *_, last = path.read_text("utf-8-sig").splitlines()
    assert headings == (
        "learner,finished,lesson,seed,percent,passed,objective,points,earned,seconds_to_react,"
        "self_reported"
    )
    assert first == "Ann,2026-03-02 14:30,Queue,2,100,yes,Buy 500,1,1,,no"
    assert last == "Bob,2026-03-02 14:30,Queue,2,50,no,Keep your place,1,1,,yes"


@pytest.mark.full_size
async def test_each_trainee_gets_a_pdf_in_a_new_folder(book, tmp_path):
    await save(book, "A PDF", tmp_path)

    [folder] = tmp_path.iterdir()
    ann, bob, cy = (pages_of(path.read_bytes())[0] for path in sorted(folder.iterdir()))
    assert book.note.text() == f"Saved 3 PDFs to {folder}."
    assert "1, which counts Outside a class 2026-03-02 14:30 100 Passed" in ann
    assert "Not passed, self-reported" in bob
    assert "Not finished" in cy


def test_file_names_are_legal_and_distinct_on_every_system():
    names = "../../a", "A", "con", "?", "*", "Zoë", "Zoe\u0308", "a (2)", "漢" * 60

    assert list(file_names(names)) == [
        *("a.pdf", "A (2).pdf", "con_.pdf", "Trainee.pdf", "Trainee (2).pdf"),
        *("Zoë.pdf", "Zoe\u0308 (2).pdf", "a 2.pdf", "漢" * 50 + ".pdf"),
    ]
