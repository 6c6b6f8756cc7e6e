from decimal import Decimal

from engine.model.prices import CENT
from engine.model.ticks import Ticks
from ui.ladder.axis import PriceAxis, spread_folded, ticks_between
from ui.market.words import size_texts

CENTS = Ticks(CENT, {})
RUPIAH = Ticks(CENT, {0: 1, 200: 2, 500: 5})


def rows(axis, top, count):
    return [price // CENT for price in axis.down_from(top * CENT, count)]


def test_the_rows_follow_a_tick_table():
    assert rows(PriceAxis(RUPIAH), 510, 5) == [510, 505, 500, 498, 496]
    assert rows(PriceAxis(RUPIAH), 202, 4) == [202, 200, 199, 198]
    assert ticks_between(RUPIAH, 198 * CENT, 510 * CENT) == 2 + 150 + 2


def test_the_rows_stop_at_the_lowest_price():
    assert rows(PriceAxis(CENTS), 2, 4) == [4, 3, 2, 1]


def test_only_a_spread_that_does_not_fit_is_folded():
    assert spread_folded(CENTS, 100 * CENT, 109 * CENT, 12).fold is None

    axis = spread_folded(CENTS, 100 * CENT, 150 * CENT, 12)

    assert rows(axis, 150, 7) == [150, 149, 148, axis.fold // CENT, 102, 101, 100]
    assert axis.folded == (103 * CENT, 147 * CENT)
    assert axis.with_row(120 * CENT) == PriceAxis(CENTS)


def test_a_size_is_shortened_without_being_overstated():
    assert list(size_texts(Decimal(999))) == ["999"]
    assert list(size_texts(Decimal(999_999))) == ["999,999", "999k", "999k"]
    assert list(size_texts(Decimal(1_299_000))) == ["1,299,000", "1.29m", "1m"]
