"""Share lists as exchanges, brokers and data sites publish them. The companies are made up."""

from collections import Counter
from datetime import date, time

import pytest
from typer.testing import CliRunner

from app.cli.main import cli
from app.crowd import day_plan
from app.host.host import Host
from app.setup.lists.instruments import as_csv, preview_list, read_instruments
from engine.model.events import OrderAccepted, OrderRejected
from engine.model.times import instant
from gateways.api.errors import UserError
from gateways.api.lists import ListChoices, PriceUnit
from tests.support.engine import cents, idx, jse
from tests.support.sheets import workbook
from tests.support.venue import market_options, options

OWN = "id,symbol,name,segment,previous_close"


@pytest.fixture
def read(file):
    return lambda content, profile=jse, **choices: read_instruments(
        file(content), profile(), ListChoices(**choices)
    )


def closes(instruments):
    return {each.symbol: each.previous_close / cents(1) for each in instruments}


def test_a_symbol_and_a_price_are_enough_and_the_defaults_are_stated(read, caplog):
    first, second = read("Ticker,Close\nQUA,17500\nBOK,2311\n")

    assert (first.id, first.name, first.segment, first.lot) == (1, "QUA", "ZA01", 1)
    assert (second.id, second.previous_close) == (2, cents(2_311))
    assert "id is counted from 1, name is the symbol, segment is ZA01 and lot is 1" in caplog.text


def in_rand(sheet):
    sheet["B2"].number_format, sheet["B3"].number_format = '"R" #,##0.00', "[$R-1C09] 0.00"


JSE_LISTS = {
    "rand in the heading": "Code,Company,Sector,Close (R)\nQUA,Q,Mining,175.00\nBOK,B,Banks,23.11",
    "cents in the heading": "Alpha Code;Closing Price (c)\nQUA;17 500\nBOK;2 311",
    "ZAc": 'SHARE CODE,LAST PRICE ZAc\nQUA,"17,500.00"\nBOK,"2,311.00"',
    "snake case": "ticker_symbol,close_zar\nQUA,175\nBOK,23.11",
    "camel case": "Ticker,LastPriceZAR\nQUA,175\nBOK,23.11",
    "rand in the title": "All prices in rand\n\nCode,Close\nQUA,175\nBOK,23.11",
    "rand signs": "Share;Price\nQUA;R 175,00\nBOK;R23,11",
    "mixed signs": "Code,Price\nQUA,R175\nBOK,2311c",
    "a date in the heading": "Code,Close 2026-03-02 (R),Change (%)\nQUA,175,1.5\nBOK,23.11,-2",
    "Previous and Close": "Code,Previous,Close (c),% Move\nQUA,17400,17500,0.6\nBOK,2300,2311,0.5",
    "a column of currencies": "Symbol,Description,Price,Price - Currency\n"
    "JSE:QUA,Quagga,17500,ZAC\nJSE:BOK,Bok,23.11,ZAR",
    "cents in the heading, beside the currency": "Code,Close (c),Currency\n"
    "QUA,17500,ZAR\nBOK,2311,ZAR",
    "rand in the title's brackets": "Closing prices (rand)\nCode,Close\nQUA,175\nBOK,23.11",
    "Last Close Price": "Code,Last Close Price (c)\nQUA,17500\nBOK,2311",
    "Yahoo's suffix": "Symbol,Price (Intraday),Currency\nQUA.JO,17500.0,ZAc\nBOK.JO,2311.0,ZAc",
    "Reuters' and Bloomberg's": "RIC,PX_LAST (ZAc)\nQUAJn.J,17500\nBOK SJ Equity,2311",
    "a workbook's currency format": workbook(
        [["Code", "Close"], ["QUA", 175], ["BOK", 23.11]], dress=in_rand
    ),
    "texts written as formulas": 'Code,Close (c)\n="QUA",17500\n"=""BOK""",="2311"',
    "exponents": "Code,Close (c)\nQUA,1.75000E+04\nBOK,2.311E+03",
    "an unnamed index": ",Code,Close (c)\n0,QUA,17500\n1,BOK,2311",
    "a workbook": workbook(
        [["Notes"], ["Code"]], [["Closes"], [], ["Code", "Close (R)"], ["QUA", 175], ["BOK", 23.11]]
    ),
}


@pytest.mark.parametrize("shape", JSE_LISTS)
def test_a_jse_list_that_names_its_unit_loads_as_it_is(file, shape):
    preview = preview_list(file(JSE_LISTS[shape]), jse())

    assert closes(preview.instruments) == {"QUA": 17_500, "BOK": 2_311}
    assert (preview.ready, preview.warnings) == (True, ())


@pytest.mark.parametrize("heading", ["Harga (per lot)", "Close per Lot", "Price/lot"])
def test_prices_for_a_whole_lot_are_not_read_as_a_shares(read, heading):
    with pytest.raises(UserError, match="for one share, and is for a lot"):
        read(f"Kode,{heading}\nRUSA,705000", idx, columns={"previous_close": heading})


def test_footers_sections_and_repeated_headings_are_passed_over_with_a_warning(read, caplog):
    listed = read(
        "Code,Name,Close (c)\nResources\nQUA,Q,17500\nCode,Name,Close (c)\nTOTAL,Total Ltd,2311\n"
        "TOTAL,,19811\n\nSource: the exchange\nPrices are delayed, and may be wrong\n*\n,-,(c)"
    )

    assert closes(listed) == {"QUA": 17_500, "TOTAL": 2_311}
    assert "There is no instrument in rows 2, 4, 6 and 8 to 11." in caplog.text


IDX_LISTS = {
    "the day's summary": "\ufeffNo;Kode Saham;Nama Perusahaan;Sebelumnya;Tertinggi;Penutupan\r\n"
    "1;RUSA;Rusa Timur Tbk.;7000;7100;7050\r\n2;KECL;Kecil Sekali Tbk.;2;2;2\r\n",
    "points for thousands": "KODE,HARGA TERAKHIR\nRUSA,7.050\nKECL,2",
    "commas for thousands": "Stock Code;Close\nRUSA;7,050\nKECL;2",
    "rupiah signs": "Emiten;Harga (Rp)\nRUSA;Rp7.050,-\nKECL;Rp. 2,00",
    "Yahoo's suffix": 'Symbol,Name,Last Price\nRUSA.JK,Rusa,"7,050.00"\nKECL.JK,Kecil,2.00',
    "a site's watchlist": '"Nama","Simbol","Terakhir","Perubahan%","Vol."\n'
    '"Rusa","RUSA.JK","7.050","+0,71%","1,25M"\n"Kecil","KECL.JK","2","0,00%","-"',
    "two languages": 'Kode / Code,Price / Book,"Penutupan\nClose"\nRUSA,3,7050\nKECL,1,2',
    "Harga Closing": "Kode;Harga Closing\nRUSA;7050\nKECL;2",
    "Harga per Lembar": "Kode;Harga per Lembar (Rp)\nRUSA;7050\nKECL;2",
    "a portfolio's lots": "Kode,Lot,Harga\nRUSA,37,7050\nKECL,1200,2",
    "a workbook": workbook(
        [["No", "Kode Saham", "Previous", "Close"], [1, "RUSA", 7000, 7050], [2, "KECL", 2, 2]]
    ),
}


@pytest.mark.parametrize("shape", IDX_LISTS)
def test_an_idx_list_loads_as_it_is_in_the_profiles_lots(read, shape):
    listed = read(IDX_LISTS[shape], idx)

    assert closes(listed) == {"RUSA": 7_050, "KECL": 2}
    assert {(each.lot, each.segment) for each in listed} == {(100, "MAIN")}


def test_a_column_called_lot_that_may_count_holdings_gets_a_warning(read, caplog):
    read("Kode,Lot,Harga\nAAAA,100,500", idx)
    read("Kode,Lot Size,Harga\nAAAA,10,500", idx)
    assert "--column lot=" not in caplog.text

    read("Kode,Lot,Harga\nAAAA,10,500\nBBBB,5,500\nCCCC,100,500", idx)
    assert "the lot is not 100 in rows 2 and 3. If it counts lots held" in caplog.text


@pytest.mark.parametrize(
    "content", ["Code,Close\n,(R)\nQUA,175", "Code,Close\nQUA,175\nAll prices in rand"]
)
def test_the_unit_may_stand_under_the_heading_or_in_a_footer(read, content):
    assert closes(read(content)) == {"QUA": 17_500}


def test_sandowns_own_form_keeps_lots_of_one_with_a_warning(read, caplog):
    [listed] = read(f"{OWN}\n7,RUSA.JK,Rusa,MAIN,7050", idx)

    assert (listed.symbol, listed.lot) == ("RUSA.JK", 1)
    assert "trades in lots of 1" in caplog.text


def test_sandowns_own_form_reads_no_heading_but_its_own(read):
    more = f"{OWN},Ticker,Close,Lot Size,Currency\n7,QUA,Quagga,ZA02,500,OTHER,9,50,ZAR"

    assert read(more) == read(f"{OWN}\n7,QUA,Quagga,ZA02,500")


def test_boards_sectors_and_dates_may_be_in_words(read):
    listed = read(
        "Kode;Papan Pencatatan;Sektor;Tanggal Pencatatan;Saham;Harga\n"
        "AAAA;Utama;Barang Baku;09 Des 1997;1.924.688.333;500\n"
        "BBBB;Papan Pengembangan;Financials;14/07/2003;5.000;500\n"
        "CCCC;Acceleration;Technology;01/02/2020;5.000;500\n"
        "DDDD;Ekonomi Baru;-;37816;0;500\n",
        idx,
    )

    assert [(x.segment, x.sector, x.listed_on, x.shares) for x in listed] == [
        ("MAIN", "B", date(1997, 12, 9), 1_924_688_333),
        ("DEV", "G", date(2003, 7, 14), 5_000),
        ("ACCEL", "I", date(2020, 2, 1), 5_000),
        ("MAIN", "", date(2003, 7, 14), None),
    ]


@pytest.mark.parametrize(
    ("heading", "cell", "cause"),
    [
        ("isin", "ZAE0001", "an ISIN of 12 characters"),
        ("sector", "Whatever Comes Next " * 3, "up to 40 characters"),
        ("listed_on", "07/04/2003", "day and month differ by country"),
        ("adv", "plenty", "a whole number"),
        ("shares", "1.23457E+11", "rounded to six"),
        ("lot", "9999999999", "99,999,999 at most"),
        ("fco", "maybe", "yes or no"),
    ],
)
@pytest.mark.parametrize("start", [f"{OWN},{{}}\n1,QUA,QUA,ZA01,5000,", "Code,Close,{}\nQUA,5000,"])
def test_an_optional_cell_that_cannot_be_used_is_a_warning(
    read, caplog, start, heading, cell, cause
):
    assert read(start.format(heading) + cell) == read(start.format(heading))
    assert f"The column {heading} is ignored in row 2: " in caplog.text
    assert cause in caplog.text


def test_an_unknown_board_and_a_repeated_id_get_defaults_in_a_published_list(read, caplog):
    listed = read("ID,Code,Board,Close\n1,AAAA,Pemantauan Khusus,50\n1,BBBB,Utama,50", idx)

    assert [(each.id, each.segment) for each in listed] == [(1, "MAIN"), (2, "MAIN")]
    assert "'Pemantauan Khusus'" in caplog.text


@pytest.mark.parametrize(
    ("content", "expected", "advice"),
    [
        ("Code,Close\nQUA,175.00", 175, "--prices-in major"),
        (f"{OWN}\n1,QUA,Q,ZA01,175.00", 175, "--prices-in major"),
        ("Code,Close\nQUA,175.00\nBOK,23.11", 17_500, "--prices-in minor"),
    ],
)
def test_a_unit_that_the_list_does_not_name_gets_a_warning(read, caplog, content, expected, advice):
    assert closes(read(content))["QUA"] == expected
    assert advice in caplog.text

    caplog.clear()
    assert closes(read(content, prices_in=PriceUnit.MAJOR))["QUA"] == 17_500
    assert "unit" not in caplog.text


def test_the_users_unit_outranks_the_heading_with_a_warning(read, caplog):
    assert closes(read("Code,Close (R)\nQUA,175", prices_in=PriceUnit.MINOR)) == {"QUA": 175}
    assert "the list says otherwise" in caplog.text


def test_a_published_price_goes_to_the_nearest_tick_with_a_warning(read, caplog):
    assert closes(read("Kode,Harga\nAAAA,7051\nBBBB,500", idx)) == {"AAAA": 7_050, "BBBB": 500}
    assert "rounded to the tick in row 2: 7,051 becomes 7,050" in caplog.text


UNPRICED = "Code,Close (c)\nQUA,500\nAAA,\nBBB,-\nCCC,0.00\nBOK,70\nDDD,N/A\n"


def test_rows_with_no_price_are_refused_left_out_or_given_a_default(read):
    with pytest.raises(UserError, match=r"rows 3 to 5 and 7, .* no price.*--unpriced skip"):
        read(UNPRICED)

    assert closes(read(UNPRICED, unpriced="skip")) == {"QUA": 500, "BOK": 70}
    assert list(closes(read(UNPRICED, unpriced=cents(9))).values()) == [500, 9, 9, 9, 70, 9]


def test_a_halted_or_untraded_share_has_no_price(read):
    content = "Code,Close (c)\nQUA,500\nAAA,Halted\nBBB,No trade"

    assert closes(read(content, unpriced="skip")) == {"QUA": 500}


def test_a_list_with_no_prices_at_all_takes_a_default(read):
    content = "Kode,Nama Perusahaan\nRUSA,Rusa Timur Tbk.\nKECL,Kecil Sekali Tbk."

    with pytest.raises(UserError, match=r"rows 2 and 3, .*no column of prices.*PRICE, in rupiah"):
        read(content, idx)
    with pytest.raises(UserError, match="nothing is left"):
        read(content, idx, unpriced="skip")
    assert closes(read(content, idx, unpriced=cents(500))) == {"RUSA": 500, "KECL": 500}


def test_a_decision_about_a_row_lapses_if_another_share_takes_its_place(read):
    decided = {(2, "QUA"): cents(5), (3, "GONE"): "skip"}

    assert closes(read("Code,Close\nQUA,oops\nBOK,7", rows=decided)) == {"QUA": 5, "BOK": 7}


def test_every_bad_row_is_named_at_once(read):
    with pytest.raises(UserError) as refusal:
        read("Code,Close\nQUA,abc\nBOK,5\nBOK,6\nNO GOOD,7\nNIL,\nLOW,-1\n")

    for part in (
        "row 2, column 'Close': it must be a number",
        "row 4, column 'Code': BOK is in row 3 too",
        "row 5, column 'Code': it must be up to 12 letters",
        "row 6, column 'Close': there is no price",
        "row 7, column 'Close': it must be a number above zero",
    ):
        assert part in str(refusal.value)


def test_a_long_run_of_bad_rows_is_named_in_a_short_message(read):
    with pytest.raises(UserError, match=r"row 21, .*'x19'; and more in rows 22 to 901\.$"):
        read("Code,Close\n" + "".join(f"S{n},x{n}\n" for n in range(900)))


AMBIGUOUS = {
    "clearly thousands or decimals": "Code,Close\nQUA,10.000",
    "tick, 1, not 23.11. .*--prices-in major": "Code,Close\nA,175.00\nB,12.00\nC,23.11",
    "two columns that could be the prices.*--column previous_close=": (
        "Code,Close 2026-03-02,Close 2026-03-03\nQUA,5,6"
    ),
    "two columns that could be the symbols": "Ticker,Symbol,Close\nQUA,BOK,5",
    "needs a row of headings.*--column symbol=": "QUA,500\nBOK,70",
    "in cents or rand, and is in rupiah.*--market idx": "Code,Close (Rp)\nRUSA,7050",
    "it must be a number above zero.*'１７５'": "Code,Close\nQUA,１７５",
    "9,999,999 cents at most": "Code,Close\nQUA,1e99",
    "row 2, .*is in dollars": "Code,Close\nQUA,$17.50",
    "row 3, column 'Close': 10,050 has become two cells": "Code,Close,Volume\nA,5,7\nB,10,050",
    "row 3, column 'Close': 10,250 has become two cells": "Code,Close,Sector\nA,5\nB,10,250",
    "row 2, column 'Close': 10,250 has become": "Code,Close,Remark\nB,10,250\nA,5,New",
    "row 2, column previous_close: 10,250 has become": f"{OWN},isin\n1,B,B,ZA01,10,250",
    "row 3, column previous_close: 10,250 has": f"{OWN},adv\n1,A,A,ZA01,5,\n2,B,B,ZA01,10,250,",
    "row 3, column 'Open': 10,250 has become": "Code,Open,Close,Volume\nA,5,6\nB,10,250,10300",
    "row 2, column 3: '250' is under no heading": "Code,Close\nB,10,250",
}


@pytest.mark.parametrize("cause", AMBIGUOUS)
def test_what_is_ambiguous_is_refused_with_its_cause(read, cause):
    with pytest.raises(UserError, match=cause):
        read(AMBIGUOUS[cause])


def test_two_cells_that_may_be_one_number_get_a_warning(read, caplog):
    [listed] = read(f"{OWN},adv\n1,QUA,Quagga,ZA01,10,250")

    assert (listed.previous_close, listed.adv) == (cents(10), 250)
    assert "may have shifted in row 2: 10,250 is read as two cells" in caplog.text


@pytest.mark.parametrize(
    "content",
    [
        f"{OWN},lot\n1,A,A,MAIN,61,100",
        "Kode,Penutupan,Tertinggi\nA,282,290\nB,5000,-",
        "No,Kode,Harga\n1,888,50\n2,B,50",
    ],
)
def test_a_lot_or_a_near_price_after_a_small_price_is_no_shift(file, content):
    preview = preview_list(file(content), idx())

    assert (preview.ready, preview.warnings) == (True, ())


@pytest.mark.parametrize("shape", ["the day's summary", "Yahoo's suffix", "points for thousands"])
def test_an_indonesian_list_points_to_its_market(file, shape):
    assert preview_list(file(IDX_LISTS[shape]), jse()).other_market == "idx"
    assert preview_list(file(IDX_LISTS[shape]), idx()).other_market is None


def test_the_clean_form_of_a_published_list_reads_back(read):
    listed = read(IDX_LISTS["the day's summary"], idx)

    assert read(as_csv(listed), idx) == listed


def run(*arguments):
    return CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)


def test_the_command_line_has_the_choices(file):
    path = file("Shares we like\nWhat;Bid;Mid\nQUA;174;175\nBOK;;\n")
    columns = "--column", "symbol=what", "--column", "price=Mid"

    printed = run("instruments", path, *columns, "--prices-in", "major", "--unpriced", "250")

    assert printed.stdout.splitlines()[1:] == [
        "1,QUA,QUA,ZA01,17500,,1,1,,,no,,100,,,,,,",
        "2,BOK,BOK,ZA01,250,,1,1,,,no,,100,,,,,,",
    ]


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (["--column", "colour=Close"], "must be FIELD=HEADING, not 'colour=Close'. The fields are"),
        (["--column", "price=Mid"], "has no column 'Mid'. Its headings are 'Code', 'Close'"),
        (["--column", "price=1", "--column", "close=2"], "two columns for previous_close"),
        (["--unpriced", "0"], "skip or a price above zero"),
    ],
)
def test_a_wrong_choice_is_named(file, given, cause):
    with pytest.raises(UserError, match=cause):
        run("instruments", file("Code,Close\nQUA,5"), *given)


def test_a_choice_with_no_list_is_refused():
    with pytest.raises(UserError, match="say how to read --instruments"):
        run("serve", "--unpriced", "skip")


def test_a_penny_share_gets_a_segment_whose_breakers_one_tick_does_not_trip(read, caplog):
    listed = read("Code,Close (c)\nAAA,167\nBBB,166\nCCC,99\nDDD,2")

    assert [each.segment for each in listed] == ["ZA01", "ZA02", "ZA03", "ZA03"]
    assert "too low for the circuit breakers of ZA01 in rows 3 to 5" in caplog.text


async def crowded(tmp_path, path, start):
    new_market = market_options(market="idx", instruments=path, crowd=True, start=start)
    async with Host(options(tmp_path / "data", new_market, temporary=True)).running() as host:
        return host.venue.state, list(host.venue.market.journal.events())


async def test_the_crowd_trades_a_published_list_in_lots_even_at_two_rupiah(tmp_path, file):
    state, events = await crowded(tmp_path, file(IDX_LISTS["the day's summary"]), time(9, 10))
    trades = state.today.trades.values()

    assert {(trade.symbol, trade.size % 100) for trade in trades} == {("RUSA", 0), ("KECL", 0)}
    assert max(trade.size for trade in trades) < state.profile.limits.order_size // 2
    assert not [event for event in events if isinstance(event, OrderRejected)]


async def test_the_crowd_spends_no_more_on_a_long_list_than_on_twice_its_top(
    tmp_path, file, monkeypatch
):
    monkeypatch.setattr(day_plan, "FULL_PACE_INSTRUMENTS", 2)
    path = file("Kode,Harga\n" + "".join(f"S{n},5000\n" for n in range(22)))

    state, events = await crowded(tmp_path, path, time(9, 10))

    opened = instant(state.day, time(9))
    orders = Counter(
        x.order.symbol for x in events if isinstance(x, OrderAccepted) and x.at > opened
    )
    assert set(orders) == set(state.listings)
    assert orders.total() < 3 * (orders["S0"] + orders["S1"])


def test_only_so_many_columns_are_read(read):
    wide = "Code,Close," + "x," * 200_000 + "\n" + "".join(f"S{n},500\n" for n in range(500))

    assert len(read(wide)) == 500
