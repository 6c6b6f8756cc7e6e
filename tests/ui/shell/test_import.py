"""The New market dialog: an imported list, a real day and the market-wide breaker."""

from types import SimpleNamespace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog, QWidget

from app.setup.lists.instruments import read_instruments
from app.window.markets import LocalMarketManager
from gateways.api.lists import ListChoices, PriceUnit
from tests.support.design import design_faults
from tests.support.engine import MONDAY, cents, idx
from tests.support.screen import cells, click, click_cell, settle, type_into
from ui.shell.new_market import NewMarketDialog

SHOWN = "Symbol", "Previous close", "Remark"
CRASH = "Date,Open,High,Low,Close\n2020-03-12,100,101,80,85\n"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "ours.csv"


@pytest.fixture
async def window(qtbot, host):
    """A bare parent for the dialog, which is much quicker to make than the workstation."""
    qtbot.addWidget(parent := QWidget())
    parent.desks, parent.markets = SimpleNamespace(views=()), LocalMarketManager(host)
    parent.show()
    yield parent
    await settle(parent)


def opened(window):
    (dialog := NewMarketDialog(window, window.markets, MONDAY)).open()
    dialog.timer.stop()
    return dialog


@pytest.fixture
def importing(window, path):
    async def open_dialog(text):
        path.write_text(text, "cp1252")
        (dialog := opened(window)).choose_list()
        await pick_file(window, path)
        await click(window, dialog.crowd.buttons[False])
        return dialog

    return open_dialog


async def pick_file(window, path):
    [chooser] = [each for each in window.findChildren(QFileDialog) if each.isVisible()]
    chooser.selectFile(str(path))
    chooser.accept()
    await settle(window)


def choose_column(dialog, field, heading):
    menu = dialog.columns.menus[field]
    menu.setCurrentText(heading)
    menu.activated.emit(menu.currentIndex())


def listed(host):
    return {x: y.instrument.previous_close for x, y in host.venue.state.listings.items()}


async def test_the_columns_and_the_unit_are_shown_and_can_be_changed(window, host, importing):
    dialog = await importing("Code;Company;Close;Mid\nCAF;<b>Café</b>;175;176\n")
    menus = dialog.columns.menus

    assert {field: menu.currentText() for field, menu in menus.items() if menu.isVisible()} == {
        "symbol": "Code",
        "previous_close": "Close",
        "name": "Company",
        "segment": "Default: ZA01",
        "lot": "Default: 1",
    }
    assert cells(dialog.rows.table, "Name", "Previous close") == [["<b>Café</b>", "175"]]
    assert dialog.columns.unit.value is PriceUnit.MINOR
    assert "read in cents" in dialog.warnings.text()

    choose_column(dialog, "previous_close", "Mid")
    await click(window, dialog.columns.unit.buttons[PriceUnit.MAJOR])
    assert cells(dialog.rows.table, "Previous close") == [["17,600"]]
    assert not dialog.warnings.isVisible()

    await click(window, dialog.ok)
    assert listed(host) == {"CAF": cents(17_600)}


async def test_headings_that_are_not_known_can_be_chosen(window, importing):
    dialog = await importing("Our shares\nWhat,How much\nQUA,500\n")
    assert dialog.note.text().startswith("ours.csv needs a row of headings")

    choose_column(dialog, "symbol", "What")
    choose_column(dialog, "previous_close", "How much")
    await settle(window)

    assert cells(dialog.rows.table, *SHOWN) == [["QUA", "500", ""]]


async def test_every_bad_row_is_named_and_can_be_typed_or_left_out(window, host, importing):
    dialog = await importing("Code,Close (c)\nQUA,500\nAAA,-\nBBB,lots\nQUA,7\n")
    rows, before = dialog.rows, listed(host)

    assert dialog.note.text().startswith(
        "There is a fault in rows 4 and 5. There is no price in row 3."
    )
    assert cells(rows.table, "Row") == [["3"], ["4"], ["5"], ["2"]]
    for price in "250", "1,300":
        type_into(rows.price, price)
        QTest.keyClick(rows.price, Qt.Key.Key_Return)
        await settle(window)
    await click(window, dialog.ok)
    assert listed(host) == before

    await click(window, rows.leave_out)
    assert cells(rows.table, *SHOWN) == [
        ["AAA", "250", ""],
        ["BBB", "1,300", ""],
        ["QUA", "", "Left out"],
        ["QUA", "500", ""],
    ]
    await click(window, dialog.ok)
    assert listed(host) == {"QUA": cents(500), "AAA": cents(250), "BBB": cents(1_300)}


async def test_rows_with_no_price_can_all_be_left_out_or_given_a_default(window, importing):
    dialog = await importing("Code,Close (c)\nQUA,500\nAAA,\nBBB,0\n")
    rows = dialog.rows

    await click(window, rows.unpriced.buttons["skip"])
    assert dialog.note.text().startswith(
        "1 instrument will be listed, and priced in cents. 2 rows will be left out."
    )

    await click(window, rows.unpriced.buttons["default"])
    assert not dialog.ok.isEnabled()
    type_into(rows.default, "1,000")
    await click_cell(window, rows.table, 1, "Symbol")
    type_into(rows.price, "900")
    await settle(window)
    await click(window, dialog.market.buttons["jse"])
    assert cells(rows.table, "Previous close") == [["1,000"], ["900"], ["500"]]
    assert dialog.ok.isEnabled()


async def test_an_indonesian_list_leads_to_the_idx_unless_the_user_insists(window, host, importing):
    dialog = await importing("Kode Saham;Penutupan\nRUSA;7050\n")

    assert (dialog.market.value, cells(dialog.rows.table, "Lot")) == ("idx", [["100"]])
    assert dialog.exchange_note.isVisible()
    assert (
        dialog.exchange_note.text() == "These look like IDX shares, so the exchange is now the IDX."
    )

    await click(window, dialog.market.buttons["jse"])
    assert (dialog.market.value, cells(dialog.rows.table, "Lot")) == ("jse", [["1"]])
    assert not dialog.exchange_note.isVisible()
    assert dialog.warnings.text().startswith("This looks like a list of IDX shares")

    await click(window, dialog.market.buttons["idx"])
    await click(window, dialog.ok)
    assert host.venue.state.profile.name == "IDX"


async def test_enter_before_the_preview_of_a_change_starts_nothing(window, host, importing):
    dialog, before = await importing("Code,Close\nQUA,175\n"), listed(host)

    dialog.columns.unit.buttons[PriceUnit.MAJOR].click()
    QTest.keyClick(dialog.seed, Qt.Key.Key_Return)
    await settle(window)

    assert (listed(host), cells(dialog.rows.table, "Previous close")) == (before, [["17,500"]])


async def test_a_file_that_has_changed_is_previewed_again_and_not_started(
    window, host, importing, path
):
    dialog, before = await importing("Code,Close\nQUA,175\n"), listed(host)
    shown = await window.markets.preview(path, "jse", ListChoices())
    wanted = dialog.request()._replace(choices=ListChoices(digest=shown.digest))
    path.write_text("Code,Close\nBOK,99\n")

    await click(window, dialog.ok)

    assert (listed(host), cells(dialog.rows.table, "Symbol")) == (before, [["BOK"]])
    assert "has changed since it was previewed" in await window.markets.start_new(wanted)


async def test_the_template_is_a_list_for_the_chosen_exchange(window, path):
    dialog = opened(window)

    await click(window, dialog.market.buttons["idx"])
    await click(window, dialog.template)
    await pick_file(window, path)

    assert dialog.note.text() == f"Saved a template to {path}."
    assert [each.lot for each in read_instruments(path, idx())] == [100] * 3
    dialog.reject()


async def test_a_real_day_is_previewed_and_followed_by_the_chosen_share(window, host, tmp_path):
    (file := tmp_path / "MBK.JO.csv").write_text(CRASH)
    dialog = opened(window)
    panel = dialog.path_panel
    assert not panel.isVisible()

    dialog.start.set(0)
    dialog.choose_real_day()
    await pick_file(window, file)

    assert panel.isVisible()
    assert panel.symbols.currentText() == "MBK"
    assert panel.summary.text().startswith("2020-03-12, played from 09:00 to 16:50. It ends at -15")
    assert "'Open', 'High', 'Low' and 'Close'" in panel.notes.text()
    assert panel.chart.days[0][-1] == -15
    assert not panel.chart.grab().isNull()
    assert design_faults(dialog) == []

    panel.symbols.setCurrentText("TSL")
    panel.symbols.activated.emit(panel.symbols.currentIndex())
    await click(window, dialog.ok)
    assert list(host.venue.market.journal.market_config.followed) == ["TSL"]


async def test_a_bad_real_day_cannot_start_until_it_is_mended(window, path):
    path.write_text(CRASH.replace("85", "<b>"))
    dialog = opened(window)
    dialog.real_day.setText(f'"{path}"')
    await settle(window)
    fault = dialog.path_panel.summary.text()
    assert fault == "ours.csv, row 2, column 'Close': it must be a price, not '<b>'."
    assert not dialog.ok.isEnabled()

    path.write_text(CRASH)
    dialog.refresh()
    await settle(window)
    assert dialog.ok.isEnabled()

    await click(window, dialog.crowd.buttons[False])
    assert "choose Simulated members" in dialog.note.text()
    assert not dialog.ok.isEnabled()


async def test_the_market_breaker_is_offered_for_the_idx_and_follows_the_crowd(window, host):
    dialog = opened(window)
    switch = dialog.market_breaker
    assert not switch.isVisible()

    await click(window, dialog.market.buttons["idx"])
    assert switch.isVisible()
    assert switch.isChecked()
    await click(window, dialog.crowd.buttons[False])
    assert not switch.isChecked()

    switch.click()
    await click(window, dialog.ok)
    assert host.venue.state.profile.breaker_levels
