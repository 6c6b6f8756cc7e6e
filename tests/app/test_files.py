import re
from datetime import date, datetime
from pathlib import Path

import pytest

from app.setup import charter
from app.setup.config import Config
from app.setup.files import read_toml
from app.setup.instruments import as_csv, read_instruments
from app.setup.profiles import read_profile
from engine.times import local
from gateways.errors import UserError
from resources import path_of
from tests.support.engine import jse
from tests.support.venue import wishes

HEADER = "id,symbol,name,segment,previous_close\n"
PLAIN = HEADER + "7,CAF,Café Ltd,ZA01,1250\n"


@pytest.fixture
def file(tmp_path):
    def file(content):
        (path := tmp_path / "file").write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        return path

    return file


@pytest.mark.parametrize(
    "content",
    [
        PLAIN.encode("utf-8-sig"),
        PLAIN.encode("utf-16"),
        PLAIN.encode("cp1252"),
        "Our listings\n" + PLAIN.replace("1250", "1 250").replace("7,", "7.0,"),
        PLAIN.replace("1250", "1.25E+03,red").replace("close", "close,colour"),
        PLAIN.replace("\n", "\r\n"),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace(",", ";"),
        PLAIN.replace(",", "\t"),
        "sep=;\n" + PLAIN.replace(",", ";"),
        "\n" + PLAIN.replace(",", " , ") + ",,,,\n",
        'Symbol,ID,Name,Segment,Previous Close,\n"CAF",7,"Café Ltd",ZA01,1250.00,',
    ],
)
def test_an_instrument_list_reads_the_same_however_it_was_saved(file, content):
    expected = read_instruments(file(PLAIN), jse())

    assert read_instruments(file(content), jse()) == expected
    assert (expected[0].name, expected[0].previous_close) == ("Café Ltd", 1_250_000)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "needs a row of headings"),
        (HEADER, "lists 0 instruments"),
        (b"PK\x03\x04\0\0", "not a text file"),
        (PLAIN.replace("1250", "10.000"), "clearly thousands or decimals"),
        (PLAIN + "7,TWO,Two,ZA01,1", "line 3: id 7 is on line 2 too"),
        (PLAIN + "8,CAF,Two,ZA01,1", "line 3: symbol CAF"),
        (PLAIN.replace("ZA01", "ZA15"), "segment must be one of ZA01"),
        (PLAIN.replace("1250", "12.50"), "multiple of the tick"),
        (PLAIN.replace("1250", "1,250"), "under no column"),
        (PLAIN.replace("1250", "-1"), "previous_close must be"),
        (PLAIN.replace(",1250", ""), "previous_close is missing"),
        (PLAIN.replace("Café", '"Café'), "line 2"),
    ],
)
def test_a_bad_instrument_list_says_where_and_why(file, content, cause):
    with pytest.raises(UserError, match=cause):
        read_instruments(file(content), jse())


def test_clean_csv_reads_back_and_holds_no_formula(file):
    built_in = read_instruments(path_of("markets/jse-instruments.csv"), jse())
    sly = read_instruments(file(PLAIN.replace("Café Ltd", "=1+1")), jse())

    assert read_instruments(file(as_csv(built_in)), jse()) == built_in
    assert ",'=1+1," in as_csv(sly)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('timezone = "Africa/Johannesburg"', 'timezone = "Mars"', "no time zone"),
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
        ('[feeds.JSE]\na = ""', "not an IPv4 address"),
        ('token = "short"', "token"),
        ("a = " + "[" * 5_000, "nested too deeply"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_config_names_its_fault(file, text, cause):
    with pytest.raises(UserError, match=cause):
        read_toml(file(text), Config)


def test_the_manual_s_config_is_valid(file):
    manual = (Path(__file__).parents[2] / "docs/settings.md").read_text("utf-8")

    config = read_toml(file(re.search(r"```toml\n(.*?)```", manual, re.DOTALL)[1]), Config)

    assert config.participants[0].comp_id == "ACME1"


@pytest.mark.parametrize(
    ("start", "expected"),
    [(None, datetime(2026, 12, 28, 8, 58)), ("now", datetime(2026, 12, 25, 14, 30))],
)
def test_on_a_holiday_a_new_market_starts_on_the_next_trading_day_unless_it_follows_the_wall(
    monkeypatch, start, expected
):
    monkeypatch.setattr(charter, "wall_clock", lambda _: datetime(2026, 12, 25, 14, 30))

    drawn = charter.draw_up(wishes(day=None, start=start))

    assert local(drawn.start) == expected
    assert date(2040, 12, 25) in drawn.definition.profile.calendar.holidays
