"""The manual's links, anchors and named tests all exist."""

import re

import pytest

from tests.support.paths import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def anchors(text):
    return {
        re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")
        for heading in re.findall(r"(?m)^#+ (.*)", text)
    }


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_link_leads_somewhere_and_each_test_that_is_named_exists(page):
    links = re.findall(r"\[([^\]]*)\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8"))

    for text, path, anchor in links:
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            assert anchor in anchors(target.read_text("utf-8"))
        if path.startswith("../tests/"):
            assert f"def test_{re.sub('[^a-z0-9]', '_', text)}(" in target.read_text("utf-8")
