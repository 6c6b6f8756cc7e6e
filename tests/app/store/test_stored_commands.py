"""`verify`, `export` and `markets backup` read every stored format whole, and change nothing."""

import os
import shutil
from contextlib import closing
from typing import NamedTuple

import pytest

from app.cli.markets import Export, export, verify_journal
from app.store import wal
from app.store.copies import back_up_file
from app.store.journal import Journal
from engine.model.times import clock_text
from tests.support.paths import STORED
from tests.support.platforms import posix_only


class Contents(NamedTuple):
    clock: str
    records: int
    exported_rows: list[int]
    state_hash: str


# The first two folders of the second format were killed with rows waiting in the table `recent`.
EXPECTED = {
    "first-format": Contents("09:02:00", 20, [223, 70, 3], "7d86c915"),
    "second-format": Contents("09:06:30", 11, [4, 2, 0], "dbbbfb7b"),
    "second-format-folder": Contents("10:04:30", 18, [142, 43, 4], "49c065ef"),
    "second-format-two-days": Contents("09:01:30", 19, [430, 144, 1], "7dd794fe"),
}


def contents_of(data, capsys):
    [market] = data.glob("markets/*.sandown")
    exported_rows = []
    for what in Export:
        export(what, data)
        exported_rows.append(len(capsys.readouterr().out.splitlines()) - 1)
    verify_journal(data=data)
    state_hash = capsys.readouterr().out.split()[-1][:8]
    with closing(Journal(market)) as journal:
        records = sum(len(journal.read_records(space)) for space in journal.spaces())
        return Contents(clock_text(journal.now), records, exported_rows, state_hash)


def make_read_only(market, monkeypatch):
    """Dangling links stand in for a read-only disk, since permissions would not stop root."""
    log, index = wal.files_beside(market)
    for side_file in [index] if log.exists() else [log, index]:
        side_file.unlink(missing_ok=True)
        side_file.symlink_to(market.parent / "nowhere" / side_file.name)
    monkeypatch.setattr(os, "access", lambda path, mode: mode != os.W_OK)


def stored_bytes(market):
    return [path.read_bytes() for path in (market, wal.log_of(market)) if path.exists()]


def test_every_stored_folder_is_listed():
    assert {current.parent.name for current in STORED.glob("*/current")} == set(EXPECTED)


@pytest.mark.parametrize("name", EXPECTED)
@pytest.mark.parametrize("disk", ["writable", pytest.param("read-only", marks=posix_only)])
def test_a_stored_market_and_its_backup_are_read_whole(name, disk, tmp_path, capsys, monkeypatch):
    data = shutil.copytree(STORED / name, tmp_path / "data")
    restored = shutil.copytree(data, tmp_path / "restored", ignore=shutil.ignore_patterns("*.san*"))
    [market] = data.glob("markets/*.sandown")
    before = stored_bytes(market)

    with monkeypatch.context() as patches:
        if disk == "read-only":
            make_read_only(market, patches)
        assert contents_of(data, capsys) == EXPECTED[name]
        back_up_file(market, restored / "markets" / market.name)

    assert contents_of(restored, capsys) == EXPECTED[name]
    assert stored_bytes(market) == before
