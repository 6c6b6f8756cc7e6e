"""The manual's half-day course adds up, and is the first path on the Training desk."""

import re
from datetime import datetime, timedelta
from itertools import pairwise

import pytest

from app.cases.library import CaseLibrary
from app.training.library import Library
from tests.support.paths import ROOT

SLOT = re.compile(r"^\| (\d\d:\d\d) \| ?(\d*) \| ([^|]+) \|", re.MULTILINE)
JSE, IDX = map(SLOT.findall, (ROOT / "docs/course.md").read_text("utf-8").split("## On the IDX"))


@pytest.mark.parametrize("slots", [JSE, IDX], ids=["jse", "idx"])
def test_each_slot_starts_as_the_last_ends_and_has_time_for_what_it_names(slots, tmp_path):
    cards = [*Library(tmp_path).cards(), *CaseLibrary(tmp_path).cards()]
    minutes = {card.title: card.minutes for card in cards}

    assert len(slots) > 3
    for (start, length, activity), (following, _, _) in pairwise(slots):
        end = datetime.strptime(start, "%H:%M") + timedelta(minutes=int(length))
        assert f"{end:%H:%M}" == following
        needed = sum(minutes[title] for title in re.findall(r"\*(.+?)\*", activity))
        assert needed + 5 <= int(length), activity


def test_the_first_path_is_the_timetable_and_every_built_in_case_is_on_a_path(tmp_path):
    library = Library(tmp_path / "lessons")
    titles = {card.id: card.title for card in (*library.cards(), *CaseLibrary(tmp_path).cards())}

    first, *others = library.courses()

    named = re.findall(r"\*(.+?)\*", " ".join(activity for _, _, activity in JSE))
    assert [titles[entry.id] for entry in first.entries] == named
    assert [course.title for course in others] == ["For traders", "For operations", "On the IDX"]
