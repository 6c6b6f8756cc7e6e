"""Every number and name in a user's file has a range, and a stored market is never held to it."""

from datetime import time
from decimal import Decimal
from typing import Annotated

import pytest
from msgspec import Meta

from app.crowd.config import CrowdConfig
from app.host.host import Host
from app.setup import ranges
from app.setup.config import Config
from app.setup.firms import Firms
from app.setup.market_config import build_market_config
from app.setup.profiles import read_profile
from app.setup.validation import without_range
from engine.model.reference.instruments import Instrument
from engine.model.reference.profile import Profile, Settings
from gateways.api.errors import UserError
from resources import path_of
from tests.support.engine import jse
from tests.support.venue import market_options, options

FILES = {
    Profile: ranges.PROFILE,
    CrowdConfig: ranges.CROWD,
    Firms: ranges.FIRMS,
    Config: ranges.CONFIG,
    Instrument: ranges.LIST,
}


def edited(folder, old, new, name="jse.toml"):
    """The path of a copy of the JSE's profile, with one change in it or in a file beside it."""
    for each in {"jse.toml", name}:
        text = path_of(f"markets/{each}").read_text("utf-8")
        assert each != name or old in text
        (folder / each).write_text(text.replace(old, new, each == name), "utf-8")
    return str(folder / "jse.toml")


@pytest.mark.parametrize("shape", FILES, ids=lambda shape: shape.__name__)
def test_every_field_of_every_file_has_a_range(shape):
    assert list(without_range(shape, FILES[shape])) == []


def test_a_new_field_with_no_range_is_found():
    class Later(Settings):
        bounded: Annotated[int, Meta(gt=0, le=9)]
        switch: bool
        open_ended: Annotated[int, Meta(gt=0)] | None
        wordless: Annotated[str, Meta(pattern="x")]
        rates: dict[str, tuple[Decimal, ...]]

    found = without_range(Later, {"rates": ranges.table(5), "rates.*": ranges.items(5)})

    assert list(found) == ["open_ended", "wordless", "rates.key", "rates.*.*"]


REFUSED = [
    ('"ZA"', '"utils"', "`calendar.country` must be the code of a country"),
    ('"ZA"', '"__class__"', "`calendar.country` must be the code of a country"),
    ('"ZA"', '"ZA"\nholiday_categories = ["feast"]', "must be among public.* not 'feast'"),
    ("static = 10", 'static = "1e-9999999"', "ZA01.tolerances.continuous.static` must be a perc"),
    ("static = 10", 'static = "1e9999999"', "must be a percentage"),
    ("static = 10", "static = nan", "must be a percentage"),
    ("static = 10", 'static = "sNaN"', "must be a percentage"),
    ("static = 10", f'static = "1.{"3" * 5_000}"', "not a text of 5,002 characters"),
    ("Africa/Johannesburg", "Africa", "must be a time zone"),
    ("Africa/Johannesburg", "__init__/x", "must be a time zone"),
    ("Africa/Johannesburg", "a/" * 2_000, "must be a time zone"),
    ("volatility_seconds = 300", "volatility_seconds = 1_000_000_000_000", "from 1 to 86,400"),
    ("random_end_seconds = 30", f"random_end_seconds = 0x{'f' * 9_000}", "more than 30 digits"),
    ("ehl_seconds = 2", "ehl_seconds = inf", "`durations.ehl_seconds` must be a whole number"),
    ('name = "JSE"', f'name = "{"J" * 201}"', "`name` must be one line of up to 200"),
    ('"12-24"', '"Christmas Eve"', r'early_close\[1\]` must be a month and day such as "12-24"'),
    ("[segments.ZA04]", '[segments."ZA 04"]', 'the key `segments."ZA 04"` must be 1 to 8 letters'),
    ('"08:30:00"', '"8.30"', 'the key `schedules.main.normal."8.30"` must be a time such as'),
    ('"08:30:00"', '"7:00"', "`schedules.main.normal` has the key '7:00' twice"),
    ("pace_ms = 6_000", "pace_ms = 0", "`segments.ZA01.pace_ms` must be a whole", "crowd.toml"),
    ("market_percent = ", "market_percent = 90 #", "add up to over 100", "crowd.toml"),
    ("HADEDA", "ALPHA", "names ALPHA, which is not a simulated firm", "crowd.toml"),
    ("move_bp = 75", "move_bp = -10_000", r"`stories\[1\].move_bp` must be", "crowd.toml"),
    ('"BRAVO"', '"BRA VO"', r"`firms\[2\].firm` must be 1 to 20 letters", "firms.toml"),
]


@pytest.mark.parametrize("row", REFUSED, ids=lambda row: row[1][:30])
def test_a_value_outside_its_range_is_refused_in_a_sentence(tmp_path, row):
    old, new, cause, *name = row

    with pytest.raises(UserError, match=cause) as refusal:
        build_market_config(market_options(market=edited(tmp_path, old, new, *name), crowd=True))

    assert "regex" not in str(refusal.value)


def test_a_huge_limit_is_lowered_with_a_warning(tmp_path, caplog):
    profile = read_profile(edited(tmp_path, "99_999_999", "9_223_372_036_854_775_807"))

    assert profile.limits.order_size == 10**12
    assert caplog.messages[0].endswith("Sandown uses 1,000,000,000,000.")


def test_a_month_that_never_comes_is_only_a_warning(tmp_path, caplog):
    read_profile(edited(tmp_path, "[3, 6, 9, 12]", "[3, 13]"))

    assert caplog.messages[0].endswith("from 1 to 12, not 13. It has no effect.")


@pytest.mark.parametrize("spelt", ["08:30", "8:30", "8:30:00"])
def test_a_time_needs_no_seconds_and_no_leading_zero(tmp_path, spelt):
    as_key = read_profile(edited(tmp_path, "08:30:00", spelt))
    as_value = read_profile(edited(tmp_path, "08:00:00", spelt))

    assert as_key.schedules == jse().schedules
    assert as_value.reporting.starts == time(8, 30)


async def test_a_stored_market_reopens_though_its_profile_would_now_be_refused(
    tmp_path, monkeypatch, caplog
):
    market = edited(tmp_path, "volatility_seconds = 300", "volatility_seconds = 100_000")
    command_line = options(tmp_path / "data", market_options(market=market))
    with monkeypatch.context() as earlier_release:
        earlier_release.delitem(ranges.PROFILE, "auctions.volatility_seconds")
        async with Host(command_line).running():
            pass

    async with Host(command_line).running() as host:
        assert host.venue.state.profile.auctions.volatility_seconds == 100_000
    assert "`auctions.volatility_seconds` must be" in caplog.text
