import pytest


@pytest.fixture
def desk(window):
    return window.desks.trader


@pytest.fixture
def actions(desk):
    return desk.order_actions


@pytest.fixture
def book(host):
    """Returns a function that lists ALPHA's open orders as side, open size and price in cents."""

    def book():
        orders = host.venue.state.orders_of("ALPHA")
        return [(x.side, x.leaves, x.price and x.price // 1_000) for x in orders]

    return book
