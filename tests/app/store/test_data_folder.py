"""The small files of the data folder, where Windows would refuse to replace or delete them."""

import json
from pathlib import Path

import pytest

from app.host.host import Host
from app.setup.market_config import NewMarketOptions
from engine.model.times import clock_text
from tests.support.venue import Script, options


@pytest.fixture
def held_open(monkeypatch):
    """Refuse, as Windows does, to replace or delete `endpoints.json` while it is open."""
    replace, unlink = Path.replace, Path.unlink

    def refuse(path):
        if Path(path).name == "endpoints.json" and Path(path).exists():
            raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(Path, "replace", lambda draft, path: refuse(path) or replace(draft, path))
    monkeypatch.setattr(Path, "unlink", lambda path, **more: refuse(path) or unlink(path, **more))


async def test_a_program_that_holds_the_endpoints_open_stops_nothing(tmp_path, held_open):
    path = tmp_path / "endpoints.json"

    async with Host(options(tmp_path)).running() as host:
        with path.open("rb"):
            await Script(host).to("09:10")
            await host.rewind(host.venue.clock.now - 120_000)
            await host.host_class(None, fresh=True)

        assert clock_text(host.venue.clock.now) == "09:08:00"
        assert json.loads(path.read_text())["class"]["code"] == host.hosting.classroom.roster.code
    assert path.read_text() == ""
    assert not list(tmp_path.glob(".*"))
    async with Host(options(tmp_path, NewMarketOptions())).running() as host:
        assert json.loads(path.read_text())["control"]["token"] == host.token


async def test_a_rewind_completes_though_the_endpoints_cannot_be_written(host, script, caplog):
    (path := host.folder.path / "endpoints.json").unlink()
    path.mkdir()
    await script.to("09:10")

    await host.rewind(host.venue.clock.now - 120_000)

    path.rmdir()
    assert clock_text(host.venue.clock.now) == "09:08:00"
    assert "Cannot write" in caplog.text
    assert await script.buy(1, at=9_000)


async def test_a_market_that_has_gone_from_its_folder_is_mentioned(tmp_path, caplog):
    async with Host(options(tmp_path)).running() as host:
        pass
    host.venue.market.journal.path.unlink()

    async with Host(options(tmp_path)).running():
        assert "was open last, and is no longer there" in caplog.text
