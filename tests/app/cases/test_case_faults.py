"""A faulty case file is refused, or warned of, with its line and its place."""

from pathlib import Path

import pytest

from app.cases import case
from app.cases.case_interpreter import MARKET_NAMES, ROUND_NAMES
from app.cases.library import CaseLibrary
from app.cases.reading import case_warnings, read_case
from app.cases.round import CaseRound
from app.setup.validation import without_range
from engine.model.reference.profile import Settings
from gateways.api.errors import UserError
from tests.support.small_cases import CRITERIA, ORDER, case_file, started

TENDER = '[[roles.tenders]]\nside = "buy"\nsize = 100\n'
SECOND_ROLE = f'numbers = {{ own = 1 }}\n{ORDER}[[roles]]\ntitle = "Other"\n{CRITERIA}\n'
REFUSED = [
    ({"more": ORDER + 'ends = "strat + 5"'}, r"line 19: roles\[1\].orders\[1\].ends: .*'start'"),
    ({"more": ORDER + ORDER.replace("buy", "long")}, r"line 21: roles\[1\].orders\[2\].side"),
    ({"more": SECOND_ROLE + ORDER.replace("9000", '"own"')}, r"line 26: roles\[2\].orders\[1\]"),
    ({"more": TENDER}, r"line 14: roles\[1\].tenders\[1\]: give a price or a reserve"),
    ({"more": TENDER + 'price = 1\nsymbol = "KRV"'}, "line 18: .*symbol 'KRV'"),
    ({"more": 'desk = "operations"\n' + ORDER}, "only a role at the trader desk"),
    ({"more": "[sizes]\nmid = 3"}, "line 15: sizes.mid: 'mid' has a meaning already"),
    ({"more": "[sizes]\na = 3\n[shocks]\na = 1"}, "line 17: shocks.a: .*among the sizes"),
    ({"more": "[sizes]\na = nan"}, "sizes.a"),
    ({"more": "[[events]]\nat = 10:01:00"}, r"line 14: events\[1\]: give it a headline"),
    ({"more": '[[events]]\ndo = [{ use = "replay" }]'}, "for lessons only"),
    ({"more": '[[events]]\ndo = [{ action = "shok" }]'}, "line 15: .*'shock'"),
    ({"top": "ends_when = \"right('a')\""}, "line 4: ends_when: .*function 'right'"),
    ({"10:02:00": "09:00:00"}, "line 8: market.end: it must be after the start"),
    ({"minutes = 1": "minutes = 200"}, "line 3: minutes: the clock would run at 0.01"),
    ({"more": ORDER.replace("9000", '"{lot}"')}, "line 17: .*braces, which only a text needs"),
    ({"{symbol}": "{symbol"}, "line 2: briefing: a brace has no partner"),
]
REFUSED_ON_OPENING = [
    ({"MBK": "NOPE"}, "line 5: market: NOPE is not listed"),
    ({"market": "date = 2026-03-01"}, "not a trading day"),
    ({"10:0": "20:0"}, "line 6: market.symbols: KRU does not trade"),
    ({"market": "market_breaker = true"}, "line 9: market.market_breaker: it needs"),
    ({"more": ORDER.replace("9000", "0.2")}, "line 17: .*at least one lot"),
    ({"more": 'numbers = { mine = "orders()" }'}, "line 14: .*must be a number or text"),
    ({"more": TENDER + "price = 99"}, "line 17: .*99 is far from the price of "),
    ({"more": "[[events]]\nmove = 80"}, "line 15: .*50% at most"),
    ({"more": '[[events]]\nmove = 1\nat = "end * 9"'}, "line 16: .*not a time of day"),
]


@pytest.mark.parametrize(("changes", "fault"), REFUSED)
def test_a_faulty_file_is_refused_with_its_place(tmp_path, changes, fault):
    with pytest.raises(UserError, match=fault):
        read_case(case_file(tmp_path, **changes))


@pytest.mark.full_size
@pytest.mark.parametrize(("changes", "fault"), REFUSED_ON_OPENING)
def test_a_case_that_cannot_open_is_refused_with_its_place(tmp_path, changes, fault):
    with pytest.raises(UserError, match=fault):
        started(case_file(tmp_path, **changes))


def test_a_case_is_linted_like_a_lesson(tmp_path):
    more = """[[roles.news]]\ntext = "Hello"\nwhen = "session == 'halted' or 'pause'"
[[events]]\nat = 10:30:00\nmove = 1"""
    path = case_file(tmp_path, more)

    wrong_word, bare_word, too_late = case_warnings(read_case(path), path)

    assert "line 16: roles[1].news[1].when" in wrong_word
    assert "'halt'" in wrong_word
    assert "'pause' stands alone" in bare_word
    assert "line 18: events[1].at: the round has ended by then" in too_late
    assert "may mark wrongly" in CaseLibrary(tmp_path).cards()[-1].warning


def test_a_time_that_was_meant_to_count_from_the_start_is_warned_of(tmp_path):
    path = case_file(tmp_path, "[[events]]\nat = 60\nmove = 1")

    [warning] = case_warnings(read_case(path), path)

    assert 'line 15: events[1].at: a number counts from midnight, so write "start + 60"' in warning


def test_the_library_gives_a_faulty_files_card_its_fault(tmp_path):
    case_file(tmp_path, TENDER)

    card = CaseLibrary(tmp_path).cards()[-1]

    assert card.id == "test"
    assert "give a price or a reserve" in card.problem


@pytest.mark.parametrize("title", ["大宗交易与客户订单", "서킷 브레이커", "Продажа", "Société"])
def test_a_title_in_another_script_is_read_as_it_was_written(tmp_path, title):
    example = Path(__file__).parents[3] / "docs/examples/first-case.toml"
    path = tmp_path / "case.toml"
    path.write_text(example.read_text("utf-8").replace("An order and a tender", title), "utf-8")

    assert read_case(path).title == title


def test_a_file_that_is_no_journal_is_not_reopened(tmp_path):
    with pytest.raises(UserError, match=r"test\.toml"):
        CaseRound.reopen(case_file(tmp_path))


def test_every_field_has_a_range_and_is_in_the_manual():
    assert list(without_range(case.Case, {})) == []
    page = (Path(__file__).parents[3] / "docs/case-files.md").read_text("utf-8")
    shapes = [x for x in vars(case).values() if getattr(x, "__module__", "") == case.__name__]
    keys = {key for x in shapes if issubclass(x, Settings) for key in x.__struct_fields__}
    keys -= set(case.MarketSetting.__struct_fields__)

    for word in *keys, *ROUND_NAMES, *MARKET_NAMES:
        assert any(form in page for form in (f"`{word}`", f"`{word} =", f"{word}]")), word
