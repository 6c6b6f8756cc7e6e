"""The terms of `docs/glossary.md`, and finding them in a text that the window shows.

Each row of that page has a word, its other names and its meaning. How a name is written there
decides where it is recognised:

- an abbreviation, such as CPX, is recognised anywhere, but only as it is written;
- the word itself, and a name in lower case, are recognised in any case, in a short text;
- any other name, such as Post or A, is recognised only as the whole of a code, since it has
  everyday meanings too.
"""

import re
from collections.abc import Iterable
from functools import cache
from html import escape
from typing import NamedTuple

from ui.help.pages import GLOSSARY, Address, read_page

_MAX_SHORT_WORDS = 5
"""A text with more words is a sentence, in which only abbreviations are explained."""
_ALSO_WORDS = frozenset({"AT", "DAY"})
"""The abbreviations that are ordinary words in a caption, which is all capitals."""
_ABBREVIATION = re.compile(r"[A-Z][A-Z0-9]+|[A-Z][a-z]+\.|bp|Rp")


class Term(NamedTuple):
    word: str
    other_names: tuple[str, ...]
    meaning: str
    address: Address

    @property
    def abbreviations(self) -> list[str]:
        return [name for name in self.other_names if _ABBREVIATION.fullmatch(name)]

    @property
    def heading(self) -> str:
        """The word after its abbreviation, such as "CPX · Closing price cross"."""
        return " · ".join([*self.abbreviations[:1], self.word])

    @property
    def html(self) -> str:
        return f"<p><b>{escape(self.heading)}</b><br>{escape(self.meaning)}</p>"


class Glossary:
    def __init__(self, terms: Iterable[Term]) -> None:
        self.terms = list(terms)
        self._codes = {name: term for term in self.terms for name in term.other_names}
        self._abbreviations = {name: term for term in self.terms for name in term.abbreviations}
        self._phrases = {
            name.lower(): term
            for term in self.terms
            for name in (term.word, *filter(str.islower, term.other_names))
        }
        phrases = "|".join(map(re.escape, sorted(self._phrases, key=len, reverse=True)))
        abbreviations = "|".join(map(re.escape, self._abbreviations))
        self._in_sentence = re.compile(rf"\b(?:{abbreviations})(?!\w)")
        self._in_short_text = re.compile(rf"\b(?:(?ai:{phrases})|{abbreviations})(?!\w)")

    def term_for_code(self, code: str) -> Term | None:
        """Returns the term that a code names. A figure may follow, as in "Stop 9,980"."""
        name = re.sub(r" \d.*", "", code)
        return self._codes.get(name) or self._phrases.get(code.lower())

    def terms_in(self, text: str) -> list[Term]:
        """Returns the terms that a text names, in its order."""
        words = re.findall(r"[^\W\d]+", text)
        pattern = self._in_short_text if len(words) <= _MAX_SHORT_WORDS else self._in_sentence
        names = pattern.findall(text)
        if text.isupper() and len(words) > 1:
            names = [name for name in names if name not in _ALSO_WORDS]
        terms = (self._abbreviations.get(name) or self._phrases[name.lower()] for name in names)
        return list(dict.fromkeys(terms))


@cache
def glossary() -> Glossary:
    rows = (section for section in read_page(GLOSSARY).sections if not section.level)
    return Glossary(
        Term(row.title, tuple(filter(None, row.texts[0].split(", "))), row.texts[1], row.address)
        for row in rows
    )
