"""What a new market is given, and what a stored one keeps."""

import msgspec
import pytest
from typer.testing import CliRunner

from app.cli.main import cli
from app.setup.market_config import (
    NewMarketOptions,
    build_market_config,
    ignored_options,
    stored_market_config,
)
from gateways.api.errors import UserError
from resources import path_of
from tests.support.engine import THREE

OURS = "Code,Name,Close,Sector\nQUA,Quagga,500,Gold Mining\nQUAC,Quagga call warrant,50,\n"


def has_breaker(options):
    return bool(build_market_config(options).definition.profile.breaker_levels)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("--market idx", True),
        ("--market idx --market-breaker off", False),
        ("--market idx --no-crowd", False),
        ("--market idx --no-crowd --market-breaker ON", True),
        ("--market jse", False),
        ("serve --market idx", False),
        ("serve --market idx --market-breaker on", True),
    ],
)
def test_the_market_breaker_is_on_by_default_only_for_the_idx_with_its_crowd_in_a_window(
    monkeypatch, tmp_path, arguments, expected
):
    launched = []
    monkeypatch.setattr("app.system.why_no_window", lambda: None)
    monkeypatch.setattr("app.cli.serve.run", launched.append)
    monkeypatch.setattr("app.window.launch.run_workstation", lambda run, _: launched.append(run))

    CliRunner().invoke(cli, [*arguments.split(), "--data", str(tmp_path)], catch_exceptions=False)

    assert has_breaker(launched[0].market_options) == expected


@pytest.mark.parametrize("enabled", [False, True])
def test_a_user_s_profile_decides_its_own_market_breaker(file, enabled):
    text = path_of("markets/idx.toml").read_text("utf-8")
    path = file(text.replace("enabled = false", f"enabled = {str(enabled).lower()}"))

    assert has_breaker(NewMarketOptions(str(path), in_window=True)) == enabled


def test_a_profile_with_no_market_breaker_cannot_have_it_switched_on():
    with pytest.raises(UserError, match="The JSE profile has no market-wide breaker"):
        build_market_config(NewMarketOptions(market_breaker=True))


def test_a_stored_market_keeps_its_market_breaker():
    stored = build_market_config(NewMarketOptions("idx", in_window=True))

    assert ignored_options(NewMarketOptions("idx"), stored) == []
    assert ignored_options(NewMarketOptions(market_breaker=False), stored) == ["--market-breaker"]


def test_only_companies_that_are_not_sandown_s_are_a_user_s_own(file):
    def own(**options):
        return build_market_config(NewMarketOptions(**options)).definition.own_companies

    assert (own(), own(market="idx"), own(instruments=THREE)) == (False, False, False)
    assert own(instruments=file(OURS))


def stored_before_underlyings(options):
    """A configuration as it was stored before lists had underlyings and sectors' names."""
    stored = msgspec.to_builtins(build_market_config(options), str_keys=True)
    definition = stored["definition"]
    del stored["followed"], stored["past_days"], definition["own_companies"]
    definition["instruments"] = [[*each[:13], ""] for each in definition["instruments"]]
    return stored_market_config(msgspec.json.encode(stored))


def test_an_older_market_of_a_user_s_list_has_own_companies_and_still_matches_the_list(file):
    options = NewMarketOptions(instruments=file(OURS))
    stored = stored_before_underlyings(options)

    assert stored.definition.own_companies
    assert not stored_before_underlyings(NewMarketOptions()).definition.own_companies
    assert ignored_options(options, stored) == []
    file(OURS.replace("500", "501"))
    assert ignored_options(options, stored) == ["--instruments"]
