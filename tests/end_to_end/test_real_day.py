"""The crowd follows a recorded crash, from the command line's options to the breakers."""

from datetime import time

import pytest
from typer.testing import CliRunner

from app.cli.main import cli
from app.host.host import Host
from app.setup.market_config import NewMarketOptions
from engine.model.sessions import Session
from tests.support.engine import MONDAY, THREE
from tests.support.venue import Script, options

CRASH = "Datetime,Close\n" + "".join(
    f"2020-03-12 {clock}+00:00,{price}\n"
    for clock, price in [("19:00", 50), ("19:04", 50), ("19:07", 43), ("19:40", 43)]
)
"""Four calm minutes and then a fall of 14%, at hours that start it at the market's open."""


@pytest.fixture
def serve(monkeypatch, tmp_path):
    """Return the host that `sandown serve` would run with these options, paused at 09:03."""

    def serve(*arguments):
        launched = []
        monkeypatch.setattr("app.cli.serve.run", launched.append)
        fixed = "--date", MONDAY, "--start", time(9, 3), "--speed", 0, "--seed", 1, "--free-ports"
        words = map(str, ("serve", "--data", tmp_path, *fixed, *arguments))
        CliRunner().invoke(cli, list(words), catch_exceptions=False)
        return Host(launched[0])

    return serve


async def test_a_recorded_crash_trips_a_share_s_breaker_without_its_file(serve, file, tmp_path):
    def percent(listing):
        return 100 * listing.statistics.mark / listing.statistics.previous_close

    path = file(CRASH)
    async with serve("--instruments", THREE, "--follow", f"KRU={path}").running() as host:
        assert percent(host.venue.state.listings["KRU"]) == pytest.approx(100, abs=1)
    path.unlink()

    async with Host(options(tmp_path, NewMarketOptions())).running() as host:
        await Script(host).to("09:08")
        assert host.venue.state.listings["KRU"].session is Session.VOLATILITY_AUCTION
        await Script(host).to("09:35")
        assert percent(host.venue.state.listings["KRU"]) == pytest.approx(86, abs=1)
        assert {event.news.headline[:9] for event in host.venue.history.news} == {"SIMULATED"}


async def test_a_recorded_crash_halts_the_whole_market(serve, file, tmp_path):
    (shares := tmp_path / "shares.csv").write_text("Code,Close,Shares\nBIG,4500,900\nTINY,500,1\n")
    market = "--market", "idx", "--market-breaker", "on", "--instruments", shares

    async with serve(*market, "--follow", f"BIG={file(CRASH)}").running() as host:
        assert host.venue.state.listings["TINY"].session is Session.CONTINUOUS
        await Script(host).to("09:15")
        assert host.venue.state.listings["TINY"].session is Session.HALT
