"""The labels under an auction's curves."""

from itertools import pairwise

from ui.why.curves import price_labels


def test_price_labels_stay_inside_the_chart_and_never_overlap():
    for columns in 1, 7, 41:
        for chosen in range(columns):
            labels = price_labels(400, columns, chosen, 50)

            lefts = sorted(labels.values())
            assert chosen in labels
            assert len(labels) >= min(columns, 5)
            assert 0 <= lefts[0] <= lefts[-1] <= 350
            assert all(right - left >= 50 for left, right in pairwise(lefts))
