import csv
from datetime import date

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from engine.model.operations.alert_reviews import Conclusion
from gateways.api.alerts import KIND_TITLES, Alert, AlertKind
from tests.support.screen import (
    cells,
    click,
    click_cell,
    confirm,
    dialog_of,
    point,
    settle,
    type_into,
)


def raise_moves(host, how_many):
    for number in range(how_many):
        symbol = ("KRU", "ETO")[number % 2]
        alert = Alert(0, host.venue.clock.now, AlertKind.MOVE, f"Up {number}%", symbol)
        host.venue.history.surveillance.alerts.add(alert)


def queue(operations):
    return [(row.latest.kind, len(row.alerts)) for row in operations.alerts.table.rows.shown()]


async def record(window, detail, conclusion):
    await click(window, detail.record)
    dialog = dialog_of(window)
    assert not dialog.ok.isEnabled()
    await click(window, dialog.finding.buttons[conclusion])
    await confirm(window)


def test_every_kind_of_alert_has_a_title():
    assert set(KIND_TITLES) == set(AlertKind)


async def test_routine_moves_fold_under_the_incident(window, operations, host, script, tmp_path):
    table, detail = operations.alerts.table, operations.alerts.detail
    await script.buy(10, at=12_000)
    raise_moves(host, 26)
    await script.trade(10, at=2_500, symbol="ETO")
    await settle(window)
    assert queue(operations) == [("order", 1), ("self_trade", 1), ("move", 26)]
    assert cells(table, "Severity") == [["▲ High"], ["Medium"], ["Low"]]

    await click_cell(window, table, 2, "Alert")
    assert cells(table, "Alert")[3:5] == [["    Up 25%"], ["    Up 24%"]]
    QTest.keyClick(table, Qt.Key.Key_Left)
    raise_moves(host, 1)
    await script.announce("A repeat has come since the group was chosen")
    await record(window, detail, Conclusion.NO_CASE)
    assert queue(operations)[2:] == [("move", 1)]
    await click(window, operations.alerts.closed)
    assert queue(operations)[2:] == [("move", 1), ("move", 26)]

    table.ask_to_export()
    saving = window.findChild(QFileDialog)
    saving.fileSelected.emit(str(tmp_path / "alerts.csv"))
    saving.close()
    await settle(window)
    titles, *lines = csv.reader((tmp_path / "alerts.csv").read_text("utf-8-sig").splitlines())
    assert (titles[:4], len(lines)) == (["Time", "Kind", "About", "Alert"], 29)
    assert lines[2] == ["09:05", "Move", "ETO", "Up 25%", "", "Low", "No case", "27"]


@pytest.mark.full_size
async def test_an_alert_is_reviewed_over_two_days(window, operations, script):
    table, detail = operations.alerts.table, operations.alerts.detail
    await script.sell(4, at=10_000, firm="BRAVO")
    await script.buy(10, at=12_000)
    await click_cell(window, table, 0, "Alert")
    assert ["Distance", "20%", "10%"] in cells(
        detail.sheets.evidence, "Evidence", "Value", "Threshold"
    )
    assert cells(detail.sheets.links, "What", "Shares", "Outcome") == [
        ["Buy", "10", "6 open, part filled"],
        ["Trade", "4", "CEDAR from BRAVO"],
    ]

    type_into(detail.note, "<b>Phoned</b>\r")
    await click(window, detail.acknowledge)
    await script.to("08:00", date(2026, 3, 3))
    await click_cell(window, table, 0, "Alert")
    assert cells(table, "Time", "Review")[0] == ["2 Mar", "Acknowledged"]
    type_into(detail.note, "A slip")
    await record(window, detail, Conclusion.ERROR)

    assert ("order", 1) not in queue(operations)
    assert detail.sheets.notes.toPlainText().splitlines() == [
        "2 Mar 09:05:00  Operations noted: <b>Phoned</b>",
        "2 Mar 09:05:00  Operations acknowledged it.",
        "08:00:00  Operations closed it (an error): A slip",
    ]
    await click(window, detail.reopen)
    assert queue(operations)[0] == ("order", 1)


@pytest.mark.full_size
async def test_a_note_being_typed_stays_with_its_own_alert(window, operations, script):
    table, detail = operations.alerts.table, operations.alerts.detail
    await script.buy(10, at=12_000)
    await script.trade(10, at=2_500, symbol="ETO")
    await click_cell(window, table, 0, "Alert")
    type_into(detail.note, "Half a thought")

    await click_cell(window, table, 1, "Alert")
    assert detail.note.text() == ""
    await click_cell(window, table, 0, "Alert")
    assert detail.note.text() == "Half a thought"

    type_into(table.search, "itself")
    assert queue(operations) == [("self_trade", 1)]


@pytest.mark.full_size
async def test_f9_halts_the_instrument_of_the_alert_that_an_arrow_key_chose(
    window, operations, script
):
    table = operations.alerts.table
    await script.buy(10, at=12_000)
    await script.trade(10, at=2_500, symbol="ETO")
    await settle(window)
    operations.alerts.open_most_serious()
    assert operations.control.halt.text() == "Halt KRU"

    QTest.keyClick(table, Qt.Key.Key_Down)
    await settle(window)

    assert (operations.control.halt.text(), window.focusWidget()) == ("Halt ETO", table)


@pytest.mark.full_size
async def test_a_pointer_left_over_the_queue_hides_no_alert(window, operations, script):
    await script.trade(10, at=2_500, symbol="ETO")
    await settle(window)
    point(operations.alerts.table, QEvent.Type.Enter)

    await script.buy(10, at=12_000)
    await settle(window)

    assert queue(operations)[0] == ("order", 1)
