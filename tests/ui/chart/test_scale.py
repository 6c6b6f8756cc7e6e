"""The timeline, the price scale and the drawing, on scenes that have no market behind them."""

from dataclasses import replace
from datetime import date, time

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QRectF
from PySide6.QtGui import QImage, QPainter

from engine.model.prices import CENT
from engine.model.times import DAY, MINUTE, instant
from gateways.api.bars import Bar, Interval
from tests.support.chart import texts
from ui.chart.figure import Figure, paint_whole
from ui.chart.scene import BandEdge, Level, Scene, Steps
from ui.chart.timeline import Timeline
from ui.kit.theme import theme

NINE = instant(date(2026, 3, 2), time(9))
RECT = QRectF(0, 0, 530, 300)


@pytest.fixture
def figure(qapp):
    qapp.setQuitOnLastWindowClosed(False)
    figure = Figure()
    figure.resize(RECT.size().toSize())
    figure.show()
    yield figure
    figure.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def scene_of(*closes, edge=None):
    """A candle a minute, each from the close before it. `edge` is that of a band 1,000 wide."""
    prices = [close * CENT for close in closes]
    bars = [
        Bar(NINE + n * MINUTE, before, max(before, close), min(before, close), close, 100)
        for n, (before, close) in enumerate(zip(prices[:1] + prices, prices, strict=False))
    ]
    return Scene(
        Timeline(Interval.ONE_MINUTE, NINE, bars[-1].start),
        bars,
        price=prices[-1],
        levels=[Level(prices[-1], "text", fitted=True, solid=True)],
        edges=[BandEdge(edge * CENT, "static_band", "static", 1_000 * CENT)] if edge else [],
    )


def test_friday_s_last_candle_stands_next_to_monday_s_first():
    friday = [NINE - 3 * DAY + n * MINUTE for n in (0, 1, 479)]
    timeline = Timeline(Interval.ONE_MINUTE, NINE, NINE + 5 * MINUTE, friday)

    assert [timeline.column(at) for at in (*friday, NINE, NINE + 5 * MINUTE)] == [-3, -2, -1, 0, 5]
    assert [timeline.start_of(column) for column in (-3, -1, 0)] == [friday[0], friday[2], NINE]


def test_the_time_axis_dates_each_day_and_gives_round_times(figure):
    friday = [NINE - 3 * DAY + n * MINUTE for n in range(455, 480)]
    timeline = Timeline(Interval.ONE_MINUTE, NINE, NINE + 25 * MINUTE, friday)

    figure.show_scene(Scene(timeline, []))

    marks = [text for _, text in figure.time_axis.marks]
    assert marks == ["16:40", "16:50", "2 Mar", "09:10", "09:20"]


def test_a_few_candles_after_a_quiet_morning_fill_the_pane(figure):
    scene = scene_of(*range(10_000, 10_025))
    quiet = Timeline(Interval.ONE_MINUTE, NINE - 120 * MINUTE, scene.bars[-1].start)

    figure.show_scene(replace(scene, timeline=quiet))

    assert 0 < figure.prices.pixel_x(quiet.position(NINE)) < figure.prices.width() / 4


def test_ten_candles_fill_most_of_a_wide_pane(figure):
    figure.resize(1_100, 600)

    figure.show_scene(scene_of(*range(10_000, 10_010)))

    assert figure.prices.pixel_x(0) < figure.prices.width() / 5


def test_a_lone_cancelled_price_is_named_at_the_edge_and_does_not_set_the_scale(figure):
    scene = scene_of(10_000, 10_040, 5_000, 10_020)

    figure.show_scene(replace(scene, revised={5_000 * CENT}))

    assert figure.price_range[0] > 9_980 * CENT
    assert "↓ 5,000" in texts(figure.labels.captions)


def test_a_sweep_of_cancelled_prices_stays_in_view(figure):
    swept = 9_900, 9_600, 9_000
    scene = scene_of(10_000, 10_040, *swept, 10_020)

    figure.show_scene(replace(scene, revised={price * CENT for price in swept}))

    assert figure.price_range[0] < 9_000 * CENT


def test_a_rising_candle_is_hollow_and_a_falling_one_is_filled(figure):
    figure.show_scene(scene_of(10_000, 10_100, 10_000))

    image, y = figure.grab().toImage(), round(figure.prices.pixel_y(10_047 * CENT))
    rising, falling = (image.pixelColor(round(figure.prices.pixel_x(x)), y) for x in (1.4, 2.4))
    assert falling.rgb() == theme.colour("down").rgb()
    assert abs(rising.lightness() - theme.colour("panel").lightness()) < 40


def test_a_line_keeps_the_last_of_the_steps_that_are_too_close_to_tell_apart():
    steps = Steps([(0, 5), (10, 6), (11, 7), (19, 8), (25, None), (40, 9)])

    assert steps.between(5, 40, resolution=10) == [(0, 5), (10, 8), (25, None)]


def test_a_far_band_is_pinned_with_its_distance_and_the_candles_fill_the_pane(figure):
    scene = scene_of(10_040, 10_000, edge=11_000)

    figure.show_scene(scene)

    assert texts(figure.labels.pins) == ["↑ static 11,000 +10.00%"]
    assert figure.prices.box.contains(figure.labels.pins[0].rect)
    candle = figure.prices.pixel_y(10_000 * CENT) - figure.prices.pixel_y(10_040 * CENT)
    assert candle > 0.7 * figure.prices.height()


def test_a_band_comes_into_view_as_the_price_nears_it_and_does_not_flicker(figure):
    def in_view(price):
        figure.show_scene(scene_of(price - 10, price, edge=11_000))
        return not figure.prices.arrow(11_000 * CENT)

    nearing = [in_view(price) for price in (10_500, 10_770, 10_790)]
    wavering = [in_view(price) for price in (10_770, 10_790, 10_700)]

    assert (nearing, wavering, in_view(10_600)) == ([False, False, True], [True] * 3, False)


def test_a_tag_makes_way_for_the_last_price_s(figure):
    scene = scene_of(10_000, 10_100, 10_050)
    scene = replace(scene, levels=[*scene.levels, Level(10_051 * CENT, "vwap")])

    figure.show_scene(scene)

    last, vwap = figure.labels.tags
    assert (vwap.text, vwap.rect.bottom()) == ("10,051", last.rect.top())


def test_a_band_that_is_just_in_view_has_its_tag_beside_a_pinned_one(figure):
    scene = scene_of(10_000, 10_100, edge=11_000)
    figure.show_scene(scene)
    near = BandEdge(round(figure.price_range[1]) // CENT * CENT, "dynamic_band", "dynamic", CENT)
    figure.navigation.set_prices(scene, *figure.price_range)

    figure.show_scene(replace(scene, edges=[near, *scene.edges]))

    assert [tag.tone for tag in figure.labels.tags] == ["text", "dynamic_band"]
    assert texts(figure.labels.pins) == ["↑ static 11,000 +8.91%"]


def test_the_scale_holds_still_until_the_price_leaves_it(figure):
    def scale(*closes):
        figure.show_scene(scene_of(10_000, 10_100, *closes))
        return figure.prices.viewRange()[1]

    assert scale() == scale(10_103) == scale(10_103, 9_996)
    assert scale(10_150)[1] > 10_150 * CENT


@pytest.mark.parametrize("closes", [(1, 2), (1, 9_999_999), (9_999_999,)])
def test_the_price_axis_has_a_few_marks_and_whole_tags_at_any_price(figure, closes):
    scene = scene_of(*closes)

    figure.show_scene(scene)

    [tag] = figure.labels.tags
    assert tag.rect.width() > theme.width(f"{closes[-1]:,}↑", bold=True, small=True)
    axis = figure.price_axis
    [(_, marks)] = axis.tickValues(*axis.range, axis.height())
    assert 2 < len(marks) < 10
    assert all(mark % CENT == 0 for mark in marks)


def test_a_short_axis_whose_round_prices_are_under_tags_has_others_to_read(figure):
    figure.resize(400, 220)
    scene = scene_of(3_080, 3_220, 3_200)
    tags = [Level(price * CENT, "muted") for price in (3_150, 3_100)]

    figure.show_scene(replace(scene, levels=[*scene.levels, *tags]))

    axis = figure.price_axis
    [(_, marks)] = axis.tickValues(*axis.range, axis.height())
    assert len([text for text in axis.tickStrings(marks) if text]) >= 2


def test_a_level_s_caption_stands_over_candles_that_only_reach_its_line(figure):
    scene = scene_of(1_220, 1_210, *[1_190, 1_210] * 30)
    level = Level(1_210 * CENT, "muted", name="Prev. close", ruled=True)
    figure.resize(600, 300)

    figure.show_scene(replace(scene, levels=[level]))

    [caption] = figure.labels.captions
    assert caption.rect.left() > figure.prices.pixel_x(scene.timeline.column(NINE + MINUTE) + 1)


def test_a_scene_is_drawn_whole_with_any_painter_in_the_theme_that_is_named(qapp):
    scene = replace(scene_of(*range(10_000, 10_300), 10_100), own_volumes={NINE: 50})
    image = QImage(530, 300, QImage.Format.Format_RGB32)
    image.fill("white")

    with QPainter(image) as painter:
        paint_whole(painter, RECT, scene, "light")

    colours = {image.pixel(x, y) for x in (*range(3), *range(440, 470)) for y in range(300)}
    assert {theme.colour(tone, name="light").rgb() for tone in ("up", "down", "accent")} <= colours
