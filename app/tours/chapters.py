"""Divides a tour's steps into chapters."""

import re
from itertools import pairwise
from textwrap import shorten
from typing import NamedTuple

from app.training.lesson import Lesson

_TITLE_LENGTH = 48


class Chapter(NamedTuple):
    title: str
    steps: range
    """The numbers of the chapter's steps, which count from 1."""
    market_from: int
    """The index of the chapter at which this chapter's market begins."""


def chapters_of(tour: Lesson) -> list[Chapter]:
    """Returns a tour's chapters. In a file that names none, each step is a chapter."""
    named = any(step.chapter for step in tour.steps)
    firsts = [n for n, step in enumerate(tour.steps, 1) if step.chapter or n == 1 or not named]
    chapters: list[Chapter] = []
    for index, (first, after) in enumerate(pairwise([*firsts, len(tour.steps) + 1])):
        step = tour.steps[first - 1]
        title = step.chapter or (tour.title if named else _first_words(step.text))
        market_from = chapters[-1].market_from if chapters and step.start is None else index
        chapters.append(Chapter(title, range(first, after), market_from))
    return chapters


def _first_words(caption: str) -> str:
    return shorten(re.sub(r"\{[^}]*\}", "…", caption), _TITLE_LENGTH, placeholder="…")
