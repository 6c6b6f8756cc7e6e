"""The sizes and ratings that are derived from an instrument's trading record."""

from engine.model.prices import CENT
from engine.model.reference.instruments import Instrument
from engine.model.reference.profile import Ratings, Segment


def reserve_size(instrument: Instrument, segment: Segment) -> int | None:
    """Return the minimum reserve size (MRS): the smallest size of a hidden order, in shares.

    A derived size is rounded up to whole lots. The result is None if the segment takes no hidden
    orders.
    """
    rule = segment.mrs
    if rule is None:
        return None
    if instrument.mrs is not None:
        return instrument.mrs
    shares = _divide_up((instrument.adv or 0) * rule.percent_of_adv, 100)
    if rule.most_value_cents is not None:
        shares = min(shares, rule.most_value_cents * CENT // instrument.previous_close)
    return _divide_up(max(shares, rule.at_least, 1), instrument.lot) * instrument.lot


def exchange_market_size(instrument: Instrument, rules: Ratings) -> int | None:
    """Return the exchange market size (EMS), against which the sizes of off-book trades are set."""
    return None if instrument.adv is None else max(instrument.adv // rules.ems_divisor, 1)


def monthly_value(instrument: Instrument, rules: Ratings) -> int:
    return (instrument.adv or 0) * rules.trading_days_a_month * instrument.previous_close


def liquidity_rating(instrument: Instrument, rules: Ratings) -> int:
    """Return the instrument's liquidity rating, from 1 (the most liquid) to 3."""
    if instrument.sub_type in rules.always_first:
        return 1
    if instrument.sub_type in rules.always_third:
        return 3
    value = monthly_value(instrument, rules)
    days = instrument.days_traded
    if value > rules.first_value_cents * CENT and days >= rules.first_days_percent:
        return 1
    if value > rules.second_value_cents * CENT and days >= rules.second_days_percent:
        return 2
    return 3


def _divide_up(dividend: int, divisor: int) -> int:
    return -(-dividend // divisor)
