import pytest
from PySide6.QtGui import QGuiApplication

from tests.support.fix import PASSWORD, new_order
from tests.support.screen import (
    cells,
    click,
    click_cell,
    confirm,
    dialog_of,
    pick_from,
    settle,
    type_into,
)


@pytest.fixture
async def desk(window):
    await click(window, window.tabs.buttons["connections"])
    return window.desks.connections


async def test_the_wire_view_names_tags_and_values_and_masks_the_password(window, desk, client):
    await client.ask("D", new_order("<b>"))
    await click_cell(window, desk.logins.table, 1, "CompID")

    assert cells(desk.logins.table, "State", "Next in", "Next out")[1] == ["Logged on", "5", "5"]
    assert cells(desk.wire.table, "Way", "Number", "Type", "Says")[:2] == [
        ["Out", "4", "ExecutionReport", "New Sell 100 at 10010 [<b>]"],
        ["In", "4", "NewOrderSingle", "Sell 100 at 10010 [<b>]"],
    ]
    await click_cell(window, desk.wire.table, 1, "Type")
    assert ["40", "OrdType", "2  Limit"] in cells(desk.message.table, "Tag", "Name", "Value")
    await click_cell(window, desk.wire.table, desk.wire.table.rows.rowCount() - 1, "Type")
    assert "554=********|" in desk.message.raw.toPlainText()
    assert PASSWORD not in str(cells(desk.message.table, "Value"))


async def test_each_refusal_has_its_exact_cause(window, desk, client, connect):
    client.writer.write(client.frame("0")[:-4] + b"999\x01")
    await client.ask("0")
    for comp_id, password in ("CEDAR1", "wrong"), ("NOBODY", PASSWORD):
        stranger = await connect(comp_id)
        stranger.send_logon({554: password})
        await stranger.is_closed()
    await settle(window)

    notes = [row[1:] for row in cells(desk.wire.table, "Way", "Line", "Says") if row[0] == "Note"]

    assert notes[:2] == [
        ["JSEFIXGW", "This gateway has no login 'NOBODY'."],
        ["CEDAR1", "The password was wrong."],
    ]
    assert "garbled" in notes[2][1]
    assert notes[2][1].endswith("not 999.")
    assert cells(desk.logins.table, "Last refusal")[2] == ["The password was wrong."]


async def test_the_switches_put_faults_in_a_login_s_way(window, desk, client):
    async def switch(text):
        await click(window, desk.logins.switches)
        await pick_from(window, desk.logins.switch_menu, text)

    await click_cell(window, desk.logins.table, 1, "CompID")

    await switch("Skip")
    assert (await client.receive())[34] == "5"
    await switch("Go silent")
    assert cells(desk.logins.table, "State")[1] == ["Silent"]
    await switch("Drop")

    assert await client.is_closed()
    assert desk.result.text() == "Drop line BRAVO1: done."


async def test_a_client_kit_is_saved_for_the_chosen_login(window, desk, tmp_path_factory):
    folder = tmp_path_factory.mktemp("kit")
    await click_cell(window, desk.logins.table, 2, "CompID")

    await click(window, desk.kit)
    dialog_of(window).setDirectory(str(folder))
    dialog_of(window).accept()
    await settle(window)

    assert (
        f"AppDataDictionary={folder.as_posix()}/FIX50SP2.xml" in (folder / "CEDAR1.cfg").read_text()
    )
    assert desk.result.text().startswith("Saved CEDAR1.cfg, FIXT11.xml")


async def test_a_feed_is_shown_decoded_beside_its_bytes_and_given_faults(
    window, desk, script, client
):
    await script.halt(reason=2)
    await click(window, desk.tabs.buttons["Endpoints"])
    await click_cell(window, desk.endpoints.table, 5, "Endpoint")
    await click_cell(window, desk.wire.table, 0, "Type")

    assert cells(desk.endpoints.table, "ID", "State")[0] == ["JSEFIXGW", "1 client"]
    assert cells(desk.wire.table, "Type", "Says")[0] == ["SecurityStatus", "KRU    HALT, reason 2"]
    fields = cells(desk.message.table, "Name", "Value", "Bytes")
    assert ["SecurityID", "1001  KRU", "31 30 30 B1"] in fields
    assert ["SecurityIDSource", "8", "implied"] in fields
    assert next(row[2] for row in fields if row[0] == "SendingTime").endswith(" +13")

    await click(window, desk.endpoints.faults)
    type_into(dialog_of(window).shares[0], "2.5")
    await confirm(window)

    assert cells(desk.endpoints.table, "Endpoint", "State")[4:6] == [
        ["JSE A", "sound"],
        ["JSE B", "loses 2.5%"],
    ]


async def test_with_no_client_the_desk_shows_how_to_connect_and_offers_the_feed(
    window, desk, host, script
):
    guide, port = desk.message.guide, host.endpoints()["fix"]["port"]
    await settle(window)
    assert (guide.isVisible(), desk.wire.first_messages.isVisible()) == (True, True)

    await click(window, guide.copy)
    assert QGuiApplication.clipboard().text().splitlines()[1:] == [
        f"Address: 127.0.0.1:{port}",
        "TargetCompID: JSEFIXGW",
        "SenderCompID: ALPHA1",
    ]
    await click_cell(window, desk.logins.table, 4, "CompID")
    assert (guide.settings["TargetCompID"], guide.command.isVisible()) == ("JSEDCPGW", False)

    await script.halt()
    await click(window, desk.wire.everyone)
    await click(window, desk.wire.first_messages.feed)
    await click_cell(window, desk.wire.table, 0, "Type")
    assert (desk.message.title.text(), guide.isVisible()) == ("SecurityStatus", False)
