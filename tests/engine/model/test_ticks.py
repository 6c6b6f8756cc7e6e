from engine.model.listing import Listing
from tests.support.engine import cents, jse, listed


def test_a_segment_with_no_tick_ladder_and_no_limits_needs_neither_looked_up():
    """`check_terms` relies on this to skip both lookups."""
    listing = Listing.new(listed("ZA01", tick=cents(5))[0], jse().segments["ZA01"])

    assert not listing.segment.ticks
    assert not listing.segment.price_limits
    assert {listing.ticks.at(cents(price)) for price in (5, 500, 500_000)} == {cents(5)}
    assert listing.price_limits is None
