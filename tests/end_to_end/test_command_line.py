import csv
import json
import os
import shutil
import signal
import socket
import subprocess
import sys

import pytest
from PySide6.QtGui import QImage

from gateways.api.version import VERSION
from tests.support.engine import THREE
from tests.support.platforms import posix_only
from tests.support.processes import MAIN, QUIET, control, process, sandown, serving

pytestmark = pytest.mark.full_size


def complaint(result):
    assert result.returncode != 0
    [line] = result.stderr.splitlines()
    return line


@posix_only
@pytest.mark.parametrize("how", ["SIGINT", "SIGTERM", "api"])
def test_the_venue_stops_cleanly_and_takes_its_endpoints_away(tmp_path, how):
    with serving(tmp_path, *QUIET, "--free-ports") as (venue, endpoints):
        assert (tmp_path / "endpoints.json").stat().st_mode & 0o777 == 0o600
        assert endpoints["pid"] == venue.pid
        if how == "api":
            control(endpoints, "shutdown", {})
        else:
            venue.send_signal(getattr(signal, how))

        assert (venue.wait(30), venue.stderr.read()) == (0, "")
    assert not (tmp_path / "endpoints.json").exists()


def test_a_second_venue_and_a_listener_both_find_the_first(tmp_path):
    with serving(tmp_path, *QUIET, "--free-ports") as (venue, endpoints):
        second = complaint(sandown("serve", "--data", tmp_path, "--free-ports"))
        listen = MAIN, "feed", "listen", "--data", tmp_path, "--json"
        # One pipe takes both streams, since an unread pipe on Windows is full after 4 kB.
        with process(*listen, stderr=subprocess.STDOUT) as listener:
            assert "Listening" in listener.stdout.readline()
            next(line for line in listener.stdout if "JSELVL1P: recovered" in line)
            control(endpoints, "operations", {"action": "halt", "symbol": "KRU"})
            heard = json.loads(next(x for x in listener.stdout if '"MsgType": "f"' in x))

    assert f"process {venue.pid}" in second
    assert "--data" in second
    assert (heard["SecurityID"], heard["SecurityTradingStatus"]) == ("1001", 2)
    assert "No venue is running" in complaint(sandown("feed", "listen", "--data", tmp_path))


def test_a_port_in_use_is_named_with_the_way_out(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as holder:
        port = holder.getsockname()[1]
        (tmp_path / "c.toml").write_text(
            f"[ports]\ncontrol = 0\ndrop_copy = 0\npost_trade = 0\nfix = {port}"
        )

        line = complaint(sandown("serve", "--data", tmp_path, "--config", tmp_path / "c.toml"))

    assert f"FIX port 127.0.0.1:{port} is in use" in line
    assert "--free-ports" in line


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["serve", "--bogus"], "--bogus"),
        (["serve", "--speed", "nan"], "--speed"),
        (["serve", "--start", "25:00"], "--start"),
        (["serve", "--date", "2026-03-07"], "next one is 2026-03-09"),
        (["serve", "--market", "x" * 300], "xxx"),
        (["--seed", "1", "serve"], "after the command"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_mistake_gets_one_line(tmp_path, arguments, cause):
    assert cause in complaint(sandown(*arguments, "--data", tmp_path, "--free-ports"))


def test_an_instrument_list_is_printed_clean():
    lines = sandown("instruments", THREE).stdout.splitlines()

    assert lines[:2] == [
        "id,symbol,name,segment,previous_close,isin,tick,lot,mrs,adv,fco,sub_type,days_traded"
        ",sector,shares,face_value,listed_on,underlying,gearing",
        "1001,KRU,Karoo Resources,ZA01,10000,,1,1,,2400000,yes,,100,,,,,,",
    ]


def test_the_window_opens_and_leaves_a_screenshot(tmp_path):
    picture = tmp_path / "window.png"

    result = sandown(
        "--data",
        tmp_path,
        "--free-ports",
        "--instruments",
        THREE,
        "--exit-after",
        0,
        "--screenshot",
        picture,
    )

    assert result.returncode == 0
    assert "Traceback" not in result.stderr
    assert QImage(str(picture)).size().toTuple() == (1366, 768)


@pytest.mark.skipif(sys.platform != "linux", reason="Elsewhere there is always a display")
@pytest.mark.parametrize("platform", [{}, {"QT_QPA_PLATFORM": "no-such-platform"}])
def test_with_no_window_to_open_it_carries_on_as_serve(tmp_path, platform):
    bare = {
        k: v
        for k, v in os.environ.items()
        if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    }

    result = sandown(
        "--data", tmp_path, *QUIET, "--free-ports", "--exit-after", 0, env=bare | platform
    )

    assert result.returncode == 0
    assert "carries on as `sandown serve`" in result.stderr
    assert "JSEFIXGW" in result.stdout


def test_serve_loads_no_qt():
    check = "import sys, app.cli.main, app.cli.serve; sys.exit('PySide6' in sys.modules)"

    assert subprocess.run([sys.executable, "-c", check], cwd=MAIN.parent).returncode == 0


def test_a_running_market_exports_its_orders_trades_and_audit_trail(tmp_path):
    def exported(what):
        return list(csv.DictReader(sandown("export", what, "--data", tmp_path).stdout.splitlines()))

    with serving(tmp_path, *QUIET, "--free-ports") as (_, endpoints):
        terms = {"action": "enter_order", "symbol": "KRU", "size": 10, "price": "10010"}
        control(endpoints, "operations", terms | {"firm": "ALPHA", "side": "buy", "note": "=A1"})
        control(endpoints, "operations", terms | {"firm": "BRAVO", "side": "sell", "size": 4})

        orders, [trade], [first, _] = map(exported, ("orders", "trades", "audit"))

    assert [(x["firm"], x["filled"]) for x in orders] == [("ALPHA", "4"), ("BRAVO", "4")]
    assert (trade["price"], trade["buy_order"]) == ("10010", orders[0]["id"])
    assert (first["action"], first["reason"]) == ("Enter order", "'=A1")


def test_there_is_a_version_and_help_with_examples():
    assert sandown("--version").stdout == f"Sandown {VERSION}\n"
    assert "sandown serve --temporary" in sandown("serve", "--help").stdout


def test_the_help_shows_no_value_after_a_switch():
    page = sandown("feed", "listen", "--help").stdout

    assert "--json" in page
    assert "<bool>" not in page


def test_stored_markets_are_listed_and_deleted(tmp_path):
    (tmp_path / "markets").mkdir()
    (old := tmp_path / "markets" / "old.sandown").write_bytes(bytes(1_500_000))

    listed = sandown("markets", "list", "--data", tmp_path).stdout
    deleted = sandown("markets", "delete", "old", "--data", tmp_path)

    assert listed.split()[:3] == ["old", "1.5", "MB"]
    assert (deleted.returncode, old.exists()) == (0, False)


def test_an_export_never_overwrites_a_market(tmp_path):
    shutil.copytree(MAIN.parent / "tests" / "stored" / "first-format", tmp_path, dirs_exist_ok=True)
    [market] = tmp_path.glob("markets/*.sandown")
    whole = market.read_bytes()

    refused = sandown("export", "trades", "--data", tmp_path, "--out", market)

    assert (refused.returncode, market.read_bytes() == whole) == (1, True)
    assert "one of Sandown's own files" in refused.stderr
