"""The trainee's handout has the profile's own times and tolerances, on paper and as a PDF."""

from datetime import time
from decimal import Decimal
from io import BytesIO

import pytest
from msgspec.structs import replace
from pypdf import PdfReader
from PySide6.QtPrintSupport import QPrinter

from app.setup.market_config import NewMarketOptions, build_market_config
from engine.model.reference.profile import Schedule, Tolerance
from engine.model.sessions import Session
from ui.training.handout import handout_of

pytestmark = pytest.mark.usefixtures("qapp")


def profile_of(market):
    return build_market_config(NewMarketOptions(market=market, crowd=False)).definition.profile


def pages_of(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(pdf)).pages]


def test_the_times_and_tolerances_are_the_profile_s():
    jse = profile_of("jse")
    band = {Session.CONTINUOUS: Tolerance(Decimal(12), Decimal("4.50"))}
    day = {
        time(7, 45): Session.OPENING_AUCTION,
        time(8, 5): Session.CONTINUOUS,
        time(14): Session.CLOSED,
    }
    profile = replace(
        jse,
        segments={"ZA01": replace(jse.segments["ZA01"], name="<b>Top", tolerances=band)},
        schedules={"main": Schedule(day)},
        auctions=replace(jse.auctions, volatility_seconds=90),
    )

    text = " ".join(pages_of(handout_of(profile).to_bytes()))

    for expected in (
        "07:45–08:05 Opening auction",
        "ZA01 <b>Top Continuous trading 12% 4.5%",
        "10,450",
        "A volatility auction of 90 seconds",
    ):
        assert expected in text
    assert "09:00" not in text


def test_the_idx_has_limits_ticks_and_a_market_wide_breaker():
    first, second = pages_of(handout_of(profile_of("idx")).to_bytes())

    assert "11:30–13:30 Lunch break" in first
    for expected in "5,000 20%", "2,000 10", "8% 30 minutes", "20% The rest of the day":
        assert expected in second
    assert "Dynamic." not in first + second


def test_a_printer_gets_the_same_two_pages_at_its_own_resolution(tmp_path):
    profile, printer = profile_of("jse"), QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setOutputFileName(str(path := tmp_path / "printed.pdf"))

    assert handout_of(profile).print_on(printer)

    _, second = pages_of(path.read_bytes())
    assert "ZA02 Medium liquid Futures close-out 30% 4%" in second
    printer.setOutputFileName(str(tmp_path / "no folder" / "printed.pdf"))
    assert not handout_of(profile).print_on(printer)
