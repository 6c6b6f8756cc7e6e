"""A real venue is killed, and its market is copied, backed up, verified and exported."""

import csv
import shutil
import sqlite3
from contextlib import closing

import pytest

from tests.support.processes import QUIET, control, sandown, serving

pytestmark = pytest.mark.full_size


def test_a_killed_market_is_refused_as_a_bare_copy_and_whole_as_a_backup(tmp_path):
    data, copy, backup = tmp_path / "data", tmp_path / "copy.sandown", tmp_path / "backup.sandown"
    with serving(data, *QUIET, "--free-ports") as (venue, endpoints):
        terms = {"action": "enter_order", "symbol": "KRU", "price": "10010"}
        control(endpoints, "operations", terms | {"firm": "ALPHA", "side": "buy", "size": 900})
        sale = control(
            endpoints, "operations", terms | {"firm": "BRAVO", "side": "sell", "size": 850}
        )
        control(endpoints, "operations", {"action": "cancel_trade", "trade_id": sale["trades"][0]})
        venue.kill()
        venue.wait()
    shutil.copy(market := data / "markets/jse-2026-03-02.sandown", copy)

    refused = sandown("verify", copy)
    saved = sandown("markets", "backup", "jse-2026-03-02", backup, "--data", data)
    shutil.copy(backup, market)
    bought, _ = csv.DictReader(sandown("export", "orders", "--data", data).stdout.splitlines())
    with closing(sqlite3.connect(backup)) as db, db:
        db.execute("INSERT INTO records VALUES ('logins', 'BRAVO1', x'7b')")
    damaged = sandown("verify", backup)

    assert (refused.returncode, saved.returncode, damaged.returncode) == (1, 0, 1)
    assert "Put that log beside it, as copy.sandown-wal" in refused.stderr
    assert "damaged" in damaged.stderr
    assert list(bought.items())[-6:] == [
        ("size", "50"),
        ("filled", "0"),
        ("status", "new"),
        ("entered_size", "900"),
        ("capacity", "P"),
        ("parent", ""),
    ]
