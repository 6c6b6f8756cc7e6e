import os
import shutil

import pytest

from tests.support.incidents import pages_of
from tests.support.paths import ROOT
from tests.support.processes import sandown

pytestmark = pytest.mark.full_size


def test_an_older_releases_day_is_reported_with_no_display_and_left_as_it_was(tmp_path):
    data = shutil.copytree(ROOT / "tests/stored/second-format-two-days", tmp_path / "data")
    [market] = data.glob("markets/*.sandown")
    before = market.read_bytes()
    screens = "DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"
    env = {name: value for name, value in os.environ.items() if name not in screens}
    command = "report", "--data", data, "--out", tmp_path / "day.pdf", "--symbol"

    written = sandown(*command, "KRU", "--from", "2026-03-02T08:00", "--to", "10:00", env=env)
    refused = sandown(*command, "NOPE", env=env)

    assert (written.returncode, written.stderr) == (0, "")
    text = " ".join(pages_of((tmp_path / "day.pdf").read_bytes()))
    assert "Monday 2 March 2026, from 08:00:00 to 10:00:00" in text
    assert "09:02:00 Session KRU: Halted and closed" in text
    assert (refused.returncode, refused.stderr) == (1, "sandown: 'NOPE' is not listed.\n")
    assert market.read_bytes() == before
