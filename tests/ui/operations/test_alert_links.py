"""The rows of the orders behind an alert."""

from engine.model.orders import Place, Side
from engine.model.times import SECOND
from gateways.api.replay import BookChange, ChangeKind
from tests.support.engine import cents
from ui.operations.alerts.links import _order_row


def test_an_amended_order_gives_the_price_at_which_it_ended():
    entered, filled = (
        BookChange(at, 1, kind, Side.BUY, "BRAVO", cents(price), leaves, Place.BOOK, 1, 1)
        for at, kind, price, leaves in (
            (0, ChangeKind.ACCEPTED, 7_973, 100),
            (3 * SECOND, ChangeKind.FILLED, 8_134, 0),
        )
    )

    assert _order_row(1, [entered, filled]).outcome == "Moved to 8,134. Filled after 3.0 s"
