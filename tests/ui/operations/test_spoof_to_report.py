"""A whole incident at the desk: a staged spoof, from its alert to its finding and its report."""

from datetime import time

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog

from app.host.host import Host
from engine.model.actions import StartScenario
from engine.model.operations.alert_reviews import Conclusion
from engine.model.operations.instructor import AbusePattern, Scenario, ScenarioKind
from tests.support.incidents import MARKUP, pages_of
from tests.support.screen import cells, click, confirm, dialog_of, press, settle, type_into
from tests.support.venue import market_options, options
from ui.replay.window import ReplayWindow

SPOOF = Scenario(ScenarioKind.ABUSE, "ETO", firm="JACANA", pattern=AbusePattern.LAYERING)


@pytest.fixture
async def host(stack, tmp_path):
    with_crowd = market_options(crowd=True, start=time(9, 1))
    return await stack.enter_async_context(Host(options(tmp_path, with_crowd)).running())


async def test_a_staged_spoof_goes_from_alert_to_pdf(window, operations, host, script, tmp_path):
    detail = operations.alerts.detail
    await script.act(StartScenario(scenario=SPOOF))
    await script.to("09:05")
    await settle(window)

    await press(window, Qt.Key.Key_A, Qt.Modifier.CTRL | Qt.Modifier.SHIFT)
    [alert] = detail.alerts
    assert (alert.kind, alert.symbol, alert.firm) == ("layering", "ETO", "JACANA")
    assert len(cells(detail.sheets.evidence, "Value")) == len(alert.evidence) > 0
    assert any(text.startswith("Cancelled") for [text] in cells(detail.sheets.links, "Outcome"))
    await click(window, detail.acknowledge)

    live = host.venue.market.exchange.snapshot()
    await click(window, detail.replay)
    replay = window.findChild(ReplayWindow)
    then = [row[1] for side in (replay.book.bids, replay.book.offers) for row in side.rows.shown()]
    layers = [order for order in then if order.order in alert.orders]
    assert len(layers) > 1
    assert {order.firm for order in layers} == {replay.player.episode.highlight.firm} == {"JACANA"}
    assert host.venue.state.orders.keys().isdisjoint(order.order for order in layers)
    assert host.venue.market.exchange.snapshot() == live
    replay.close()

    await click(window, detail.record)
    finding = dialog_of(window)
    await click(window, finding.finding.buttons[Conclusion.ABUSE])
    type_into(finding.reason, MARKUP)
    await confirm(window)
    closed = host.venue.history.alerts[alert.id]
    assert (closed.status, closed.conclusion) == ("closed", "abuse")
    assert all(row.latest.id != alert.id for row in operations.alerts.table.rows.shown())

    await click(window, detail.report)
    await confirm(window)
    saving = window.findChild(QFileDialog)
    saving.fileSelected.emit(str(tmp_path / "spoof.pdf"))
    saving.close()
    await settle(window)

    report = " ".join(pages_of((tmp_path / "spoof.pdf").read_bytes()))
    for words in "Layering", "JACANA", alert.evidence[0].label, "<b>bold</b>":
        assert words in report
    assert "suspected abuse" in report.lower()
