"""The manual's pages: the README and every Markdown file in `docs`, parsed by markdown-it."""

import posixpath
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from html import escape
from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import unquote, urlsplit

from resources import manual_folder

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.token import Token

HOME = "README.md"
GLOSSARY = "docs/glossary.md"


class Address(NamedTuple):
    """A place in the manual. `page` is a file's path from the manual's folder."""

    page: str
    anchor: str = ""


class Section(NamedTuple):
    """A heading with the text up to the next heading, or one row of the glossary."""

    address: Address
    title: str
    level: int
    """The heading's level, from 1. A row of the glossary has 0."""
    texts: list[str]
    """The plain text of each paragraph, cell and block of code."""


@dataclass(frozen=True)
class ManualPage:
    title: str
    html: str
    sections: Sequence[Section]


@cache
def page_names() -> list[str]:
    """Returns every page, in the order of the README's table. Any that it omits come last."""
    folder = manual_folder()
    listed = re.findall(r"(?m)^\| \[.*?\]\((.*?)\)", (folder / HOME).read_text("utf-8"))
    found = sorted(f"docs/{file.name}" for file in folder.glob("docs/*.md"))
    return list(dict.fromkeys([HOME, *(name for name in listed if name in found), *found]))


def page_title(name: str) -> str:
    """Returns a Markdown page's first heading, without parsing the page."""
    heading = re.search(r"(?m)^#+ (.+)", (manual_folder() / name).read_text("utf-8"))
    return heading[1] if heading else name


@cache
def read_page(name: str) -> ManualPage:
    """Parses a page. A file that is not Markdown, such as an example, is shown as code."""
    text = (manual_folder() / name).read_text("utf-8")
    if not name.endswith(".md"):
        title = posixpath.basename(name)
        return ManualPage(title, f"<h1>{escape(title)}</h1><pre>{escape(text)}</pre>", [])
    parser = _parser()
    tokens = parser.parse(text)
    sections = list(_anchor_sections(name, tokens))
    for token in tokens:
        _resolve_links(name, token.children or [])
        if token.type in ("fence", "code_block"):
            token.content = token.content.rstrip("\n")
    html = parser.renderer.render(tokens, parser.options, {})
    return ManualPage(page_title(name), html, sections)


def is_in_manual(name: str) -> bool:
    """Whether a path names one of the manual's own files: a page, a picture or an example."""
    inside = name == HOME or posixpath.normpath(name).startswith("docs/")
    return inside and (manual_folder() / name).is_file()


@cache
def _parser() -> "MarkdownIt":
    # The import is left until now so that it does not delay the window's first frame.
    from markdown_it import MarkdownIt

    return MarkdownIt("commonmark", {"html": False}).enable("table")


def _anchor_sections(name: str, tokens: Sequence["Token"]) -> Iterator[Section]:
    """Yields a page's sections, and gives the token that starts each its anchor, as GitHub does."""
    anchors: set[str] = set()
    texts: list[str] = []
    for at, token in enumerate(tokens):
        opener = tokens[at - 1]
        is_heading = opener.type == "heading_open"
        is_term = name == GLOSSARY and opener.tag == "td" and tokens[at - 2].type == "tr_open"
        if token.type == "inline" and (is_heading or is_term):
            title = _plain_text(token)
            anchor = stem = re.sub(r"[^\w -]", "", title).lower().replace(" ", "-")
            repeats = 0
            while anchor in anchors:
                repeats += 1
                anchor = f"{stem}-{repeats}"
            anchors.add(anchor)
            opener.attrSet("id", anchor)
            texts = []
            level = int(opener.tag[1]) if is_heading else 0
            yield Section(Address(name, anchor), title, level, texts)
        elif token.type == "inline" and opener.tag != "th":
            texts.append(_plain_text(token))
        elif token.type in ("fence", "code_block"):
            texts.append(token.content)


def _plain_text(inline: "Token") -> str:
    parts = (child for child in inline.children or [] if child.type != "image")
    return "".join(" " if part.type.endswith("break") else part.content for part in parts)


def _resolve_links(name: str, inline: Sequence["Token"]) -> None:
    """Makes links and pictures relative to the manual's folder.

    A link that leaves the manual becomes plain text, followed by its address if it is on the web.
    """
    after_link: str | None = None
    for token in inline:
        if token.type == "image":
            token.attrSet("src", _resolve(name, str(token.attrs["src"])))
        elif token.type == "link_open":
            href = str(token.attrs["href"])
            url = urlsplit(href)
            path = _resolve(name, url.path)
            if not url.scheme and is_in_manual(path):
                token.attrSet("href", f"{path}#{url.fragment}")
            else:
                token.type, after_link = "text", f" ({href})" if url.scheme else ""
        elif token.type == "link_close" and after_link is not None:
            token.type, token.content, after_link = "text", after_link, None


def _resolve(name: str, path: str) -> str:
    joined = posixpath.join(posixpath.dirname(name), unquote(path))
    return posixpath.normpath(joined) if path else name
