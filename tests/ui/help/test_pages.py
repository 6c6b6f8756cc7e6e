"""The manual's pages and its search, without a window."""

import re

import pytest

from tests.support.paths import ROOT
from ui.help import pages, search
from ui.help.pages import Address, page_names, read_page
from ui.shell.desks import DESKS
from ui.shell.manual_host import DESK_PAGES


@pytest.fixture
def write_manual(tmp_path, monkeypatch):
    """A function that replaces the manual with these files, for one test."""

    def write(files):
        (tmp_path / "docs").mkdir()
        for name, text in files.items():
            (tmp_path / name).write_text(text, "utf-8")

    monkeypatch.setattr(pages, "manual_folder", lambda: tmp_path)
    monkeypatch.setattr(pages, "page_names", page_names.__wrapped__)
    monkeypatch.setattr(pages, "read_page", read_page.__wrapped__)
    return write


def addresses():
    sections = (section for name in page_names() for section in read_page(name).sections)
    return {*map(Address, page_names()), *(section.address for section in sections)}


def test_the_manual_is_the_readme_and_every_page_in_docs():
    in_docs = {f"docs/{file.name}" for file in ROOT.glob("docs/*.md")}

    assert sorted(page_names()) == sorted({"README.md", *in_docs})


def test_pages_follow_the_readmes_table_and_a_page_that_it_omits_comes_last(write_manual):
    readme = "# Home\n\n| Page |\n|---|\n| [Z](docs/z.md)\n| [Gone](docs/x.md)\n| [B](docs/b.md) |"
    write_manual({"README.md": readme, "docs/b.md": "# B", "docs/new.md": "", "docs/z.md": "# Z"})

    assert pages.page_names() == ["README.md", "docs/z.md", "docs/b.md", "docs/new.md"]


def test_every_link_and_picture_leads_to_a_place_in_the_manual():
    html = "".join(read_page(name).html for name in page_names())
    links = {Address(*link) for link in re.findall(r'<a href="([^"#]*)#?([^"]*)"', html)}
    files = {link.page for link in links - addresses() if not link.anchor}
    pictures = set(re.findall(r'<img src="([^"]*)"', html))

    assert Address("docs/rules.md", "trades-off-the-book") in links
    assert {link for link in links - addresses() if link.anchor} == set()
    assert {"docs/operations.png", "docs/examples/join-the-queue.toml"} <= files | pictures
    assert all(map(pages.is_in_manual, files | pictures))


def test_each_desk_has_a_place_in_the_manual():
    assert DESK_PAGES.keys() == DESKS.keys()
    assert set(DESK_PAGES.values()) - addresses() == set()


def test_a_link_out_of_the_manual_is_plain_text_and_markup_is_escaped(write_manual):
    text = "# A\n[web](https://example.invalid/) [test](../t.py) <img src=x> [up](../README.md)"
    write_manual({"README.md": "# Home", "docs/a.md": text})

    assert pages.read_page("docs/a.md").html.splitlines()[1] == (
        '<p>web (https://example.invalid/) test &lt;img src=x&gt; <a href="README.md#">up</a></p>'
    )


def test_a_repeated_heading_has_an_anchor_of_its_own(write_manual):
    write_manual({"docs/a.md": "# Why?\n## The `serve` command\n## Why?\n```\n# No heading\n```"})

    anchors = [section.address.anchor for section in pages.read_page("docs/a.md").sections]

    assert anchors == ["why", "the-serve-command", "why-1"]


@pytest.mark.parametrize(
    ("typed", "best"),
    [
        ("cpx", "Closing price cross"),
        ("volatili", "Volatility auction"),
        ("queue place", "The ladder"),
        ("900116", "Reject codes"),
        ("what is an erroneous trade?", "Erroneous trade"),
        ("cannot log on", "A member cannot log on"),
        ('rewinding "xyzzy', "Rewind"),
    ],
)
def test_a_search_puts_the_section_about_its_subject_first(typed, best):
    assert search.search(typed)[0].section.title == best


@pytest.mark.parametrize("typed", ["", " ", '"', "*:()", "xyzzy", "\0", "日本語"])
def test_a_search_for_nothing_in_the_manual_finds_nothing(typed):
    assert search.search(typed) == []
