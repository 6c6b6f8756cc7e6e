"""Files of bars and trades, as Yahoo and brokers save them. The prices are made up."""

from datetime import date, datetime, time

import msgspec
import pytest

from app.cli import flags
from app.crowd.recorded_path import PAR
from app.setup.market_config import (
    NewMarketOptions,
    build_market_config,
    ignored_options,
    stored_market_config,
)
from app.setup.paths import columns, reading
from app.setup.paths.reading import FirstDay, read_path
from engine.model.reference.instruments import Instrument
from engine.model.times import DAY, instant
from gateways.api.errors import UserError
from tests.support.engine import MONDAY, THREE, cents, idx, jse
from tests.support.sheets import workbook

DAILY = """Date,Open,High,Low,Close,Adj Close,Volume
2020-03-09,2000.0,2100.0,1700.0,1800.0,1500.1,100
2020-03-10,1500.0,1950.0,1400.0,1900.5,1500.1,100
"""
TRADES = "Date,Time,Price\n2020-03-12,10:00:00,2000\n2020-03-12,13:30:00,1800.5\n"


@pytest.fixture
def read(file):
    def read(content, profile=jse, day=MONDAY):
        share = Instrument(1, "KRU", "Karoo", next(iter(profile().segments)), cents(10_000))
        return read_path(file(content), profile(), share, FirstDay(day, chosen=True))

    return read


def percents(reading, *clocks, day=0, first=MONDAY):
    """The path's levels at these times of a market day, in percent of the previous close."""
    times = (instant(first, time.fromisoformat(clock)) + day * DAY for clock in clocks)
    levels = map(reading.path.level_at, times)
    return [level and round(100 * level / PAR, 1) for level in levels]


def test_a_daily_bar_takes_a_day_and_a_falling_one_has_its_high_first(read):
    path = read(DAILY)
    thirds = "09:00", "11:36:40", "14:13:20", "16:50"

    assert percents(path, "00:00", *thirds, "23:59") == [100, 100, 105, 85, 90, 90]
    assert percents(path, "00:00", "08:30", *thirds, day=1) == [90, 75, 75, 70, 97.5, 95]
    assert percents(path, "09:00", day=2) == [None]
    assert path.preview.summary == (
        "2 days, 2020-03-09 to 2020-03-10. "
        "It ends at -5.0%, with a low of -30.0% and a high of +5.0%."
    )


def test_days_follow_the_market_s_calendar(read):
    friday = date(2026, 3, 6)

    assert percents(read(DAILY, day=friday), "12:00", day=2, first=friday) == [90]
    assert percents(read(DAILY, day=friday), "09:00", day=3, first=friday) == [75]


def test_a_market_on_one_of_the_file_s_dates_starts_there_with_the_overnight_gap(read):
    path = read(DAILY, day=(day := date(2020, 3, 10)))

    assert percents(path, "00:00", "08:30", "16:50", first=day) == [100, 83.3, 105.6]
    assert "close of 2020-03-09 stands for the previous close" in path.preview.notes[2]


def test_a_previous_column_or_a_first_close_alone_stands_for_the_previous_close(read):
    summary = (
        "Tanggal;Sebelumnya;Open Price;Tertinggi;Terendah;Penutupan\n18 Mar 2025;200;0;190;170;180"
    )
    closes = "Date,Close\n2020-03-09,200\n2020-03-10,180\n"

    assert percents(read(summary), "09:00", "14:13:20", "16:50") == [95, 85, 90]
    assert percents(read(closes), "09:00", "12:55", "16:50") == [100, 95, 90]


SAME_DAYS = {
    "null rows": DAILY + "2020-03-11,null,null,null,null,null,null\n",
    "yfinance": "Price,Close,High,Low,Open\nTicker,N.JO,N.JO,N.JO,N.JO\nDate,,,,\n"
    "2020-03-09,1800.0,2100.0,1700.0,2000.0\n"
    "2020-03-10,1900.5000000000000001,1950.0,1400.0,1500.0\n",
    "yfinance of two": "Price,Close,Close,High,High,Low,Low,Open,Open\n"
    "Ticker,A.JO,KRU.JO,A.JO,KRU.JO,A.JO,KRU.JO,A.JO,KRU.JO\nDate,,,,,,,,\n"
    "2020-03-09,1,1800,1,2100,1,1700,1,2000\n2020-03-10,1,1900.5,1,1950,1,1400,1,1500\n",
    "yfinance by ticker": "Ticker,A,A,KRU,KRU,KRU,KRU\nPrice,Open,Close,Open,High,Low,Close\nDate\n"
    "2020-03-09,1,1,2000,2100,1700,1800\n2020-03-10,1,1,1500,1950,1400,1900.5\n",
    "midnights with offsets": DAILY.replace("-09,", "-09 00:00:00+02:00,").replace(
        "-10,", "-10 00:00:00+02:00,"
    ),
    "epoch": DAILY.replace("2020-03-09", "1583704800").replace("2020-03-10", "1583791200000"),
    "Yahoo's page": "Date\tOpen\tHigh\tLow\tClose*\nMar 10, 2020\t1,500\t1,950\t1,400\t1,900.50\n"
    "Mar 10, 2020\t0.5 Dividend\nMar 9, 2020\t2,000\t2,100\t1,700\t1,800\n*Adjusted for splits.",
    "Yahoo's page with its tips": DAILY.replace(
        "Close,Adj Close", "Close Close price adjusted for splits.,Adj Close Adjusted close price"
    ),
    "Indonesian": "Data historis\n\nTANGGAL;TERAKHIR;PEMBUKAAN;TERTINGGI;TERENDAH\n"
    "10/03/2020;1.900,50;1.500;1.950;1.400\n;;;;\n09/03/2020;1.800;2.000;2.100;1.700\nTotal;3.700",
    "American": "Date,Close/Last,Open,High,Low\n"
    "3/10/20,$19.005,$15,$19.50,$14\n3/9/20,$18,$20,$21,$17",
    "several symbols": "<TICKER>,<DATE>,<OPEN>,<HIGH>,<LOW>,<CLOSE>\nA,20200309,1,1,1,1\n"
    "KRU,20200309,2000,2100,1700,1800\nKRU,20200310,1500,1950,1400,1900.5\n",
    "a row of units": DAILY.replace("Volume\n", "Volume\n,ZAc,ZAc,ZAc,ZAc\n"),
    "a repeated row": DAILY + DAILY,
    "workbook": workbook(
        [
            ["Karoo"],
            ["Date", "Open (ZAc)", "High", "Low", "Close"],
            [date(2020, 3, 9), 2000, 2100, 1700, 1800],
            ["Tue, 10-Mar-20", 1500, 1950, 1400, 1900.5],
        ]
    ),
}


@pytest.mark.parametrize("form", SAME_DAYS)
def test_daily_bars_are_read_alike_in_every_form(read, form):
    path, clean = read(SAME_DAYS[form]), read(DAILY)

    assert (path.path, path.preview.summary) == (clean.path, clean.preview.summary)


@pytest.mark.parametrize(
    ("headings", "first", "second"),
    [
        ("Datetime", "2020-03-12 10:00:00+02:00", "2020-03-12 13:30:00+02:00"),
        ("Datetime", "2020-03-12 08:00:00+00:00", "2020-03-12T11:30:00.000Z"),
        ("Datetime", "2020-03-12 04:00:00-04:00", "2020-03-12 07:30:00 GMT-4"),
        ("Datetime", "2020-03-12 13:30:00+05:30", "2020-03-12 17:00:00+0530"),
        ("time", "1584000000", "1584012600000"),
        ("", "12 Mar 2020 10:00 AM", "Mar 12, 2020, 1:30 p.m. SAST"),
        ("Timestamp", "20200312100000", "20200312 1330"),
        ("Date", "43902.4166666667", "43902,5625"),
        ("Tanggal;Jam", "12/03/2020;10.00.00", "12/03/2020;13.30"),
        ("Date", "12.03.20 10.00", "12.03.20 13:30"),
        ("Date;Time", "20200312;100000", "20200312;1330"),
        ("Time", "10h00", "13h30"),
        ("date", "20200312 10:00:00 US/Eastern", "20200312 13:30:00 America/New_York"),
        ("Gmt time", "12.03.2020 08:00:00.000", "12.03.2020 11:30:00.000"),
        ("Date;Time (UTC)", "2020-03-12;08:00", "2020-03-12;11:30"),
        ("Date;Time (GMT+2)", "2020-03-12;10:00", "2020-03-12;13:30"),
    ],
)
def test_a_time_is_read_alike_in_every_spelling(read, headings, first, second):
    assert read(f"{headings};Price\n{first};2000\n{second};1800,5").path == read(TRADES).path


def test_a_workbook_s_times_are_read(read):
    together = [
        ["Date", "Price"],
        [datetime(2020, 3, 12, 10), 2000],
        [datetime(2020, 3, 12, 13, 30), 1800.5],
    ]
    alone = [["Waktu", "Harga"], [time(13, 30), 1800.5], [time(10), 2000]]

    assert read(workbook(together)).path == read(workbook(alone)).path == read(TRADES).path


def test_part_of_a_day_keeps_its_times_and_the_path_ends_with_it(read):
    assert percents(read(TRADES), "09:00", "10:00", "13:30", "13:31") == [100, 100, 90, None]


def test_a_bar_is_played_within_its_own_minutes(read):
    bars = "Time,Open,High,Low,Close\n10:00,100,104,98,102\n10:03,102,103,90,95\n"
    clocks = "10:00", "10:00:59", "10:01:59", "10:02:59", "10:03:59", "10:04:59", "10:05:59"

    assert percents(read(bars), *clocks) == [100, 98, 104, 102, 103, 90, 95]


def test_trades_that_share_a_minute_keep_their_order_when_the_newest_is_first(read):
    path = read("Time,Price\n10:01,99\n10:00,95\n10:00,90\n10:00,100\n")

    assert percents(path, "10:00", "10:00:29", "10:00:59", "10:01") == [100, 90, 95, 99]


def stamped(day, offset, **prices):
    rows = (f"{day} {at[1:3]}:{at[3:]}{offset},{price}\n" for at, price in prices.items())
    return "".join(rows)


def test_a_foreign_day_keeps_its_own_clock_if_that_is_within_the_market_s_hours(read):
    rows = stamped("2010-05-06", "-04:00", t0930=100, t1445=91, t1600=97)

    assert percents(read(f"Date,Price\n{rows}"), "09:30", "14:45", "17:00") == [100, 91, 97]


def test_a_day_of_other_hours_is_fitted_from_open_to_close_even_across_midnight(read):
    hours = (
        ("09 23", 100),
        ("10 02", 80),
        ("10 05", 90),
        ("10 23", 70),
        ("11 02", 60),
        ("11 05", 75),
    )
    path = read("Date,Price\n" + "".join(f"2020-03-{at}:00Z,{price}\n" for at, price in hours))

    assert percents(path, "09:00", "12:55", "16:50") == [100, 80, 90]
    assert percents(path, "09:00", "12:55", "16:50", day=1) == [70, 60, 75]


def test_the_file_s_lunch_is_left_out_and_the_market_s_break_is_passed_over(read):
    rows = stamped("2025-03-18", "", t0900=100, t1000=95, t1100=90, t1400=85, t1500=80, t1600=75)
    path = read(f"Date,Price\n{rows}", idx)

    assert percents(path, "09:46", "11:18", "13:46", "14:04", "14:50") == [95, 85, 82, 80, 75]
    assert percents(path, "11:30", "13:30") == [83.7, 83.7]


def test_a_short_day_of_other_hours_starts_at_the_open_at_its_own_pace(read):
    path = read("Time,Price\n20:30,100\n20:45,91\n21:00,97\n")

    assert percents(path, "09:00", "09:15", "09:30", "09:31") == [100, 91, 97, None]


def test_every_bad_row_is_named_at_once(read):
    rows = (
        "2020-03-13,lots,1,1,-4\n2020-02-30,2000,2000,2000,2000\n2020-03-16,1900,1800,2000,1900\n"
        "2020-03-10,1500,1950,1400,1901\n2020-03-17,19,19,19,19\n2020-03-18 25:00,1,1,1,1\n"
        "2020-03-19,1,900,1,900,1,900,1,900\n"
    )
    with pytest.raises(UserError) as refusal:
        read(DAILY + rows)

    assert str(refusal.value).partition(", ")[2].split("; ") == [
        "row 4, column 'Open': it must be a price, not 'lots'",
        "row 4, column 'Close': it must be a price, not '-4'",
        "row 5, column 'Date': it must have a date such as 2020-03-12, not '2020-02-30'",
        "row 6, column 'High': it is below the low",
        "row 7, column 'Date': row 3 has the same date and time, with other prices",
        "row 8, a price is over 20 times above or below row 3's close",
        "row 9, column 'Date': it must have a time of day such as 09:30, not '2020-03-18 25:00'",
        "row 10, it has more cells than there are headings. Put every price in one unit. "
        "In CSV, quote a value with a comma.",
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "needs a row of headings"),
        ("Code,Close\nKRU,5\n", "with one such as Date or Time"),
        ("Date,Close\n2020-03-09,5\n", "needs at least two prices"),
        ("Date,Close\n02/01/2020,5\n01/02/2020,6", "the day or the month is first"),
        (
            "Time,Price\n09:00,5\n16:00,6\n09:00,7\n16:00,8",
            "row 4, column 'Time': the time goes back",
        ),
        ("Date,Close,Close\n2020-03-09,5,6\n", "two columns that could be the close"),
        ("Date,Code,Close\n2020-03-09,A,5\n2020-03-09,B,6", "has prices of 'A' and 'B', not KRU"),
        ("Time,Price\n10:00,1\n10:01,15\n10:02,200\n10:03,3000", "over 1,000 times"),
    ],
)
def test_a_file_that_cannot_be_followed_is_refused_with_its_cause(read, content, cause):
    with pytest.raises(UserError, match=cause):
        read(content)


def test_sizes_are_limited_and_a_thinned_path_keeps_its_extremes(read, monkeypatch):
    monkeypatch.setattr(reading, "MAX_POINTS", 40)
    monkeypatch.setattr(reading, "MAX_DAYS", 1)
    monkeypatch.setattr(columns, "MAX_ROWS", 301)
    prices = [100 + n % 3 if n != 137 else 50 for n in range(300)]
    rows = "".join(f"{10 + n // 60}:{n % 60:02},{price}\n" for n, price in enumerate(prices))
    path = read(f"Time,Price\n{rows}")

    assert len(path.path.levels) <= 45
    assert percents(path, "09:00", "12:17", "14:59") == [100, 50, 102]
    assert "Only 1 days are played" in read(DAILY).preview.notes[-1]
    with pytest.raises(UserError, match="more than the 301 rows"):
        read(f"Time,Price\n{rows}15:00,100")


def following(path, symbol="KRU", **changes):
    return NewMarketOptions(instruments=THREE, day=MONDAY, follow={symbol: path}, **changes)


def test_a_market_stores_the_path_and_is_then_of_the_user_s_own_prices(file, caplog):
    options = following(path := file(DAILY), "kru")
    stored = stored_market_config(msgspec.json.encode(build_market_config(options)))

    assert "KRU follows file: 2 days" in caplog.text
    assert stored.definition.own_companies
    assert ignored_options(options, stored) == []
    assert ignored_options(following(path, "BVW"), stored) == ["--follow"]
    assert caplog.text.count("follows") == 1
    path.unlink()
    assert ignored_options(options, stored) == ["--follow"]
    assert stored.followed["KRU"].level_at(instant(MONDAY, time(17))) == 900_000


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"crowd": False}, "cannot go with --no-crowd"),
        ({"symbol": "BVWX"}, "such as BVW, not 'BVWX'"),
    ],
)
def test_following_needs_the_crowd_and_a_listed_symbol(file, changes, cause):
    with pytest.raises(UserError, match=cause):
        build_market_config(following(file(DAILY), **changes))


@pytest.mark.parametrize(
    ("texts", "cause"),
    [(["crash.csv"], "must be SYMBOL=FILE"), (["KRU=a", "KRU=b"], "two files for KRU")],
)
def test_the_option_needs_one_file_for_each_symbol(texts, cause):
    with pytest.raises(UserError, match=cause):
        flags.files_to_follow(texts)
