"""Both themes meet WCAG AA, for every pair of text and ground that a panel may choose."""

import re
import tomllib
from itertools import product

import pytest
from PySide6.QtGui import QColor

from resources import path_of
from tests.support.design.contrast import SHAPE_RATIO, TEXT_RATIO, contrast
from ui.kit.theme import DEFAULT_SIZE, theme

THEMES = tomllib.loads(path_of("theme/colours.toml").read_text("utf-8"))
GROUNDS = "window", "panel", "raised", "hover", "selection"
TONES = [x for x in THEMES["dark"] if x not in (*GROUNDS, "line", "disabled", "on_colour")]
PLAIN_TONES = "text", "muted", "faint"
FIGURE_TONES = "up", "down", "buy", "sell", "accent", "warning"


@pytest.fixture(autouse=True, params=THEMES)
def each_theme(request, standard_theme):
    theme.apply(request.param, DEFAULT_SIZE)


def below(ratio, pairs, ground_of=theme.colour):
    return [(ink, x) for ink, x in pairs if contrast(theme.colour(ink), ground_of(x)) < ratio]


def test_the_ratio_is_wcag_s():
    assert contrast(QColor("black"), QColor("white")) == pytest.approx(21)
    assert contrast(QColor("#767676"), QColor("white")) == pytest.approx(4.54, abs=0.005)


def test_every_tone_reads_on_every_ground():
    assert below(TEXT_RATIO, product(TONES, GROUNDS)) == []


def test_text_reads_on_a_chip_a_flash_a_banner_and_a_tile():
    tints = [x for x in TONES if x not in PLAIN_TONES]
    pairs = [
        *zip(TONES, TONES, strict=True),
        *product(TONES, ("up", "down")),
        *product((*PLAIN_TONES, *FIGURE_TONES), tints),
    ]

    assert below(TEXT_RATIO, pairs, theme.wash) == []


def test_text_reads_on_every_solid_tone():
    assert below(TEXT_RATIO, product(["on_colour"], TONES)) == []


def test_the_focus_ring_and_a_check_box_stand_out_from_every_ground():
    assert below(SHAPE_RATIO, product(["accent", "faint"], GROUNDS)) == []


def test_every_rule_of_the_style_sheet_that_sets_both_colours_reads():
    rules = [
        (selector, dict(re.findall(r"(?<![-\w])(color|background): (#\w+)", body)))
        for selector, body in re.findall(r"([^{}]+)\{([^}]*)\}", theme.sheet)
        if ":disabled" not in selector
    ]
    ratios = {name: contrast(*map(QColor, x.values())) for name, x in rules if len(x) == 2}

    assert len(ratios) > 10
    assert {name: ratio for name, ratio in ratios.items() if ratio < TEXT_RATIO} == {}
