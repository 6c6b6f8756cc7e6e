import pytest

from ui.kit.fields import PriceField, SizeField

TAKEN = {"5k": 5_000, "5K": 5_000, "1.5k": 1_500, "2m": 2_000_000, " 5 k": 5_000, "0.25m": 250_000}
GROUPED = {"5 000": 5_000, "5,000": 5_000, "5\N{NO-BREAK SPACE}000": 5_000, "1,200k": 1_200_000}
REFUSED = "", "k", "5kk", "5b", "1,5k", "5.000", "1.5", "1.0005k", "-5", "-5k", "5e3", "5 00", "k5"


@pytest.mark.parametrize(("text", "size"), (TAKEN | GROUPED | dict.fromkeys(REFUSED)).items())
def test_a_size_may_be_abbreviated_or_grouped_but_never_guessed(qtbot, text, size):
    qtbot.addWidget(field := SizeField("Size"))
    field.setText(text)

    assert field.value == size


def test_an_abbreviation_counts_lots_and_is_no_price(qtbot):
    qtbot.addWidget(lots := SizeField("Lots"))
    qtbot.addWidget(price := PriceField("Price"))
    lots.scale = 100
    for field in lots, price:
        field.setText("1.5k")

    assert (lots.value, price.value) == (150_000, None)
