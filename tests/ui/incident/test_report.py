import re
from datetime import time, timedelta

import pytest
from PySide6.QtWidgets import QFileDialog

from app.cli.report import write_report
from app.host.host import Host
from engine.model import actions
from engine.model.ids import order_id
from engine.model.operations.instructor import AbusePattern, Scenario, ScenarioKind
from gateways.api.errors import UserError
from tests.support.engine import MONDAY
from tests.support.incidents import KRU, MARKUP, act, handle_fat_finger, pages_of
from tests.support.screen import click, settle
from tests.support.venue import Script, market_options, options
from ui.incident.dialog import open_report
from ui.incident.greeting import greeting_of
from ui.incident.handover import HandoverWindow

ACCOUNT = f"{MARKUP} Отмена {'W' * 300} the end"


async def save_from(window, dialog, button, path):
    await click(window, button)
    while not (choosers := [x for x in dialog.findChildren(QFileDialog) if x.isVisible()]):
        await settle(window)
    choosers[0].fileSelected.emit(str(path))
    choosers[0].close()
    await settle(window)


@pytest.mark.full_size
async def test_the_desk_and_the_command_write_the_same_report(
    window, operations, host, script, tmp_path
):
    alert = host.venue.history.alerts[await handle_fat_finger(script)]
    await settle(window)
    dialog = open_report(operations, operations.view, alert)
    assert (dialog.since.text(), dialog.until.text()) == ("09:00:00", "09:21:00")
    dialog.account.setPlainText("x" * 4_001)
    await click(window, dialog.ok)
    assert dialog.note.text() == "Your account may have 4,000 characters, and has 4,001."
    dialog.account.setPlainText(ACCOUNT)
    await save_from(window, dialog, dialog.ok, tmp_path / "missing" / "desk.pdf")
    assert dialog.note.text().startswith("Cannot write")
    assert dialog.account.value == ACCOUNT

    await save_from(window, dialog, dialog.ok, tmp_path / "desk.pdf")

    pages = pages_of((tmp_path / "desk.pdf").read_bytes())
    assert "This market is a simulation" in pages[0]
    assert "45 s after the alert. Thandi halted KRU." in pages[0]
    assert f"{MARKUP} Отмена" in pages[0]
    assert "W" * 300 + "theend" in pages[0].replace(" ", "")
    assert "100 10,200 BRAVO CEDAR Cancelled" in " ".join(pages)
    assert "Confirmed by phone" in " ".join(pages)
    assert host.venue.audit(1)[0].action == "Write report"

    market = host.venue.market.journal.path
    await write_report(market, tmp_path / "command.pdf", "kru", "09:00:00", None, "")
    assert pages_of((tmp_path / "command.pdf").read_bytes()) == pages
    (link := tmp_path / "link.pdf").symlink_to(market)
    (alias := tmp_path / "alias.pdf").hardlink_to(market)
    for path in market, link, alias:
        with pytest.raises(UserError, match="Cannot write"):
            await write_report(market, path, "", None, None, "")


@pytest.mark.full_size
async def test_the_handover_greets_a_morning_only_if_something_was_left(
    window, operations, script, tmp_path
):
    greeting = operations.greeting
    await script.to("07:00", MONDAY + timedelta(days=1))
    await settle(window)
    assert not greeting.isVisible()
    await act(script, actions.Suspend, MARKUP, **KRU)

    await script.to("07:00", MONDAY + timedelta(days=2))
    await settle(window)

    assert greeting.isVisible()
    assert greeting.text.text() == "Still in force: 1 suspension."
    await click(window, greeting.read)
    handover = window.findChild(HandoverWindow)
    assert not handover.isModal()
    assert handover.focusWidget() is handover.note
    assert f"Thandi  ·  Exchange initiated: {MARKUP}" in handover.page.toPlainText()
    handover.note.setPlainText(f"Watch {MARKUP}")
    await click(window, handover.leave)
    assert f"Watch {MARKUP}" in handover.page.toPlainText()
    await save_from(window, handover, handover.save, tmp_path / "handover.pdf")
    [page] = pages_of((tmp_path / "handover.pdf").read_bytes())
    assert f"Watch {MARKUP}" in page
    assert "KRU is suspended Tue 3 Mar 07:00:00 Thandi" in page
    said = greeting_of(await operations.view.desk.handover())
    assert said.endswith(f"Wed 4 Mar 07:00:00: Watch {MARKUP}")


@pytest.mark.full_size
async def test_a_spoofs_report_has_its_evidence_its_orders_and_its_book(qapp, stack, tmp_path):
    host = await stack.enter_async_context(
        Host(options(tmp_path, market_options(crowd=True, start=time(9, 30)))).running()
    )
    script, venue = Script(host), host.venue
    spoof = Scenario(ScenarioKind.ABUSE, "KRU", pattern=AbusePattern.LAYERING)
    await act(script, actions.StartScenario, scenario=spoof)
    await script.to("09:40")
    [alert] = [one for one in venue.history.alerts.values() if one.kind == "layering"]

    await write_report(venue.market.journal.path, tmp_path / "x.pdf", "KRU", "09:25", None, "")

    text = " ".join(pages_of((tmp_path / "x.pdf").read_bytes()))
    assert f"The book of KRU around alert {alert.id}" in text
    assert all(f"{one.label} {one.value_text}" in text for one in alert.evidence)
    assert re.search(rf"{order_id(alert.orders[1])} \S+ {alert.firm} .{{,40}} Cancelled 09:", text)
    assert "Stage abuse" not in text


async def test_the_pdf_opens_with_the_summary_and_keeps_text_as_text(qapp, host, script, tmp_path):
    await handle_fat_finger(script)

    await write_report(host.venue.market.journal.path, tmp_path / "x.pdf", "", None, None, ACCOUNT)

    first = pages_of((tmp_path / "x.pdf").read_bytes())[0]
    assert first.startswith("Incident report: the market")
    assert "Thandi halted KRU." in first
    assert MARKUP in first


@pytest.mark.full_size
async def test_an_earlier_account_is_shown_before_it_is_used_and_can_be_deleted(
    window, operations, host, script, tmp_path
):
    alert = host.venue.history.alerts[await handle_fat_finger(script)]
    period = {"since": alert.at, "until": host.venue.clock.now}
    await script.act(actions.RecordReport(symbol="KRU", account="Another matter", **period))
    await settle(window)
    dialog = open_report(operations, operations.view, alert)

    await click(window, dialog.ok)
    while not dialog.ok.isEnabled():
        await settle(window)
    assert (dialog.account.value, dialog.findChildren(QFileDialog)) == ("Another matter", [])
    dialog.account.clear()
    await save_from(window, dialog, dialog.ok, tmp_path / "x.pdf")

    assert "Another matter" not in " ".join(pages_of((tmp_path / "x.pdf").read_bytes()))
