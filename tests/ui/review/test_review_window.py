"""ALPHA buys 1,000 KRU for a client, when the bid is 9,990 and the offer is 10,010."""

import csv
from datetime import date
from decimal import Decimal

import pytest
from pypdf import PdfReader
from PySide6.QtWidgets import QFileDialog

from tests.support.parents import new_parent
from tests.support.screen import cells, click, dialog_of, settle
from ui.review.window import open_review

INSTRUCTION = "=Be <b>quick</b>"


@pytest.fixture
async def parent(host, script):
    await script.buy(500, at=9_990)
    for price in 10_010, 10_210, 10_400:
        await script.sell(400, at=price)
    [entered] = await host.venue.submit(new_parent("KRU", 1_000, instruction=INSTRUCTION))
    return entered.parent.id


async def opened(window, parent):
    open_review(window.desks.trader, window.desks.views[0], parent)
    await settle(window)
    return dialog_of(window)


async def save(window, review, button, path):
    await click(window, button)
    [chooser] = [one for one in review.findChildren(QFileDialog) if one.isVisible()]
    chooser.fileSelected.emit(str(path))
    chooser.close()
    await settle(window)
    return review.note.text()


async def test_a_review_follows_its_order_and_saves_as_pdf_and_csv(
    window, script, parent, tmp_path
):
    review = await opened(window, parent)
    assert review.findings.verdict.text() == "Nothing has been filled yet."

    await script.buy(1_000, at=10_400, firm="ALPHA", parent=parent)
    await script.to("09:20")
    await settle(window)
    assert review.timer.isActive()
    review.timer.stop()
    review.timer.timeout.emit()
    review.timer.timeout.emit()  # The first query is still in flight, so this one must wait.
    assert review.timer.isActive()
    await settle(window)

    verdict = "The order lost R 1,680.00 (168.0 bp) against the arrival price of 10,000."
    assert review.findings.verdict.text().split() == verdict.split()
    assert review.findings.verdict.property("tone") == "down"
    assert [tile.value.text() for tile in review.tiles] == [
        "1,000", "10,168", "10,168", "100.0%", "168.0 bp worse", "0.0 bp"
    ]  # fmt: skip
    assert cells(review.fills, "Type", "Size", "Price") == [
        ["AT", "400", "10,010"],
        ["AT", "400", "10,210"],
        ["UT", "200", "10,400"],
    ]
    scene = review.chart.plot.shown
    assert [marker.text for marker in scene.markers if marker.price] == [
        "Bought 400 at 10,010",
        "Bought 400 at 10,210",
        "Bought 200 at 10,400",
    ]
    assert list(scene.own_volumes.values()) == [800, 200]
    assert scene.shades[-1].name == "Volatility auction"

    assert "Saved" in await save(window, review, review.save_pdf, tmp_path / "review.pdf")
    first, second = (
        " ".join(page.extract_text().split()) for page in PdfReader(tmp_path / "review.pdf").pages
    )
    for text in (
        verdict,
        INSTRUCTION,
        "Impact cost most",
        "tripped a circuit breaker",
        "Impact R 1,600.00",
    ):
        assert text in first
    assert "UT 200 10,400" in second

    await save(window, review, review.save_csv, tmp_path / "review.csv")
    rows = list(csv.DictReader((tmp_path / "review.csv").read_text("utf-8-sig").splitlines()))
    items = {row["Item"]: row for row in rows}
    parts = [Decimal(row["Cost R"]) for row in rows if row["Section"] == "Split"]
    assert sum(parts) == Decimal(items["Shortfall"]["Cost R"]) == 1_680
    assert [row["Size"] for row in rows if row["Section"] == "Fill"] == ["400", "400", "200"]
    assert items["Instruction"]["Text"] == f"'{INSTRUCTION}"

    market = tmp_path / "mine.sandown"
    market.write_text("A market")
    assert "Cannot write" in await save(window, review, review.save_pdf, market)
    assert market.read_text() == "A market"


async def test_an_earlier_days_review_opens_once_and_a_missing_one_says_so(window, script, parent):
    await script.buy(400, firm="ALPHA", parent=parent)
    await script.to("07:00", date(2026, 3, 3))

    await opened(window, parent)
    review = await opened(window, parent)

    assert review.terms.text().startswith("Expired  ·  Mon 2 Mar 2026, 09:05:00 to ")
    assert review.tiles[0].detail.text() == "600 left"
    assert not review.timer.isActive()
    review.close()
    missing = await opened(window, parent + 1_000)
    assert missing.text() == "There is no review of that client order."
