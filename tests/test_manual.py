"""The links, anchors, files, names and tests that the manual cites all exist."""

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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_file_of_the_project_that_is_named_exists(page):
    folders = "app|benchmarks|docs|engine|gateways|resources|tests|ui"
    named = re.findall(rf"`((?:{folders})/[\w./-]*)`", page.read_text("utf-8"))

    assert [path for path in named if not (ROOT / path).exists()] == []


def test_each_name_on_the_architecture_page_is_in_the_code():
    page = (ROOT / "docs/architecture.md").read_text("utf-8")
    packages = "app", "engine", "gateways", "ui"
    files = (file for package in packages for file in (ROOT / package).rglob("*.py"))
    words = {word for file in files for word in re.findall(r"\w+", file.read_text("utf-8"))}
    names = [name for name in re.findall(r"`([\w.]+)`", page) if "." not in name[-5:]]

    assert len(names) > 50
    assert [name for name in names if not words.issuperset(name.split("."))] == []
