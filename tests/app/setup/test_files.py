import re
from datetime import date, datetime

import pytest

from app.setup import market_config
from app.setup.config import read_config
from app.setup.profiles import read_profile
from app.training.reading import read_lesson
from engine.model.times import local
from gateways.api.errors import UserError
from resources import path_of
from tests.support.paths import ROOT
from tests.support.venue import market_options


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('timezone = "Africa/Johannesburg"', 'timezone = "Mars"', "`timezone` must be a time zone"),
        ("random_end_seconds", "random_end", "unknown field `random_end`"),
        ('schedule = "specialist"', 'schedule = "other"', "no schedule"),
        ("dynamic = 3 }", "dynamic = 0 }", "between 0 and 100"),
        ('"18:15:00" = "closed"', "", "must end with closed"),
        ('"09:00:00" = "continuous"', '"09:00:00" = "halt"', "cannot have halt"),
        ("[limits]", "[limits", "line"),
    ],
)
def test_a_bad_profile_names_its_fault(file, old, new, cause):
    text = path_of("markets/jse.toml").read_text("utf-8")

    with pytest.raises(UserError, match=cause):
        read_profile(str(file(text.replace(old, new))))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[ports]\nfix = 70000", "ports.fix"),
        ("[port]\nfix = 1", "unknown field `port`"),
        ('[feeds.JSE]\na = ""', "`feeds.JSE.a` must be an IPv4 address"),
        ('token = "short"', r"`token` must be 8 to 200 ASCII characters, with no spaces\.$"),
        ('[fast]\nbook_updates = "x"', "must be one of 'incremental', 'snapshot', not 'x'"),
        ("[fast]\nreplay_cache = 1.5", "must be a whole number, from 0 to 1,000,000, not 1.5"),
        ("ports = 5", "`ports` must be a table, not 5"),
        ('[[participants]]\ncomp_id = "A"', r"`participants\[1\]` needs the field `password`"),
        ("a = " + "[" * 5_000, "nested too deeply"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_config_names_its_fault(file, text, cause):
    with pytest.raises(UserError, match=cause):
        read_config(file(text))


def test_the_manual_s_config_is_valid(file):
    manual = (ROOT / "docs/settings.md").read_text("utf-8")

    config = read_config(file(re.search(r"```toml\n(.*?)```", manual, re.DOTALL)[1]))

    assert config.participants[0].comp_id == "ACME1"


@pytest.mark.parametrize(
    ("start", "expected"),
    [(None, datetime(2026, 12, 28, 8, 58)), ("now", datetime(2026, 12, 25, 14, 30))],
)
def test_on_a_holiday_a_new_market_starts_on_the_next_trading_day_unless_it_follows_the_wall(
    monkeypatch, start, expected
):
    monkeypatch.setattr(market_config, "wall_clock", lambda _: datetime(2026, 12, 25, 14, 30))

    drawn = market_config.build_market_config(market_options(day=None, start=start))

    assert local(drawn.start) == expected
    assert date(2040, 12, 25) in drawn.definition.profile.calendar.holidays


READERS = {
    "config": ("# Café\n[limits]\nthrottle = 5\n", "throttle", read_config),
    "profile": (path_of("markets/jse.toml"), "order_size", lambda x: read_profile(str(x))),
    "lesson": (path_of("training/lessons/runaway.toml"), "briefing", read_lesson),
}


@pytest.mark.parametrize("kind", READERS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_what_notepad_saves_loads_and_a_misspelt_key_is_named(file, kind, encoding):
    source, key, read = READERS[kind]
    text = source if isinstance(source, str) else source.read_text("utf-8")
    expected, saved = read(file(text)), text.replace("\n", "\r\n")

    assert read(file(saved.encode(encoding))) == expected
    with pytest.raises(UserError, match=f"unknown field `{key}s`"):
        read(file(saved.replace(f"\n{key} =", f"\n{key}s =").encode(encoding)))
