"""A ranked search over the sections of every page, by SQLite's full-text index."""

import re
import sqlite3
from functools import cache
from typing import NamedTuple

from ui.help.pages import Section, page_names, read_page

MAX_HITS = 40
MATCH_START, MATCH_END = "\x02", "\x03"
"""The characters that surround each matching word in a hit's `excerpt`."""

_TOKENIZERS = {"stems": "porter unicode61", "spellings": "unicode61"}
"""Stems find "halted" from "halts". Spellings find a word that is typed past its stem."""
_COMMON_WORD = re.compile(
    "an?|and|are|at|can|do|does|for|how|i|in|is|it|mean|my|of|on|or|the|to|what", re.IGNORECASE
)
"""A word that counts only as part of the whole phrase, so that a question finds its subject."""
_MARKS = f"'{MATCH_START}', '{MATCH_END}'"


class Hit(NamedTuple):
    section: Section
    excerpt: str
    words: frozenset[str]
    """The section's words that matched, as it spells them."""


def search(text: str) -> list[Hit]:
    """Returns the sections that have every word of `text`, or else any of them, best first.

    The last word may be unfinished. A match in a heading counts for more than one in the text.
    """
    typed = re.findall(r"[^\W_]+", text)
    if not typed:
        return []
    telling = [word for word in typed if not _COMMON_WORD.fullmatch(word)] or typed
    *whole, last = (f'"{word}"' for word in telling)
    phrase = f'"{" ".join(typed)}"'
    close = f"NEAR({' '.join([*whole, last])}, 3)" if whole else phrase
    for joiner in " AND ", " OR ":
        # A section that has the very phrase, or its words close together, matches more than
        # once, and so ranks higher.
        query = f"{phrase} OR {close} OR ({joiner.join([*whole, f'{last}*'])})"
        for table in _TOKENIZERS:
            if hits := _hits(table, query):
                return hits
    return []


def _hits(table: str, query: str) -> list[Hit]:
    index, sections = _index()
    rows = index.execute(
        f"SELECT rowid, snippet({table}, 2, {_MARKS}, '…', 14),"
        f" highlight({table}, 0, {_MARKS}) || highlight({table}, 2, {_MARKS})"
        f" FROM {table}(?) ORDER BY bm25({table}, 12, 2, 1) LIMIT {MAX_HITS}",
        [query],
    )
    matches = re.compile(f"{MATCH_START}(.*?){MATCH_END}")
    return [
        Hit(sections[number], " ".join(excerpt.split()), frozenset(matches.findall(marked)))
        for number, excerpt, marked in rows
    ]


@cache
def _index() -> tuple[sqlite3.Connection, list[Section]]:
    """Builds the index in memory. A row's ID is its section's place in the list."""
    sections = [section for name in page_names() for section in read_page(name).sections]
    rows = [
        (number, _names(section), read_page(section.address.page).title, _body(section))
        for number, section in enumerate(sections)
    ]
    index = sqlite3.connect(":memory:")
    for table, tokenizer in _TOKENIZERS.items():
        index.execute(
            f"CREATE VIRTUAL TABLE {table} USING fts5(title, page, body, tokenize='{tokenizer}')"
        )
        index.executemany(
            f"INSERT INTO {table}(rowid, title, page, body) VALUES (?, ?, ?, ?)", rows
        )
    return index, sections


def _body(section: Section) -> str:
    """A section's texts. A dot parts those that end no sentence, such as a table's cells."""
    *first, last = [text for text in section.texts if text.strip()] or [""]
    parted = (text if text.rstrip().endswith((".", ":", "?")) else f"{text} ·" for text in first)
    return " ".join([*parted, last])


def _names(section: Section) -> str:
    """A section's heading. A word of the glossary is also headed by its other names."""
    return section.title if section.level else f"{section.title} {section.texts[0]}"
