"""`sandown client`, `sandown kit` and the manual's example."""

import os
import signal
import subprocess
import sys
from configparser import ConfigParser
from pathlib import Path

import pytest

from app.client import terminal
from app.client.kit import kit_for
from gateways.api.errors import UserError
from tests.support.platforms import needs_quickfix, posix_only
from tests.support.processes import MAIN, QUIET, control, process, sandown, serving

pytestmark = pytest.mark.full_size


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    data = tmp_path_factory.mktemp("venue")
    with serving(data, *QUIET, "--free-ports", "--temporary") as (_, endpoints):
        yield data, endpoints


@pytest.fixture
def venue(running):
    control(running[1], "reset", {})
    return running


def client(venue, script, *more, **options):
    return sandown("client", "--data", venue[0], *more, input=script, **options)


@needs_quickfix
def test_a_script_trades_amends_lists_and_cancels(venue):
    offer = {"firm": "CEDAR", "symbol": "KRU", "side": "sell", "size": 40, "price": "10250"}
    control(venue[1], "operations", {"action": "enter_order", **offer})
    first = client(
        venue, "buy 100 kru 10,250  # lifts the offer\n\nsell 5 KRU stop 9000 GTC\nbuy 0 KRU\n"
    )

    script = (
        "buy 7 KRU 9000\namend O00000000002 80 10200\namend #1 8\norders\ncancel 1\ncancel all\n"
    )
    second = client(venue, script + "orders\nquit\nnonsense")

    assert (first.stderr, second.stderr, second.returncode) == ("", "", 0)
    assert first.stdout.splitlines()[1:] == [
        "#1 buy 100 KRU at 10,250: accepted",
        "#1 buy 100 KRU at 10,250: traded 40 at 10,250, 60 left  T000000001",
        "#2 sell 5 KRU stop 9,000: accepted",
        "Rejected (1000): The size must be above zero.",
    ]
    assert second.stdout.splitlines()[1:] == [
        "#1 buy 7 KRU at 9,000: accepted",
        "O00000000002 buy 80 KRU at 10,200: amended",
        "#1 buy 8 KRU at 9,000: amended",
        "O00000000002 buy 80 KRU at 10,200, 40 left",
        "O00000000003 sell 5 KRU stop 9,000, 5 left",
        "#1 buy 8 KRU at 9,000, 8 left",
        "#1 buy 8 KRU at 9,000: cancelled",
        "Mass cancel accepted",
        "O00000000002 buy 80 KRU at 10,200: cancelled",
        "O00000000003 sell 5 KRU stop 9,000: cancelled",
        "No open orders",
    ]


@needs_quickfix
def test_a_script_stops_at_its_first_mistake(venue):
    result = client(venue, "orders\nbuy ten KRU\nbuy 10 KRU 9000\n")

    assert (result.returncode, result.stderr) == (1, "sandown: Line 2: ten is not a number.\n")
    assert control(venue[1], "orders") == []


@needs_quickfix
def test_a_refused_logon_gives_the_venue_s_own_cause(venue):
    result = client(venue, "", env=os.environ | {"SANDOWN_PASSWORD": "wrong"})

    assert result.stderr == "sandown: BRAVO1 could not log on. The password was wrong.\n"


@posix_only
@needs_quickfix
def test_ctrl_c_logs_out(venue):
    with process(MAIN, "client", "--data", venue[0]) as started:
        assert "Logged on" in started.stdout.readline()

        started.send_signal(signal.SIGINT)

        assert started.wait(30) == 0
    assert control(venue[1], "alerts") == []


@pytest.mark.parametrize(
    ("platform", "advice"),
    [("linux", "uv run --extra quickfix"), ("win32", "does not build .* WSL.* sandown kit")],
)
def test_without_quickfix_it_says_what_to_do(monkeypatch, platform, advice):
    monkeypatch.setitem(sys.modules, "quickfix", None)
    monkeypatch.setattr(sys, "platform", platform)

    with pytest.raises(UserError, match=advice):
        terminal.run(None, None)


def test_a_kit_s_session_never_stops_and_so_has_no_schedule(venue, tmp_path):
    """QuickFIX/n refuses a non-stop session that has a start or an end."""
    settings = ConfigParser(interpolation=None)
    settings.read_string(kit_for(venue[1], "BRAVO1", tmp_path)["BRAVO1.cfg"])

    assert settings["SESSION"]["NonStopSession"] == "Y"
    assert not {"starttime", "endtime", "startday", "endday"} & set(settings["SESSION"])


def test_a_kit_is_saved_for_a_chosen_login_and_keeps_a_file_that_was_edited(venue, tmp_path):
    (tmp_path / "CEDARPT1.cfg").write_text("my own")

    sandown("kit", tmp_path, "--data", venue[0], "--login", "CEDARPT1")
    unknown = sandown("kit", tmp_path, "--data", venue[0], "--login", "../x")

    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "CEDARPT1.cfg",
        "CEDARPT1.cfg.1.bak",
        "FIX50SP2.xml",
        "FIXT11.xml",
        "templates.xml",
    ]
    assert f"Port={venue[1]['post_trade']['port']}" in (tmp_path / "CEDARPT1.cfg").read_text()
    assert "There is no login '../x'" in unknown.stderr


@needs_quickfix
def test_the_manual_s_example_suite_passes_outside_the_project(tmp_path):
    example = MAIN.with_name("docs") / "examples" / "test_my_firm.py"
    (tmp_path / example.name).write_bytes(example.read_bytes())
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    plain_pytest = {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTEST_ADDOPTS": ""}

    result = subprocess.run(
        [sys.executable, "-m", "pytest", "-q"],
        cwd=tmp_path,
        env=os.environ | {"PATH": path, **plain_pytest},
        capture_output=True,
        text=True,
        timeout=100,
    )

    assert "2 passed" in result.stdout, result.stdout + result.stderr
