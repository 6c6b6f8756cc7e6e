"""Lists in Sandown's own form, with all five of its headings."""

import io
from datetime import date
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

from app.setup.lists.instruments import as_csv, read_instruments
from gateways.api.errors import UserError
from resources import path_of
from tests.support.engine import jse
from tests.support.sheets import workbook

HEADER = "id,symbol,name,segment,previous_close\n"
PLAIN = HEADER + "7,CAF,Café Ltd,ZA01,1250\n"
HEADINGS, ROW = HEADER.strip().split(","), [7, "CAF", "Café Ltd", "ZA01", 1250]


def zipped(name, content):
    with ZipFile(data := io.BytesIO(), "w", ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return data.getvalue()


SAME = [
    *map(PLAIN.encode, ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")),
    "Our listings\n" + PLAIN.replace("1250", "1 250").replace("7,", "7.0,"),
    "Name, symbol and so on\nSegment\n\n" + PLAIN.replace(",", ";"),
    PLAIN.replace("1250", "1.25E+03,red").replace("close", "close,colour"),
    PLAIN.replace("\n", "\r\n"),
    PLAIN.replace("\n", "\r"),
    PLAIN.replace(",", "\t"),
    "sep=;\n" + PLAIN.replace(",", ";"),
    "\n" + PLAIN.replace(",", " , ") + ",,,,\n",
    'Symbol,ID,Name,Segment,Previous  Close,\n"CAF",7,"Café Ltd",ZA01,1250.00,',
    PLAIN.replace("previous_close", "PreviousClose"),
    *(
        PLAIN.replace(",", ";").replace("1250", close)
        for close in ("1250,00", "1.250,00", "1,250.00", "1\xa0250,0", "1'250", "1.250")
    ),
    PLAIN.replace("1250", '"1,250"'),
    workbook([HEADINGS, ROW]),
    workbook([["Notes"]], [["Our listings"], [], [None, *HEADINGS], [], [None, *map(str, ROW)]]),
]


@pytest.mark.parametrize("content", SAME, ids=range(len(SAME)))
def test_a_list_reads_the_same_however_it_was_saved(file, content):
    expected = read_instruments(file(PLAIN), jse())

    assert read_instruments(file(content), jse()) == expected
    assert (expected[0].name, expected[0].previous_close) == ("Café Ltd", 1_250_000)


@pytest.mark.parametrize(
    ("close", "tick", "meant"),
    [
        ("10.000", "0,5", 10_000),
        ("10.000", "0.5", 10),
        ("10,000", "0,5", 10),
        ("10,000", "0.5", 10_000),
    ],
)
def test_a_file_s_other_numbers_show_its_decimal_mark(file, close, tick, meant):
    text = f"id;symbol;name;segment;previous_close;tick\n7;CAF;Café;ZA01;{close};{tick}"

    [read] = read_instruments(file(text), jse())

    assert (read.previous_close, read.tick) == (meant * 1_000, 500)


@pytest.mark.parametrize(("days", "form"), [(0.57, "0%"), (57, '0"%"'), (57, r"0\%")])
def test_a_workbook_s_numbers_dates_and_percentages_are_taken_as_they_show(file, days, form):
    headings = [*HEADINGS, "tick", "listed_on", "days_traded", "fco"]
    row = [*ROW[:4], 12.345, 0.005, date(2001, 2, 3), days, True]
    data = workbook([headings, row], dress=lambda x: setattr(x["H2"], "number_format", form))

    [read] = read_instruments(file(data), jse())

    assert (read.previous_close, read.tick) == (12_345, 5)
    assert (read.listed_on, read.days_traded, read.fco) == (date(2001, 2, 3), 57, True)


BAD = {
    "needs a row of headings": "",
    "lists 0 instruments": HEADER,
    "not a text file": b"\x89PNG\0\0\0",
    "row 2, column previous_close: it must be clearly thousands": PLAIN.replace("1250", "10.000"),
    "row 3, column previous_close: it must be clearly": PLAIN.replace("1250", "1250.0")
    + '8,B,B,ZA01,"1,000"\n9,C,C,ZA01,"5,0"',
    "thousands or decimals, .* not '102.500'": PLAIN.replace("1250", "102.500"),
    "thousands or decimals, .* not '1,250'": PLAIN.replace(",", ";").replace("1250", "1,250"),
    "row 4, column id: .* not 'id'": PLAIN + "\n" + HEADER.replace("close", "close,lot"),
    "row 3, column id: 7 is in row 2 too": PLAIN + "7,TWO,Two,ZA01,1",
    "row 4, column symbol: CAF": PLAIN + "\n8,CAF,Two,ZA01,1",
    "column segment: it must be one of ZA01": PLAIN.replace("ZA01", "ZA15"),
    "multiple of the tick": PLAIN.replace("1250", "12.50"),
    "row 2, column 6: '250' is under no heading": PLAIN.replace("1250", "1,250"),
    "previous_close: it must be a number above zero": PLAIN.replace("1250", "-1"),
    "three decimal places, not '12,50,0'": PLAIN.replace("1250", '"12,50,0"'),
    "column previous_close: there is no price": PLAIN.replace(",1250", ""),
    "row 2: .* Check its quotes": PLAIN.replace("Café", '"Café'),
    "lists 5,001 instruments": HEADER + "x\n" * 5_001,
    "more than the 20,000 rows": HEADER + "x\n" * 1_000_000,
    "larger than the 5,000,000 bytes": " " * 5_000_001,
    "row 2, column previous_close: its formula has no stored value": workbook(
        [HEADINGS, [*ROW[:4], "=1+1"]]
    ),
    "row 2, column symbol: its formula gives #N/A": workbook([HEADINGS, [7, "#N/A", *ROW[2:]]]),
    "a list on each of Sheet and Sheet1": workbook([HEADINGS, ROW], [[*HEADINGS, "lot"], ROW]),
    "is damaged": workbook([HEADINGS, ROW])[:-200],
    "is no xlsx workbook": zipped("content.xml", "<a/>"),
    "unpacks to more than": zipped("xl/worksheets/sheet1.xml", " " * 20_000_001),
    "Save it as plain xlsx": b"\xd0\xcf\x11\xe0" + bytes(100),
}


@pytest.mark.parametrize("cause", BAD)
def test_a_bad_list_says_where_and_why(file, cause):
    with pytest.raises(UserError, match=cause):
        read_instruments(file(BAD[cause]), jse())


def test_clean_csv_reads_back_and_holds_no_formula(file):
    built_in = read_instruments(path_of("markets/jse-instruments.csv"), jse())
    sly = read_instruments(file(PLAIN.replace("Café Ltd", "=1+1;@A1")), jse())

    assert read_instruments(file(as_csv(built_in)), jse()) == built_in
    assert ",'=1+1;'@A1," in as_csv(sly)
    assert read_instruments(file(as_csv(sly)), jse()) == sly
