"""The share or index that each warrant and ETF of a list follows."""

import pytest

from app.setup.lists.instruments import as_csv, read_instruments
from gateways.api.lists import ListChoices
from tests.support.engine import jse

SHARES = "Code,Name,Close (c),Sector,Underlying,Gearing\nQUA,Quagga,500,Banks,,\nBOK,Bok,9,Wine,,\n"


@pytest.fixture
def links(file):
    def links(content, **choices):
        listed = read_instruments(file(content), jse(), ListChoices(**choices))
        assert read_instruments(file(as_csv(listed)), jse()) == listed
        return {
            each.symbol: (each.underlying, each.gearing)
            for each in listed
            if (each.underlying, each.gearing) != ("", 1)
        }

    return links


@pytest.mark.parametrize(
    ("row", "link"),
    [
        ("Note,5,,QUA,-4", ("QUA", -4)),
        ("Note,5,,qua.JO,3.8x", ("QUA", 4)),
        ("Fund,5,,all share index,", ("All Share", 1)),
        ("Fund,5,,WINE,2", ("Wine", 2)),
        ("Fund,5,,Banks,", ("Financials", 1)),
        ("Call warrant,5,,BOK,", ("BOK", 3)),
        ("Call warrant,5,,BOK,1", ("BOK", 1)),
        ("Put warrant,5,,BOK,6", ("BOK", -6)),
    ],
)
def test_an_underlying_is_a_symbol_or_an_index(links, row, link):
    assert links(f"{SHARES}X,{row}") == {"X": link}


def test_an_unknown_or_circular_underlying_is_dropped_with_a_warning(links, caplog):
    rows = "A,,5,,Gold,2\nB,,5,,C,\nC,,5,,B,\nD,,5,,D,\nE,,5,,B,\nF,,5,,QUA,99"

    assert links(SHARES + rows) == {"E": ("B", 1), "F": ("QUA", 1)}
    assert "underlying is ignored in rows 4 to 7, such as row 4: it must be a listed" in caplog.text
    assert "gearing is ignored in row 9: it must be a whole number from -20 to 20" in caplog.text


def test_a_list_with_no_such_column_links_the_warrants_that_name_a_share(links, caplog):
    published = (
        "Code,Name,Close (c),Gearing\n"
        "KRU,Karoo Resources Ltd,500,35%\nKAR,Karoo,500,\nBKRJ,Bank Kerinci,500,\n"
        "KRUC,Karoo Resources call warrant,5,\nKARP,KAR 450 put warrant,5,\nBKRJ-W,,5,\n"
        "ELSE,Elsewhere call warrant,5,\nKRH,Karoo Resources Holdings,500,\n"
    )

    assert links(published) == {"KRUC": ("KRU", 3), "KARP": ("KAR", -3), "BKRJ-W": ("BKRJ", 3)}
    assert "follows the share that it names in rows 5 to 7" in caplog.text
    assert "'Gearing' is not read" in caplog.text
    assert links(published, columns={"underlying": ""}) == {}


def test_a_sector_that_has_no_code_keeps_its_name(file):
    listed = read_instruments(file(f"{SHARES}X,,5,Gold  Mining\nY,,5,N/A"), jse())

    assert [each.sector for each in listed] == ["G", "Wine", "Gold Mining", ""]
