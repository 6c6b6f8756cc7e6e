"""Day summaries, and the events of earlier days."""

import shutil
from contextlib import closing
from datetime import time, timedelta

import pytest

from app.setup.market_config import build_market_config
from app.store import rewind_points
from app.store.copies import back_up_file, save_without_logins
from app.store.journal import Journal
from app.store.past import day_events, stored_days
from app.store.summaries import add_summaries, read_summaries, read_summary, summarised_days
from app.store.writes import DaySummary
from app.venue.market import Market, market_spaces
from engine.model.actions import Branch
from engine.model.events import DayStarted, OrderEvent
from engine.model.orders import Side
from engine.model.times import date_of, instant
from tests.support.engine import MONDAY, only, order
from tests.support.paths import STORED
from tests.support.venue import market_options

FRIDAY, TUESDAY, WEDNESDAY = (MONDAY + timedelta(days) for days in (-3, 1, 2))


@pytest.fixture
def journal(tmp_path):
    """ALPHA bids on Monday and Tuesday, and each has a bookmark. It is now Wednesday."""
    with closing(Journal(tmp_path / "m.sandown", build_market_config(market_options()))) as journal:
        market = Market(journal)
        for size, day in enumerate([MONDAY, TUESDAY, WEDNESDAY], 1):
            market.run_until(instant(day, time(10)))
            if day != WEDNESDAY:
                market.execute(order("KRU", Side.BUY, size, at=9_000))
                market.add_rewind_point(market.now, f"{day:%A}")
        market.commit()
        monday, tuesday, _ = stored_days(journal)
        ended = [(0, FRIDAY), (monday.last_seq, MONDAY), (tuesday.last_seq, TUESDAY)]
        add_summaries(journal, [DaySummary(*end, "note", "KRU", b"first") for end in ended])
        yield journal


def rewind(journal, bookmark):
    first = Branch(last_order=100, last_execution=100, last_trade=100)
    point = rewind_points.bookmark_id(journal, bookmark)
    rewind_points.fork(journal, point, None, first, market_spaces())
    market = Market(journal)
    market.begin_branch()
    market.commit()
    return market


def test_summaries_are_read_by_kind_key_and_range(journal):
    assert summarised_days(journal, "note", "KRU") == [TUESDAY, MONDAY, FRIDAY]
    assert read_summaries(journal, "note", "KRU", last=MONDAY, limit=1) == [(MONDAY, b"first")]
    assert read_summaries(journal, "note", "KRU", first=TUESDAY) == [(TUESDAY, b"first")]
    assert read_summary(journal, "note", "MBK", MONDAY) is None
    assert read_summary(journal, "other", "KRU", MONDAY) is None


def test_a_branch_sees_only_the_days_of_its_own_history(journal):
    market = rewind(journal, "Monday")
    assert summarised_days(journal, "note", "KRU") == [FRIDAY]

    market.run_until(instant(TUESDAY, time(1)))
    market.commit()
    again = DaySummary(journal.day_from, MONDAY, "note", "KRU", b"second")
    journal.commit(journal.now, [], [], {}, summaries=[again])
    assert read_summaries(journal, "note", "KRU") == [(MONDAY, b"second"), (FRIDAY, b"first")]

    rewind(journal, "Tuesday")
    assert read_summaries(journal, "note", "KRU") == [(MONDAY, b"first"), (FRIDAY, b"first")]
    assert [each.day for each in stored_days(journal)] == [MONDAY, TUESDAY]


async def test_summaries_outlive_pruning_save_as_and_backup(journal, tmp_path):
    while journal.prune(days=1):
        pass
    await save_without_logins(journal, tmp_path / "saved.sandown", market_spaces())
    back_up_file(journal.path, tmp_path / "backup.sandown")

    assert [each.whole for each in stored_days(journal)] == [False, False, True]
    for name in "saved.sandown", "backup.sandown":
        with closing(Journal(tmp_path / name)) as copy:
            assert summarised_days(copy, "note", "KRU") == [TUESDAY, MONDAY, FRIDAY]


def test_a_day_s_events_run_from_its_start_to_the_next(journal):
    events = [event for batch in day_events(journal, TUESDAY) for event in batch]

    assert only(DayStarted, events) == [events[0]]
    assert events[0].day == TUESDAY
    assert {event.order.size for event in events if isinstance(event, OrderEvent)} == {2}
    assert list(day_events(journal, FRIDAY)) == []


def test_an_older_format_is_given_its_days(tmp_path):
    shutil.copytree(STORED / "first-format", tmp_path, dirs_exist_ok=True)
    [path] = tmp_path.glob("markets/*.sandown")

    with closing(Journal(path)) as journal:
        assert stored_days(journal)[-1] == (
            date_of(journal.now),
            journal.day_from,
            journal.last_seq,
            True,
        )
